// Reads the text of a schema, which a client keeps whole while it prunes its own data about models.
// Prisma has checked that text, so nothing is checked here. Its own reader is megabytes of
// WebAssembly that accept only the schemas of their own version.

/** A word, a number or a string with its quotes; a list; or a call such as `now()`. */
export type Value = string | Value[] | { call: string; args: Args };

/** Those with no name go by their position. */
export type Args = Record<string, Value | undefined>;

/** By name, without the `@` or `@@`. */
type Attributes = Record<string, Args | undefined>;

/** A field of a model, or a value of an enum, whose `type` is empty. */
export interface Member {
  name: string;
  type: string;
  isList: boolean;
  isOptional: boolean;
  attributes: Attributes;
}

export interface Block {
  kind: string;
  name: string;
  members: Member[];
  attributes: Attributes;
  /** What a generator or a datasource sets with `=`. */
  settings: Args;
}

export type Schema = Block[];

const TOKEN = /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\])*"|[\p{L}\p{N}_.-]+|@@?|\n|\S/gu;

/** The tokens of each line, where brackets hold a line together and a brace ends one. */
function linesOf(text: string): string[][] {
  const lines: string[][] = [[]];
  let depth = 0;
  for (const token of text.match(TOKEN) ?? []) {
    if (token === '(' || token === '[') depth++;
    if (token === ')' || token === ']') depth--;
    if (token !== '\n' && token[0] !== '/') lines.at(-1)!.push(token);
    if (depth === 0 && '\n{}'.includes(token)) lines.push([]);
  }
  return lines.filter((line) => line.length > 0);
}

// Each of these takes what it reads off the front of the line.

const take = (line: string[], token: string): boolean => line[0] === token && !!line.shift();

function takeArgs(line: string[], end: string): Args {
  const args: Args = {};
  for (let position = 0; line.length > 0 && !take(line, end); take(line, ',')) {
    const name = line[1] === ':' ? line.splice(0, 2)[0] : position++;
    args[name] = takeValue(line);
  }
  return args;
}

function takeValue(line: string[]): Value {
  const token = line.shift() ?? '';
  if (token === '[') return Object.values(takeArgs(line, ']')) as Value[];
  if (token === '{') return { call: '', args: takeArgs(line, '}') };
  return take(line, '(') ? { call: token, args: takeArgs(line, ')') } : token;
}

function takeAttributes(line: string[]): Attributes {
  const attributes: Attributes = {};
  while (take(line, '@') || take(line, '@@')) {
    const name = line.shift()!;
    attributes[name] = take(line, '(') ? takeArgs(line, ')') : {};
  }
  return attributes;
}

function takeMember(line: string[]): Member {
  const name = line.shift()!;
  const type = line[0] === '@' || line[0] === '}' ? '' : wordOf(takeValue(line));
  const isList = take(line, '[') && take(line, ']');
  return { name, type, isList, isOptional: take(line, '?'), attributes: takeAttributes(line) };
}

export function readSchema(text: string): Schema {
  const blocks: Schema = [];
  for (const line of linesOf(text)) {
    const block = blocks.at(-1);
    if (line.at(-1) === '{') {
      blocks.push({ kind: line[0], name: line[1], members: [], attributes: {}, settings: {} });
    } else if (!block || line[0] === '}') continue;
    else if (line[0] === '@@') Object.assign(block.attributes, takeAttributes(line));
    else if (line[1] === '=') block.settings[line[0]] = takeValue(line.slice(2));
    else block.members.push(takeMember(line));
  }
  return blocks;
}

/** A word, or the name of a call: `title` for `title(sort: Desc)`. */
export const wordOf = (value: Value): string =>
  typeof value === 'string' ? value : 'call' in value ? value.call : '';

export const wordsOf = (list: Value | undefined): string[] => [list ?? []].flat().map(wordOf);

/** What a string says. Nothing for any other value. */
export function textOf(value: Value | undefined): string | undefined {
  if (typeof value !== 'string' || value[0] !== '"') return undefined;
  return value
    .slice(1, -1)
    .replace(/\\(u.{4}|["\\/bfnrt])/g, (escape) => JSON.parse(`"${escape}"`));
}

/** An attribute's first argument, which may also be given by its name. */
export const firstOf = (args: Args | undefined, name: string): Value | undefined =>
  args?.[0] ?? args?.[name];

/** The name in the database of a model, a field or an enum's value. */
export const storedNameOf = ({ name, attributes }: Block | Member): string =>
  textOf(firstOf(attributes.map, 'name')) ?? name;

/** The models that a client has. A view has no records to make. */
export const modelsIn = (schema: Schema): Block[] =>
  schema.filter(({ kind, attributes }) => kind === 'model' && !attributes.ignore);
