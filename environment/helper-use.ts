// Factories that need an `await` cannot load at their first use, so whether a test file has any use
// for them is read from its source beforehand. A wrong yes loads them in vain. After a wrong no, the
// async helpers load them late, and the others say what to call.
import { matcherNames } from '../matchers/names';
import { helperNames } from './helpers';

// A test file may mock these, or spy on them.
const { readFileSync, statSync } = process.getBuiltinModule('node:fs');
const { isBuiltin } = process.getBuiltinModule('node:module');
const path = process.getBuiltinModule('node:path');

/** The file that an import leads to, as the runner would find it. It may throw. */
export type Resolve = (name: string, from: string) => Promise<string | undefined> | string;

interface Facts {
  usesFactories: boolean;
  imports: string[];
  /** The calls that mock a module, as written. */
  mockCalls: string[];
  /** Whether it does anything that has to come before the models load. */
  preparesImports: boolean;
}

const OUR_FILES = path.resolve(__dirname, '..') + path.sep;
const NAMES = helperNames.filter((name) => !['travelTo', 'useRealTransactions'].includes(name));
const ANY_NAME = NAMES.join('|');

// A literal is looked for within one line, so that a stray quote in a regular expression hides little.
const LITERAL = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\.|[^`\\\n])*`/g;
const COMMENT = new RegExp(String.raw`(${LITERAL.source}|\\.)|//.*|/\*[^]*?\*/`, 'g');
const IMPORT = /\b(?:from|import|require|requireActual|importActual)\s*\(?\s*(['"`])([^'"`\n]+)\1/g;
const MOCK =
  /\b(?:vi|vitest|jest)\s*\.\s*(?:mock|doMock|unstable_mockModule)\s*\((?:\s*import\s*\()?\s*(['"`]).+?\1/g;
const PREPARATION = /\b(vi|vitest|jest)\s*\.\s*(mock|doMock|hoisted|unstable_mockModule|stubEnv)\b/;
const MATCHER = new RegExp(String.raw`\.(${matcherNames.join('|')})\b`);
const ON_GLOBAL = new RegExp(
  String.raw`\bglobal(This)?\b[^\n;,.(=]*\.\s*(${ANY_NAME})\b(?!\s*=[^=])`,
);
// Not a property, a key, a declaration or the head of a method.
const MENTION = new RegExp(
  String.raw`(?<![\w$#]|(?<!\.\.)\.\s*|\b(?:function|async|static|public|private|protected|const|let|var)\s+)` +
    String.raw`(${ANY_NAME})(?![\w$]|\??:|\s*\([^()]*\)\s*\{)`,
  'g',
);

/** What looks like a template may be the code between two that span lines, so its calls are kept. */
function codeIn(literal: string): string {
  const parts = literal.startsWith('`') ? literal.match(/\$\{[^}]*|[\w$.]+\(/g) : undefined;
  return `''${parts?.map((part) => ` ${part};`).join('') ?? ''}`;
}

function declaresAtTop(code: string, name: string): boolean {
  const plain = String.raw`(?:export\s+)?(?:default\s+)?(?:async\s+)?(?:function\*?|class|const|let|var|import)\s+${name}\b`;
  const listed = String.raw`(?:export\s+)?(?:const|let|var|import)\s[^;=()]*\b${name}\b(?!\s*:|\s+as\b)[^;=()]*\}\s*(?:=(?!\s*global)|from)`;
  return new RegExp(`^(?:${plain}|${listed})`, 'm').test(code);
}

export function factsOf(source: string): Facts {
  const text = source.replace(COMMENT, (_token, kept?: string) => kept ?? ' ');
  const imports = [...text.matchAll(IMPORT)].map((match) => match[2]);
  const code = text.replace(LITERAL, codeIn);
  const mentioned = new Set([...code.matchAll(MENTION)].map((match) => match[1]));
  return {
    usesFactories:
      imports.includes('factory-jest') ||
      MATCHER.test(code) ||
      ON_GLOBAL.test(code) ||
      [...mentioned].some((name) => !declaresAtTop(code, name)),
    imports: imports.filter((name) => !isBuiltin(name)),
    mockCalls: [...text.matchAll(MOCK)].map(
      ([call]) => `${call.replace(/\s*import\s*\(\s*|(?<=\()\s+/, '')})`,
    ),
    preparesImports: PREPARATION.test(text),
  };
}

const known = new Map<string, { modified: number; facts: Facts }>();

function factsOfFile(file: string): Facts {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) return factsOf('');
  let entry = known.get(file);
  if (entry?.modified !== stats.mtimeMs) {
    entry = { modified: stats.mtimeMs, facts: factsOf(readFileSync(file, 'utf8')) };
    known.set(file, entry);
  }
  return entry.facts;
}

function isProjectModule(file: string): boolean {
  const isOthers = /[\\/]node_modules[\\/]/.test(file) || path.resolve(file).startsWith(OUR_FILES);
  return /\.[cm]?[jt]sx?$/.test(file) && path.isAbsolute(file) && !isOthers;
}

/** Whether the test file, a setup file or any of the project's modules that they import has a use for factories. */
export async function usesFactories(
  testFile: string,
  setupFiles: string[],
  resolve: Resolve,
): Promise<boolean> {
  const seen = new Set([testFile, ...setupFiles.filter(isProjectModule)]);
  const asked = new Set<string>();
  const follow = async (name: string, from: string): Promise<string[]> => {
    const key = `${path.dirname(from)}\0${name}`;
    if (asked.has(key)) return [];
    asked.add(key);
    try {
      const file = await resolve(name, from);
      if (!file || seen.has(file) || !isProjectModule(file)) return [];
      seen.add(file);
      return [file];
    } catch {
      // A virtual module, or a fault that the runner will report.
      return [];
    }
  };
  for (let files = [...seen]; files.length > 0;) {
    const facts = files.map(factsOfFile);
    if (facts.some((each) => each.usesFactories)) return true;
    const next = files.flatMap((file, at) => facts[at].imports.map((name) => follow(name, file)));
    files = (await Promise.all(next)).flat();
  }
  return false;
}

/** Whether a test file sets up module mocks or variables, which must come before the models load. */
export function preparesImports(testFile: string): boolean {
  return factsOfFile(testFile).preparesImports;
}

export function mockCallsIn(files: string[]): string[] {
  return files.flatMap((file) => factsOfFile(file).mockCalls);
}
