import { decode, encode } from '@jridgewell/sourcemap-codec';

/** Closing brackets, where no stack frame can point. */
const IDLE = /^\s*[})\];,]*$/;

/**
 * Joins the modules' source maps. Each part has its `code`, `map` and `source`, and the `line` at
 * which it starts. Only the start of each line is mapped, because Jest 29 parses the map in each test
 * file that reads a stack.
 */
export function joinMaps(file, parts) {
  const lines = [];
  parts.forEach(({ code, map, line }, index) => {
    const texts = code.split('\n');
    while (lines.length < line) lines.push([]);
    decode(map.mappings).forEach(([first], at) => {
      const isMapped = first?.length > 1 && !IDLE.test(texts[at]);
      lines.push(isMapped ? [[0, index, first[2], first[3]]] : []);
    });
  });
  return JSON.stringify({
    version: 3,
    file,
    sources: parts.map(({ source }) => source),
    sourcesContent: parts.map(({ map }) => map.sourcesContent[0]),
    names: [],
    mappings: encode(lines),
  });
}
