// Packs the compiled modules into a few bundles, since a runner pays for each file again in every
// test file. Each module stays a function of its own, with its own `__dirname` and
// `require`: a bundler would rename classes and could not follow paths that are resolved at run time.
// Each file of dist remains, as a stub that leads to its module, so there is one copy of each.
import fs from 'node:fs';
import path from 'node:path';
import { init, parse } from 'cjs-module-lexer';
import { Linker } from './link.mjs';
import { joinMaps } from './source-map.mjs';

/** Frames below src count as the library's own. */
const FOLDER = 'src/bundles';

/** The first pattern that fits a module names its bundle. */
const BUNDLES = {
  // What the command and the runner's own process use, and no test file.
  tools:
    /^src\/(cli|profile\/(page|report)|project\/(prepare|run)|typing\/(render|declarations))(?!\/messages)\b/,
  // All that a child loads unless it opens a database, and that fast loading needs for itself.
  hooks:
    /^src\/(database\/outside\/(hooks|hook-state|children\/(preload|inherit))|support\/(realm-state|node-flags))\.js|^environment\/(fast-loading\/|vitest\/handover)/,
  // All that a child process of a test needs.
  database: /^src\/(database|scope|support)\//,
  library: /^(src|matchers|environment)\//,
};

/** Those that a bundle loads as it starts, since Jest lets no file be required between tests. */
const COMPANIONS = { library: ['hooks', 'database'], database: ['hooks'] };

/** Programs, and what Jest loads outside its sandbox. */
const PLAIN = /^(environment\/jest\/(?!sandbox\/|setup)|src\/cli\/bin)/;
/** Fast loading keeps no bytecode of a file that calls `import()`, or builds code that might. */
const NEEDS_OWN_FILE = /(?<![\w$.])import\(|\b(eval|Function)\(|\brequire\.main\b|^#!/;

const MAP_COMMENT = /^\/\/# sourceMappingURL=.*$/m;
const RELATIVE_IMPORT = /^import (\w+|\{[^}]*\}) from '(\.[^']*\.js)';$/gm;

const { posix } = path;
const quoted = JSON.stringify;

function bundleOf(id, code) {
  if (!id.endsWith('.js') || PLAIN.test(id) || NEEDS_OWN_FILE.test(code)) return;
  return Object.keys(BUNDLES).find((name) => BUNDLES[name].test(id));
}

function readModules(dist) {
  const modules = new Map();
  for (const name of fs.readdirSync(dist, { recursive: true }).sort()) {
    if (!/\.m?js$/.test(name)) continue;
    const [id, file] = [name.replaceAll(path.sep, '/'), path.join(dist, name)];
    const code = fs.readFileSync(file, 'utf8').replace(MAP_COMMENT, '');
    const map = JSON.parse(fs.readFileSync(`${file}.map`, 'utf8'));
    fs.rmSync(`${file}.map`);
    modules.set(id, { id, file, code, map, bundle: bundleOf(id, code) });
  }
  return modules;
}

/** The bundled module that `name` means to `from`, if it means one. */
function targetOf(modules, from, name) {
  const stem = posix.join(from, '..', name);
  const target = [stem, `${stem}.js`, `${stem}/index.js`]
    .map((id) => modules.get(id))
    .find(Boolean);
  return target?.bundle ? target : undefined;
}

function loaderOf(from, { bundle }) {
  return quoted(`./${posix.relative(posix.dirname(from), FOLDER)}/${bundle}.js`);
}

/** One other character would double the text's size in memory, and the time to read and hash it. */
function inAscii(code) {
  const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return code.replace(/[\u0080-\uffff]/g, escape);
}

function writeBundle(dist, name, modules) {
  const lines = ['const modules = {'];
  const parts = [];
  const linker = new Linker((from, request) => targetOf(modules, from, request));
  for (const module of modules.values()) {
    if (module.bundle !== name) continue;
    const { id, map } = module;
    const { start, code } = linker.link(module);
    const parameters = 'exports, require, module, __filename, __dirname';
    lines.push(`${quoted(id)}: function (${parameters}) { "use strict"; ${start}`);
    parts.push({
      code,
      map,
      line: lines.length,
      source: posix.relative(FOLDER, id).replace(/js$/, 'ts'),
    });
    lines.push(...code.split('\n'), '},');
  }
  const loader = fs.readFileSync(new URL('load.cjs', import.meta.url), 'utf8');
  const companions = (COMPANIONS[name] ?? []).map((other) => `__from(${quoted(other)});`);
  lines.push('};', loader, ...companions, `//# sourceMappingURL=${name}.js.map\n`);
  const file = path.join(dist, FOLDER, `${name}.js`);
  fs.writeFileSync(file, inAscii(lines.join('\n')));
  fs.writeFileSync(`${file}.map`, joinMaps(`${name}.js`, parts));
}

/** The last line never runs. Node and Jest read the names from it, for an ES module that imports them. */
function stubOf(module) {
  const { exports, reexports } = parse(module.code);
  const names = exports.map((name) => `${name}: _`).join(', ');
  const others = reexports.map((name) => `...require(${quoted(name)}), `).join('');
  return `"use strict";
const load = require(${loaderOf(module.id, module)});
module.exports = load(${quoted(module.id)});
0 && (module.exports = { ${others}${names} });
`;
}

/** Node parses each CommonJS file that an ES module imports, so these are required instead. */
function withDirectImports({ id, code }, modules) {
  const linked = code.replace(RELATIVE_IMPORT, (_whole, names, request) => {
    const target = targetOf(modules, id, request);
    const call = target
      ? `(${loaderOf(id, target)})(${quoted(target.id)})`
      : `(${quoted(request)})`;
    return `const ${names.replaceAll(' as ', ': ')} = __require${call};`;
  });
  return linked === code
    ? code
    : `import { createRequire as __createRequire } from 'node:module'; const __require = __createRequire(import.meta.url); ${linked}`;
}

export async function bundle(dist) {
  await init();
  const modules = readModules(dist);
  fs.mkdirSync(path.join(dist, FOLDER));
  for (const name of Object.keys(BUNDLES)) writeBundle(dist, name, modules);
  for (const module of modules.values()) {
    const plain = module.id.endsWith('.mjs') ? withDirectImports(module, modules) : module.code;
    fs.writeFileSync(module.file, module.bundle ? stubOf(module) : plain);
  }
}
