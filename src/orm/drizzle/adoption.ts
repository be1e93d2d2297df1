// What `init` tries in a project on Drizzle.
import path from 'node:path';
import { callsIn, nodesOf, readSource } from '../../support/syntax-tree';
import type { Adoption, ProjectSources } from '../adoption';

const DRIVERS = [
  ...['node-postgres', 'postgres-js', 'mysql2', 'better-sqlite3'],
  // These are refused, which says more than that no database was found.
  ...['libsql', 'pglite', 'neon-http', 'neon-serverless', 'planetscale-serverless'],
].map((folder) => `drizzle-orm/${folder}`);

const MIGRATORS = DRIVERS.map((driver) => `${driver}/migrator`);
const CORES = ['pg', 'mysql', 'sqlite'].map((dialect) => `drizzle-orm/${dialect}-core`);

/** An entry that starts the server may import a driver's migrator or types, and must not be loaded. */
const makersIn = ({ loadable, imports }: ProjectSources): string[] =>
  loadable.filter(
    (file) =>
      imports(file, DRIVERS) &&
      callsIn(nodesOf(readSource(file))).some(({ name }) => /drizzle/i.test(name)),
  );

/** The project itself, or else the package of its workspace that makes the database. */
function ownerIn(project: ProjectSources): ProjectSources {
  const makes = (sources: ProjectSources): boolean => makersIn(sources).length > 0;
  return makes(project) ? project : (project.linked().find(makes) ?? project);
}

export const adoption: Adoption = {
  packages: ['drizzle-orm'],
  programs: ['drizzle-kit'],

  searchModels(project) {
    const owner = ownerIn(project);
    const { loadable, imports, files } = owner;
    const migrates = (file: string): number => Number(imports(file, MIGRATORS));
    const makers = makersIn(owner).sort(
      (one, other) => migrates(one) - migrates(other) || one.length - other.length,
    );
    const definers = loadable.filter((file) => imports(file, CORES) && !makers.includes(file));
    const hasConfig = files('drizzle.config.*').length > 0;
    return {
      settings: [
        ...makers.map((maker) => ({ paths: [maker] })),
        ...(hasConfig ? [] : makers.map((maker) => ({ paths: [maker, ...definers] }))),
      ],
      definers: [],
      advice:
        makers.length > 0
          ? `${makers.map((file) => path.basename(file)).join(', ')} exports no database. Set \`models\` to a function that returns one.`
          : undefined,
    };
  },

  makesClient: (value) => typeof value === 'function' && /\bdrizzle\)?\(/.test(String(value)),

  schemaSources(project, { others, globalSetup }) {
    const { files, shown } = ownerIn(project);
    const marks = files('**/{meta/_journal.json,*/snapshot.json}');
    const folders = [...new Set(marks.map((file) => path.dirname(path.dirname(file))))];
    // With no `schema`, a global setup that migrates stops the run.
    const mayLeaveOut = files('drizzle.config.*').length > 0 && globalSetup.length === 0;
    const isKnown = mayLeaveOut || folders.length === 0;
    const own = {
      steps: [],
      words: folders.length > 0 ? "Drizzle's migrations" : "Drizzle's tables",
    };
    return [
      ...(isKnown ? [own] : []),
      ...folders.map((folder) => ({
        steps: [{ migrations: folder }],
        words: `the migrations in ${shown(folder)}`,
      })),
      ...others,
      { steps: ['sync'], words: "Drizzle's tables" },
    ];
  },
};
