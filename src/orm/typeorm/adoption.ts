// What `init` tries in a project on TypeORM.
import { callsIn, dottedName, isTrue, nodesOf, readSource } from '../../support/syntax-tree';
import type { Adoption, SchemaSource } from '../adoption';

const PACKAGES = ['typeorm', '@nestjs/typeorm'];

const constructs = (file: string, name: string): boolean =>
  nodesOf(readSource(file)).some(
    (node) => node.type === 'NewExpression' && dottedName(node.callee).split('.').at(-1) === name,
  );

export const adoption: Adoption = {
  packages: PACKAGES,
  programs: ['typeorm', 'typeorm-ts-node-commonjs', 'typeorm-ts-node-esm'],

  searchModels({ loadable, imports, nestModule }) {
    const users = loadable.filter((file) => imports(file, PACKAGES));
    const makers = users.filter((file) => constructs(file, 'DataSource'));
    const definesEntity = (file: string): boolean =>
      constructs(file, 'EntitySchema') ||
      callsIn(nodesOf(readSource(file))).some(({ name }) => /^(Child)?Entity$/.test(name));
    const nest = nestModule();
    return {
      settings: [...(nest ? [nest] : []), ...makers.map((maker) => ({ paths: [maker] }))],
      definers: users.filter(definesEntity),
      advice: 'For TypeORM, that is a DataSource with `entities`, or your NestJS module.',
    };
  },

  makesClient: (value) =>
    typeof value === 'function' && /^(?!class\b).*\bnew [\w.]*DataSource\(/s.test(String(value)),

  // With no `schema`, a data source that does not list its migrations would be synchronized.
  schemaSources({ migrationFolders, shown }, { models, others }) {
    const folders = migrationFolders(models).map((folder): SchemaSource => ({
      steps: [{ migrations: folder }],
      words: `the migrations in ${shown(folder)}`,
    }));
    const words = "TypeORM's migrations, or with none its entities";
    const synchronized: SchemaSource = { steps: ['sync'], words: "TypeORM's entities" };
    return [...folders, { steps: [], words }, ...others, synchronized];
  },

  isReset: ({ name, args: [first] }) =>
    /\.dropDatabase$|repo\w*\.clear$/i.test(name) ||
    (name.endsWith('.synchronize') && isTrue(first)),
};
