// What PostgreSQL's statements leave in a session, and what takes it away.
import type { Change, StateRules } from '../../drivers/session-state';
import { parseSql, type ParsedSql } from '../../sql/parse';
import { syntax } from '../syntax';

const SETTINGS = 'RESET SESSION AUTHORIZATION; RESET ROLE; RESET ALL';
const TEMPORARY = 'DISCARD TEMP';
const LOCKS = 'SELECT pg_catalog.pg_advisory_unlock_all()';
const CHANNELS = 'UNLISTEN *';

const MAY_CHANGE = /\b(re)?set\b|set_config|temp|advisory|listen|prepare|declare/i;
const NAME = String.raw`("_*"|[\w$]+)`;
/** Each captures the name of what it makes. `%` stands for that name in the undo. */
const MAKERS: [RegExp, ...undos: string[]][] = [
  [
    RegExp(
      String.raw`^create\s+(?:\w+\s+)?temp(?:orary)?\s+table\s+(?:if\s+not\s+exists\s+)?${NAME}`,
      'd',
    ),
    'DROP TABLE IF EXISTS pg_temp.% CASCADE',
    TEMPORARY,
  ],
  [/^create\s+(?:or\s+replace\s+)?temp|\binto\s+temp(?:orary)?\s|\bpg_temp\./d, TEMPORARY],
  [RegExp(String.raw`^listen\s+${NAME}`, 'd'), 'UNLISTEN %', CHANNELS],
  [RegExp(String.raw`^prepare\s+(?!transaction\s)${NAME}`, 'd'), 'DEALLOCATE %'],
  [RegExp(String.raw`^declare\s+${NAME}(?:\s+\w+){1,4}?\s+with\s+hold\b`, 'd'), 'CLOSE %'],
  [/\bpg_(?:try_)?advisory_lock/d, LOCKS],
];

function changesOfOne({ sql, masked, kind }: ParsedSql): Change[] {
  const start = masked.length - masked.trimStart().length;
  const text = masked.slice(start);
  const calls = text.match(/\bset_config\b/g)?.length ?? 0;
  const localCalls = text.match(/,\s*true\s*\)/g)?.length ?? 0;
  if (/^(?:set\s+(?!\s|local\b|constraints\b|transaction\b)|reset\b)/.test(text)) {
    return [{ undo: SETTINGS, redo: sql }];
  }
  const changes: Change[] =
    calls > localCalls ? [{ undo: SETTINGS, redo: kind === 'read' ? sql : undefined }] : [];
  for (const [pattern, ...undos] of MAKERS) {
    const indices = pattern.exec(text)?.indices;
    if (!indices) continue;
    const name = indices[1] ? sql.slice(start + indices[1][0], start + indices[1][1]) : '';
    const table = undos.includes(TEMPORARY) ? name : undefined;
    changes.push(...undos.map((undo) => ({ undo: undo.replace('%', () => name), table })));
  }
  return changes;
}

export const stateRules: StateRules = {
  resets: [SETTINGS, TEMPORARY, LOCKS, CHANNELS],
  takesScripts: true,
  changesOf(sql) {
    if (!MAY_CHANGE.test(sql)) return [];
    const parsed = parseSql(sql, syntax);
    return (parsed.parts ?? [parsed]).flatMap(changesOfOne);
  },
  isCall: (sql) => /^\s*(?:select\s+[\w."]+\s*\((?![^]*\bfrom\b)|call\s|do\s)/i.test(sql),
};
