// A program that is not Node, or has lost the preload, connects to whatever it is handed. So where
// its variables or arguments name a database of the project, it gets the copy or else a name that
// no database has. Any child inherits the variables, so most never notice. Node puts them back.
import { FactoryError } from '../../../support/factory-error';
import { path } from '../../builtins';
import type { Target } from '../../store/types';
import { mentionsIn, type Context, type Mention } from '../mentions';
import type { Redirector } from '../redirector';

export type Variables = Record<string, string | undefined>;

export interface Command {
  /** The program or a shell's script, and then its arguments. */
  words: string[];
  /** Which of them a shell reads. */
  script?: number;
  env: Variables;
  cwd: string;
}

export interface Handed extends Command {
  /** Each name that no database has, with the text that it stands for. */
  standIns: [standIn: string, original: string][];
  /** Whether it was surely meant to use a database that it was denied. */
  isDenied: boolean;
}

const wordIn = (names: string): RegExp => new RegExp(`(?<![\\w.-])(${names})(?![\\w.:/-])`);
const CLIENT = wordIn('psql|pg_dump|pg_restore|(mysql|mariadb)-?(dump|import)?|sqlite3');
/** These would take the copy from under the tests. */
const ADMINISTRATOR = wordIn('dropdb|createdb|(mysql|mariadb)-?admin');
const REMOVER = wordIn('rm|mv');
const DATABASE_URL = /\b(?:postgres|mysql|mariadb)[\w+]{0,20}:\/\/[^\s/]{0,300}\/([\w.%$-]+)/g;
const NOT_SETTINGS = /^(npm_.*|FACTORY_JEST_.*|NODE_OPTIONS|PATH|(OLD)?PWD|_)$/;

/** The client prints it. It is too long for MySQL to create, and as a folder it does not exist. */
const standInName = (number: number): string =>
  `hand_this_program_testDatabaseUrl_in_place_of_the_configured_database_${number}_`;

/** A copy's path may hold spaces and signs. `quote` is the one that is open where it goes. */
function forShell(text: string, quote = ''): string {
  return /^[\w./-]*$/.test(text) ? text : `${quote}'${text.replaceAll("'", `'\\''`)}'${quote}`;
}

/** With no name given, PostgreSQL's clients open the database that is called as the user is. */
function withDefaultDatabase({ words, env }: Command, targets: Target[]): Variables {
  const texts = [...words, ...Object.values(env)].join(' ');
  const isUsers = ({ dialect, database }: Target): boolean =>
    dialect === 'postgres' &&
    (database === (env.PGUSER ?? env.USER) ||
      ['-U ', '-U', '--username=', 'user=', '://'].some((key) => texts.includes(key + database)));
  const target = env.PGDATABASE ? undefined : targets.find(isUsers);
  return target ? { ...env, PGDATABASE: target.database } : env;
}

/** While no database is known, any that a URL names may be the project's. */
function targetsInUrls({ words, env }: Command): Target[] {
  const urls = [...words, ...Object.values(env)].join(' ').matchAll(DATABASE_URL);
  return [...urls].map(([, database]) => ({ dialect: 'postgres', server: 'any', database }));
}

export function handOver(command: Command, redirector: Redirector): Handed {
  const isUndecided = redirector.undecided?.() !== undefined;
  const known = redirector.databases().map(({ target }) => target);
  const targets = isUndecided ? [...known, ...targetsInUrls(command)] : known;
  const line = command.words.join(' ');
  const isForClient = CLIENT.test(line) || ADMINISTRATOR.test(line);
  const mayHaveCopy = isForClient && !ADMINISTRATOR.test(line) && !REMOVER.test(line);
  if (isForClient && known.length === 0 && isUndecided && !/\s--version\b/.test(line)) {
    throw new FactoryError(
      "factory-jest cannot redirect a database's own client, and nothing has said yet which " +
        'database to keep it from. Set `databaseUrl` or `models` in factory-jest.config, and run ' +
        'the client from a hook with testDatabaseUrl().',
    );
  }
  const standIns: Handed['standIns'] = [];

  function replacement(text: string, { target, from, to, isPartial }: Mention): string {
    const copy =
      isPartial || !known.includes(target)
        ? undefined
        : redirector.copyForProgram?.(target, mayHaveCopy);
    const original = text.slice(from, to);
    if (copy) return copy;
    const name = standInName(standIns.length);
    const standIn = target.server ? name : path.join(name, path.basename(original));
    standIns.push([standIn, original]);
    return standIn;
  }

  function replaced(text: string, before: string, isScript = false): string {
    const context: Context = { before, isForClient, cwd: command.cwd };
    let result = '';
    let done = 0;
    for (const mention of mentionsIn(text, targets, context)) {
      const given = replacement(text, mention);
      const quote = /['"]/.exec(text[mention.from - 1] ?? '')?.[0];
      result += text.slice(done, mention.from) + (isScript ? forShell(given, quote) : given);
      done = mention.to;
    }
    return result + text.slice(done);
  }

  const words = command.words.map((word, at) =>
    at === command.script
      ? replaced(word, ';', true)
      : replaced(word, at > 0 ? ` ${command.words[at - 1]} ` : ';'),
  );
  const isNamedInWords = standIns.length > 0;
  const env: Variables = {};
  for (const [name, value] of Object.entries(withDefaultDatabase(command, targets))) {
    env[name] = value && !NOT_SETTINGS.test(name) ? replaced(value, `${name}=`) : value;
    if (!command.env[name] && standIns.at(-1)?.[0] === env[name]) standIns.at(-1)![1] = '';
  }
  const isDenied = isNamedInWords || (isForClient && standIns.length > 0);
  return { ...command, words, env, standIns, isDenied };
}
