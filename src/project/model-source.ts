// Tells models from scripts by their text. Running a file to see what it does would run the scripts.
import fs from 'node:fs';
import { withoutComments } from '../support/without-comments';

export interface SourceFacts {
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

const EXPORTS = /\bexport\b(?!\s*\{\s*\})|\bexports\b/;
const DEFINES =
  /\.define\s*[(<]|\bextends\s+[\w$.]*Model\b|@Table\b|\.init\s*\(\s*\{[^]*DataTypes?\./;
const EXTENDS =
  /\.(belongsTo(Many)?|has(One|Many)|add(Hook|Scope|Models)|(before|after)[A-Z]\w+)\s*\(|\.prototype\.\w+\s*=/;
const WORKS = /\.(sync|drop|close|truncate|destroy|bulkCreate|create|query)\s*\(/;
// A call that is a statement of the top level, as `main();` and `db.sync().then(...)` are.
const STARTS_ITSELF =
  /^(await |void |;)?(\(\s*async\b|(?!(require|if|for|while|switch)\b)[\w$]+\(\)|[\w$.]+\.(sync|drop)\()/m;

/** Folders that sit among models and hold none. */
export const NO_MODELS_FOLDER =
  /^(\.|__|(node_modules|migrations?|seed(er)?s?|scripts?|bin|tests?|specs?|fixtures|factories)$)/;

export function readSourceFacts(file: string): SourceFacts {
  const source = fs.readFileSync(file, 'utf8');
  const code = withoutComments(source);
  const exports = EXPORTS.test(code);
  const definesModels = DEFINES.test(code);
  const extendsModels = EXTENDS.test(code);
  const makesInstance = /\bnew\s+([\w$]+\.)?Sequelize\s*\(/.test(code);
  const onlyWorks = WORKS.test(code) && !definesModels && !extendsModels;
  return {
    isScript:
      /^\uFEFF?#!/.test(source) ||
      /\.listen\s*\(/.test(code) ||
      (onlyWorks && !makesInstance && STARTS_ITSELF.test(code)) ||
      (!exports && (onlyWorks || /\bprocess\.exit(Code)?\b/.test(code))),
    exports,
    namesSequelize: /sequelize|\bDataTypes?\b/i.test(code),
    definesModels,
    extendsModels,
    hasColumns: /\bDataTypes?\.|\bSequelize\.[A-Z]{2}/.test(code),
    makesInstance,
  };
}

/** Whether a file shows that it is a part of the models. */
export function isModelModule(facts: SourceFacts): boolean {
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
