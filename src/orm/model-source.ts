// Tells models from scripts by their syntax. Running a file to see what it does would run the scripts.
import type { Node } from '@babel/types';
import { callsIn, dottedName, nodesOf, readSource, textOf } from '../support/syntax-tree';

export interface SourceFacts {
  /** Whether it does not parse, so that nothing else is known. */
  isUnreadable: boolean;
  /** Whether it is meant to be run, as a server or a seed is, rather than imported. */
  isScript: boolean;
  exports: boolean;
  namesSequelize: boolean;
  hasColumns: boolean;
  definesModels: boolean;
  /** Whether it gives models associations, hooks, scopes or methods. */
  extendsModels: boolean;
  makesInstance: boolean;
}

// These match dotted names.
const EXTENDS = /\.(belongsTo(Many)?|has(One|Many)|add(Hook|Scope|Models)|(before|after)[A-Z]\w+)$/;
const WORKS = /\.(sync|drop|close|truncate|destroy|bulkCreate|create|query)$/;
const DATA_TYPE = /\bDataTypes?\./;

/** Folders that sit among models and hold none. */
export const NO_MODELS_FOLDER =
  /^(\.|__|(node_modules|migrations?|seed(er)?s?|scripts?|bin|tests?|specs?|fixtures|factories)$)/;

function isExport(node: Node): boolean {
  if (node.type === 'Identifier') return node.name === 'exports';
  // `export {}` only makes a file a module.
  if (node.type === 'ExportNamedDeclaration')
    return !!node.declaration || node.specifiers.length > 0;
  return /^(Export(Default|All)Declaration|TSExportAssignment)$/.test(node.type);
}

function isModelClass(node: Node): boolean {
  if (node.type !== 'ClassDeclaration' && node.type !== 'ClassExpression') return false;
  const decorators = (node.decorators ?? []).map(({ expression }) =>
    dottedName(expression.type === 'CallExpression' ? expression.callee : expression),
  );
  return dottedName(node.superClass).endsWith('Model') || decorators.includes('Table');
}

/** Whether a statement sets work going, as `main();` and `db.sync().then(...)` do. */
function startsWork(node: Node): boolean {
  if (node.type === 'ExpressionStatement') return startsWork(node.expression);
  if (node.type === 'AwaitExpression' || node.type === 'UnaryExpression')
    return startsWork(node.argument);
  if (node.type !== 'CallExpression') return false;
  const { callee } = node;
  if (callee.type === 'Identifier') return node.arguments.length === 0;
  if (callee.type !== 'MemberExpression') return 'async' in callee && callee.async;
  return /\.(sync|drop)$/.test(dottedName(callee)) || startsWork(callee.object);
}

export function readSourceFacts(file: string): SourceFacts {
  const tree = readSource(file);
  const program = tree?.type === 'Program' ? tree : undefined;
  const nodes = nodesOf(program);
  const calls = callsIn(nodes);
  const names = nodes.map(dottedName);
  const isCalled = (pattern: RegExp): boolean => calls.some(({ name }) => pattern.test(name));
  const isNamed = (pattern: RegExp): boolean => names.some((name) => pattern.test(name));

  const exports = nodes.some(isExport);
  const callsInit = calls.some(
    ({ name, args }) => name.endsWith('.init') && args[0]?.type === 'ObjectExpression',
  );
  const definesModels =
    isCalled(/\.define$/) || nodes.some(isModelClass) || (callsInit && isNamed(DATA_TYPE));
  const extendsModels =
    isCalled(EXTENDS) ||
    nodes.some(
      (node) => node.type === 'AssignmentExpression' && /\.prototype\./.test(dottedName(node.left)),
    );
  const makesInstance = nodes.some(
    (node) => node.type === 'NewExpression' && /(^|\.)Sequelize$/.test(dottedName(node.callee)),
  );
  const onlyWorks = isCalled(WORKS) && !definesModels && !extendsModels;
  return {
    isUnreadable: !program,
    isScript:
      !!program?.interpreter ||
      isCalled(/\.listen$/) ||
      (onlyWorks && !makesInstance && !!program?.body.some(startsWork)) ||
      (!exports && (onlyWorks || isNamed(/^process\.exit(Code)?$/))),
    exports,
    namesSequelize:
      isNamed(/sequelize|\bDataTypes?\b/i) ||
      nodes.some((node) => /sequelize/i.test(textOf(node) ?? '')),
    definesModels,
    extendsModels,
    hasColumns: isNamed(DATA_TYPE) || isNamed(/\bSequelize\.[A-Z]{2}/),
    makesInstance,
  };
}

/** Whether a file among the models is a part of them. */
export function isModelModule(facts: SourceFacts): boolean {
  // The project's own compiler either knows its syntax, or says what is wrong with it.
  if (facts.isUnreadable) return true;
  if (facts.isScript) return false;
  return facts.definesModels || facts.extendsModels || (facts.makesInstance && facts.exports);
}

/** Directly in a folder of models, a module may also make its model through a helper. */
export function mayBeModelModule(facts: SourceFacts): boolean {
  return isModelModule(facts) || (!facts.isScript && (facts.exports || facts.hasColumns));
}

/** Where models sit among all else, as in a project's root, only a sure sign will do. */
export function isSurelyModelModule(facts: SourceFacts): boolean {
  const { isScript, exports, namesSequelize, definesModels } = facts;
  return !isScript && exports && namesSequelize && definesModels;
}
