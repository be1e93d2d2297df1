// The end of each bundle. `modules` has, by its path in dist, each module's function and where each of
// its relative `require`s leads. A module is evaluated at its first use, as a file of its own would be.
/* global modules */
const path = require('node:path');
const dist = path.join(__dirname, '..', '..');
const loaded = new Map();
const bundles = {};

function requireFor(id, links) {
  const fromHere = (name) =>
    name.startsWith('.') ? `../../${path.posix.join(id, '..', name)}` : name;
  const local = (name) => {
    const link = Object.hasOwn(links, name) && links[name];
    if (!link) return require(fromHere(name));
    const [target, bundle] = link;
    return bundle ? (bundles[bundle] ??= require(`./${bundle}.js`))(target) : load(target);
  };
  local.resolve = (name, options) => require.resolve(options ? name : fromHere(name), options);
  local.cache = require.cache;
  return local;
}

function load(id) {
  if (loaded.has(id)) return loaded.get(id).exports;
  const [links, evaluate] = modules[id];
  const own = { exports: {} };
  const file = dist + path.sep + (path.sep === '/' ? id : path.normalize(id));
  loaded.set(id, own);
  try {
    evaluate.call(own.exports, own.exports, requireFor(id, links), own, file, path.dirname(file));
  } catch (error) {
    loaded.delete(id);
    throw error;
  }
  return own.exports;
}

module.exports = load;
