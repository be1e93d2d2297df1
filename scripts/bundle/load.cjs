// The end of each bundle. `modules` has each module's function, by its path in dist.
/* global modules */
/* eslint @typescript-eslint/no-unused-vars: ["error", { varsIgnorePattern: "^__" }] -- the modules call them */
const path = require('node:path');
const dist = path.join(__dirname, '..', '..') + path.sep;
const loaded = new Map();
const bundles = {};
const builtins = {};

function __from(bundle) {
  return (bundles[bundle] ??= require(`./${bundle}.js`));
}

function __builtin(name) {
  return (builtins[name] ??= require(name));
}

function requireFor(id) {
  const fromHere = (name) =>
    name.startsWith('.') ? `../../${path.posix.join(id, '..', name)}` : name;
  const local = (name) => require(fromHere(name));
  local.resolve = (name, options) => require.resolve(options ? name : fromHere(name), options);
  local.cache = require.cache;
  return local;
}

function __load(id) {
  const known = loaded.get(id);
  if (known) return known.exports;
  const own = { exports: {} };
  const file = dist + (path.sep === '/' ? id : path.normalize(id));
  const folder = file.slice(0, file.lastIndexOf(path.sep));
  loaded.set(id, own);
  try {
    modules[id].call(own.exports, own.exports, requireFor(id), own, file, folder);
  } catch (error) {
    loaded.delete(id);
    throw error;
  }
  return own.exports;
}

module.exports = __load;
