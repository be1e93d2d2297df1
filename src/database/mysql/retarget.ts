// Any MySQL connection can write to `app.users`. So the name before a dot is taken for the
// database wherever it stands, and a place that nobody thought of reaches the copy. The one
// exception is a column of a table that is itself called `app`, and it has to be shown.
import { applyEdits } from './edits';
import { tokensOf, type Token } from './tokens';

/** What is known of one level of parentheses. */
interface Clause {
  /** Whether `a.b` is a column here. Where in doubt, it is not. */
  holds: 'tables' | 'columns' | 'join condition';
  isQuery: boolean;
  hasJoin: boolean;
  /** The word before the parenthesis. */
  after: string;
}

const TABLES_FOLLOW = /^(FROM|JOIN|STRAIGHT_JOIN|INTO|USING|TABLES?|ON|UPDATE|DELETE)$/;
const STARTS_WRITE = /^(INSERT|REPLACE|UPDATE|DELETE)$/;
/** After these, such a word names an event or a privilege. */
const NOT_A_STATEMENT = /^(ON|BEFORE|AFTER|OR|FOR|GRANT|REVOKE|,)$/;
const FROM_IS_A_COMMA = /^(EXTRACT|TRIM|SUBSTR|SUBSTRING|MID)$/;
const TAKES_SEQUENCE = /^(NEXTVAL|LASTVAL|SETVAL)$/;

const wordAt = (tokens: Token[], at: number): string => tokens[at]?.word ?? '';
const newStatement = (): Clause => ({ holds: 'tables', isQuery: false, hasJoin: false, after: '' });

/** All the words that start columns are reserved, so none can be an alias. */
function advance(clause: Clause, tokens: Token[], at: number): void {
  const [twoBefore, before, word, next] = [-2, -1, 0, 1].map((by) => wordAt(tokens, at + by));
  if (before === '.' || (word === 'FROM' && FROM_IS_A_COMMA.test(clause.after))) return;
  if (STARTS_WRITE.test(word) && next !== '(' && !NOT_A_STATEMENT.test(before)) {
    clause.isQuery = true;
  }
  clause.isQuery ||= word === 'SELECT';
  clause.hasJoin ||= /^(STRAIGHT_)?JOIN$/.test(word);
  const startsColumns =
    /^(SELECT|WHERE|HAVING|SET)$/.test(word) ||
    (word === 'BY' && twoBefore !== 'FOR') ||
    (word === 'UPDATE' && twoBefore === 'DUPLICATE');

  if (startsColumns && clause.isQuery) clause.holds = 'columns';
  else if (word === 'ON' && clause.hasJoin) clause.holds = 'join condition';
  else if (TABLES_FOLLOW.test(word)) clause.holds = 'tables';
  else if (word === ',' && clause.holds === 'join condition') clause.holds = 'tables';
}

/** Whether `a.b`, starting at that token, can only be a column. */
function isColumn(clause: Clause, tokens: Token[], at: number): boolean {
  const [before, second, next] = [-1, 2, 3].map((by) => wordAt(tokens, at + by));
  if (second === '*') return before !== 'ON' && !/^TABLES?$/.test(before);
  const isSequence = before === 'FOR' || TAKES_SEQUENCE.test(clause.after);
  return clause.holds !== 'tables' && next !== '.' && next !== '(' && !isSequence;
}

/** With no dot, only `USE`, `SHOW` and statements about a whole database name one. */
function namesDatabase(tokens: Token[], at: number, first: number): boolean {
  let before = at - 1;
  for (const word of ['EXISTS', 'NOT', 'IF']) if (wordAt(tokens, before) === word) before--;
  const word = wordAt(tokens, before);
  if (word === 'USE') return wordAt(tokens, before - 1) !== '.';
  if (word === 'DATABASE' || word === 'SCHEMA') return true;
  if (wordAt(tokens, first) !== 'SHOW' || !/^(FROM|IN)$/.test(word)) return false;
  return !/^(COLUMNS|FIELDS|INDEX|INDEXES|KEYS)$/.test(wordAt(tokens, before - 1));
}

function mentionsOf(tokens: Token[], database: string): number[] {
  const wanted = database.toLowerCase();
  const isName = (at: number): boolean =>
    tokens[at].name?.toLowerCase() === wanted && wordAt(tokens, at - 1) !== '.';
  const hasNamesake = tokens.some(
    ({ name }, at) => name?.toLowerCase() === wanted && wordAt(tokens, at + 1) !== '.',
  );

  const mentions: number[] = [];
  let clauses = [newStatement()];
  let first = 0;
  for (const [at, token] of tokens.entries()) {
    const clause = clauses.at(-1)!;
    if (isName(at)) {
      const isDatabase =
        wordAt(tokens, at + 1) === '.'
          ? !(hasNamesake && isColumn(clause, tokens, at))
          : namesDatabase(tokens, at, first);
      if (isDatabase) mentions.push(at);
    }
    if (token.word === ';') [clauses, first] = [[newStatement()], at + 1];
    else if (token.word === ')' && clauses.length > 1) clauses.pop();
    else if (token.word !== '(') advance(clause, tokens, at);
    else {
      const holds = clause.holds === 'tables' ? 'tables' : 'columns';
      clauses.push({ ...newStatement(), holds, after: wordAt(tokens, at - 1) });
    }
  }
  return mentions;
}

/** Strings, comments, and tables, columns or aliases of the same name stay as they are. */
export function retarget(
  sql: string,
  from: string,
  to: () => string,
  backslashEscapes = true,
): string {
  if (!from || !sql.toLowerCase().includes(from.split(/["`]/)[0].toLowerCase())) return sql;
  // Without its quotes the name would join a word that touched them.
  const gap = (beside = ''): string => (/[\w$\x80-\uffff]/.test(beside) ? ' ' : '');
  const tokens = tokensOf(sql, backslashEscapes);
  const edits = mentionsOf(tokens, from).map((place) => {
    const { at, text } = tokens[place];
    const end = at + text.length;
    // A suite makes its database where it finds none, and the copy is there already.
    const guard =
      wordAt(tokens, place - 2) === 'CREATE' && wordAt(tokens, place + 1) !== '.'
        ? 'IF NOT EXISTS '
        : '';
    return { from: at, to: end, text: gap(sql[at - 1]) + guard + to() + gap(sql[end]) };
  });
  return applyEdits(sql, edits);
}
