// Finds `databaseUrl` in a project with no ORM. It has to name the database that the tests really
// reach, or they would write to that one. So `init` watches where they log in, and then looks for
// the place where the project holds that address.
import fs from 'node:fs';
import path from 'node:path';
import type { Target } from '../../database/store/types';
import { describeTarget } from '../../database/template/target';
import type { ClientSearch, ProjectSources } from '../../orm/adoption';
import { readSourceFacts } from '../../orm/model-source';
import { isInside } from '../../project/root';
import { FactoryError } from '../../support/factory-error';
import type { Address } from '../jobs/find-database';
import { shown } from '../new-file';
import { runJob } from '../runners/find-suites';
import type { Invocation } from '../runners/runner';
import type { Suite } from '../runners/suite';
import { projectModules } from '../sources';
import { attempt, shortfall } from './choose-schema';
import type { OwnConfig } from './own-config';
import { ownTestFiles } from './own-tests';
import { runTests } from './run-first-test';
import { watchingLogins } from './watch-logins';

const FEW = 3;
const SERVERS_OWN = /^(postgres|template1|mysql|)$/;

interface Search {
  invocation: Invocation;
  suite: Suite;
  config: OwnConfig;
  project: ProjectSources;
  clients: ClientSearch;
}

/** A file in a temporary folder is a test's own. */
const lasting = (logins: Target[], root: string): Target[] =>
  logins.filter(({ server, database }) => server !== '' || isInside(root, database));

/** With no database known, whatever the tests write is refused. */
async function loginsOfTests({ invocation, suite, config }: Search): Promise<Target[]> {
  config.change({ models: { paths: [] } });
  for (const file of ownTestFiles(suite)) {
    console.log(`Watching which database ${shown(file)} logs in to.`);
    const { result, logins } = await watchingLogins(() => runTests(invocation, [file]));
    // To make its database, a test logs in to another.
    const makesOne = /\b(create|drop) database\b/i.test(result.output);
    const own = logins.filter(({ database }) => !(makesOne && SERVERS_OWN.test(database)));
    if (logins.length === 0) continue;
    const found = lasting(own, config.root);
    for (const other of found.slice(1))
      console.log(
        `It also logs in to ${describeTarget(other)}. To protect that too, add it to \`databaseUrl\`.`,
      );
    return found;
  }
  return [];
}

/** With no file, the addresses among the variables. A module that does not load has none. */
async function look(
  { suite, config }: Search,
  file?: string,
): Promise<{ found: Address[]; logins: Target[] }> {
  config.change({ models: { paths: file ? [file] : [] } });
  const { result, logins } = await watchingLogins(() =>
    runJob<Address[]>(suite, 'find-database', { argument: file }).catch((error: unknown) => {
      if (!file || !(error instanceof FactoryError)) throw error;
      console.log(`${shown(file)} does not load: ${shortfall({ error })}`);
      return [];
    }),
  );
  config.change({ models: undefined });
  return { found: result, logins: lasting(logins, config.root) };
}

/** The modules, helpers of the tests among them, that may hold the address. */
function settingsModules({ suite, project }: Search, login: Target | undefined): string[] {
  const word = login ? path.basename(login.database) : 'database';
  const isNamedSo = (file: string): boolean => /config|settings|^env\./i.test(path.basename(file));
  const isForTests = (file: string): number => Number(!project.modules.includes(file));
  return projectModules(project.root)
    .filter(
      (file) =>
        (isNamedSo(file) || login) && !/factory-jest|[.-](test|spec)\./.test(path.basename(file)),
    )
    .filter(
      (file) =>
        project.loadable.includes(file) || (isForTests(file) && !suite.globalSetups.includes(file)),
    )
    .filter((file) => fs.readFileSync(file, 'utf8').includes(word))
    .filter((file) => readSourceFacts(file).exports && !readSourceFacts(file).isScript)
    .sort((one, other) => isForTests(other) - isForTests(one))
    .slice(0, FEW);
}

/** The address as it leads to that login, if it does. A part that it lacks is the login's. */
function leadingTo(login: Target, address: Address): Address | undefined {
  const { target, parts } = address;
  const [[host, port], [ownHost, ownPort]] = [login, target].map(({ server }) =>
    server.split(/:(?=\d+$)/),
  );
  const isThere = parts
    ? (!parts.host || ownHost === host) && (!parts.port || ownPort === port)
    : target.server === login.server;
  return isThere && target.database === login.database ? { ...address, target: login } : undefined;
}

/** Where nothing logs in, as in a project with no tests yet: what is meant for tests, and on this machine. */
function likeliest(addresses: Address[], { project }: Search): Address[] {
  const wordsOf = ({ file = '', keys, parts, target }: Address): string =>
    [
      file && path.relative(project.root, file),
      ...keys,
      parts?.database,
      path.basename(target.database),
    ].join(' ');
  const isNear = ({ file, target }: Address): boolean =>
    !file || /^(localhost:|\/|$)/.test(target.server);
  // The shell may hold the addresses of other projects.
  const texts = projectModules(project.root).map((file) => fs.readFileSync(file, 'utf8'));
  const isOwn = ({ file, keys, parts }: Address): boolean => {
    const name = parts?.database ?? keys[0];
    return (
      !!file ||
      /^(DATABASE_URL|PGDATABASE)$/.test(name) ||
      texts.some((text) => text.includes(name))
    );
  };
  const rank = (address: Address): number =>
    Number(SERVERS_OWN.test(address.target.database)) * 2 + Number(!/test/i.test(wordsOf(address)));
  const hasPostgres = ['pg', 'postgres'].some(project.declares);
  const withDialect = (address: Address): Address => {
    const { parts, target } = address;
    if (!parts || (hasPostgres && !target.server.endsWith(':3306'))) return address;
    const server = parts.port ? target.server : target.server.replace(/\d+$/, '3306');
    return { ...address, target: { ...target, dialect: 'mysql', server } };
  };
  return addresses
    .filter(
      (address) => isOwn(address) && isNear(address) && !/prod|stag(e|ing)/i.test(wordsOf(address)),
    )
    .sort((one, other) => rank(one) - rank(other))
    .map(withDialect);
}

/** Each module that is looked into takes a process, so they come one by one. */
async function* addressesToTry(search: Search, seen: { login?: Target }): AsyncGenerator<Address> {
  [seen.login] = await loginsOfTests(search);
  const addresses: Address[] = [];
  async function* lookInto(file?: string): AsyncGenerator<Address> {
    const { found, logins } = await look(search, file);
    const login = (seen.login ??= logins[0]);
    addresses.push(...found);
    if (login) yield* addresses.splice(0).flatMap((address) => leadingTo(login, address) ?? []);
  }
  yield* lookInto();
  // SQLite's path holds no secret, and so is written as it was seen.
  const isFile = (): boolean => seen.login?.server === '';
  const makers = search.clients.modules(search.project);
  for (const file of makers) if (!isFile()) yield* lookInto(file);
  for (const file of settingsModules(search, seen.login))
    if (!isFile() && !makers.includes(file)) yield* lookInto(file);
  if (isFile()) yield { isVariable: false, keys: [], target: seen.login! };
  yield* likeliest(addresses, search).slice(0, FEW);
}

function noAddress(login: Target | undefined): FactoryError {
  const fact = login
    ? `The project logs in to ${describeTarget(login)}, but none of its variables or exports has that address.`
    : "No model of an ORM was found, and no database's address among the project's variables or exports.";
  return new FactoryError(
    `${fact} Name the tests' database in factory-jest.config.js:\n\n` +
      '  module.exports = { databaseUrl: process.env.DATABASE_URL };\n\n' +
      'Or set "models" there to the module that defines the models.',
  );
}

export async function chooseDatabase(search: Search): Promise<void> {
  const { suite, config, project, clients } = search;
  const seen: { login?: Target } = {};
  let first: { error: FactoryError; databaseUrl: Address } | undefined;
  for await (const databaseUrl of addressesToTry(search, seen)) {
    // A login may lack its password, which only the server can tell.
    config.change({ databaseUrl, schema: 'empty' });
    const { error } = await attempt(suite);
    config.change({ databaseUrl: undefined, schema: undefined });
    if (error) {
      first ??= { error, databaseUrl };
      continue;
    }
    config.change({ databaseUrl, tables: clients.tables(project) });
    return console.log(`The tests' database is ${describeTarget(databaseUrl.target)}.`);
  }
  config.change({ databaseUrl: first?.databaseUrl });
  throw first?.error ?? noAddress(seen.login);
}
