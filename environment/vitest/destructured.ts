/**
 * The keys that a function destructures from one of its parameters. That is how Vitest itself tells
 * which fixtures a test, a hook or another fixture uses.
 */
export function destructuredKeys(fn: object, index: number): string[] {
  const source = String(fn).replace(/\/\/.*|\/\*[^]*?\*\//g, '');
  const keys: string[] = [];
  let [depth, parameter] = [0, 0];
  let isKey = false;
  const head = /^[^(]*=>/.test(source) ? '' : source.slice(source.indexOf('('));
  for (const [token] of head.matchAll(/[([{]|[)\]}]|,|[\w$]+/g)) {
    if (isKey && /^[\w$]/.test(token)) keys.push(token);
    if ('([{'.includes(token)) depth++;
    else if (')]}'.includes(token) && --depth === 0) break;
    else if (token === ',' && depth === 1) parameter++;
    isKey = parameter === index && depth === 2 && (token === '{' || token === ',');
  }
  return keys;
}
