// What a module's text shows. A parser would cost each of Vitest's workers more than it could save.
import { matcherNames } from '../matchers/names';
import { helperNames } from './helpers';

// A test file may mock it.
const { isBuiltin } = process.getBuiltinModule('node:module');

export interface Facts {
  usesFactories: boolean;
  imports: string[];
  /** The calls that mock a module, as written. */
  mockCalls: string[];
  /** Whether it does anything that has to come before the models load. */
  preparesImports: boolean;
}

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
// Not a property, a declaration or the head of a method.
const BARE = String.raw`(?<![\w$#]|(?<!\.\.)\.\s*|\b(?:function|async|static|public|private|protected|abstract|const|let|var)\s+)`;
const MENTION = new RegExp(String.raw`${BARE}(${ANY_NAME})(?![\w$]|\s*\([^()]*\)\s*\{)`, 'g');

// What may follow a helper's name. Prose, a key and another object's property fit none of these.
const OPENING = String.raw`(?:\.(?:async|build|stubbed|call|apply|bind))?\s*(?:<[^()]*>)?\(\s*`;
/** A call with an argument, which the signature of a method in TypeScript is not. */
const CALL = new RegExp(
  String.raw`${OPENING}(?![\s)@]|(?:\.\.\.)?(?:[\w$]+\??|\{[^{}]*\})\s*:)`,
  'y',
);
const CALL_OF_FACTORY = new RegExp(`${OPENING}['A-Z]`, 'y');
const VALUE = /(?:\.(?:async|build|stubbed))?(?:\s*(?:[,;)\]}]|$)|\s+(?::|as\s))/my;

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

/** Whether some function or block has a variable or a parameter of this name. */
function declaresInside(code: string, name: string): boolean {
  const ways = [
    String.raw`\b(?:const|let|var|function)\s+${name}\b`,
    String.raw`\b(?:const|let|var)\s*[{[][^=;]*\b${name}\b(?!\s*:)[^=;]*[}\]]\s*(?:=(?!\s*global)|of\b)`,
    String.raw`\b${name}\s*=>`,
    String.raw`[(,{]\s*${name}\b[^()]*\)\s*(?::[^=;{]+)?(?:=>|\{)`,
  ];
  return new RegExp(ways.join('|')).test(code);
}

function mentionsHelper(code: string): boolean {
  const ends = new Map<string, number[]>();
  for (const { 1: name, index } of code.matchAll(MENTION)) {
    if (!ends.has(name)) ends.set(name, []);
    ends.get(name)!.push(index + name.length);
  }
  return [...ends].some(([name, places]) => {
    const isFollowedBy = (form: RegExp): boolean =>
      places.some((at) => ((form.lastIndex = at), form.test(code)));
    if (declaresAtTop(code, name)) return false;
    if (name === 'testDatabaseUrl' || isFollowedBy(CALL_OF_FACTORY)) return true;
    return (isFollowedBy(CALL) || isFollowedBy(VALUE)) && !declaresInside(code, name);
  });
}

export function factsOf(source: string): Facts {
  const text = source.replace(COMMENT, (_token, kept?: string) => kept ?? ' ');
  const imports = [...text.matchAll(IMPORT)].map((match) => match[2]);
  const code = text.replace(LITERAL, codeIn);
  return {
    usesFactories:
      imports.includes('factory-jest') ||
      MATCHER.test(code) ||
      ON_GLOBAL.test(code) ||
      mentionsHelper(code),
    imports: imports.filter((name) => !isBuiltin(name)),
    mockCalls: [...text.matchAll(MOCK)].map(
      ([call]) => `${call.replace(/\s*import\s*\(\s*|(?<=\()\s+/, '')})`,
    ),
    preparesImports: PREPARATION.test(text),
  };
}
