// Rewrites a compiled module's `require`s for its place in a bundle, line for line. An imported
// module is evaluated at the first use of one of its names, so a test file pays only for what it runs.

/** What the compiler makes of an import. Each use of it is `name.member`. */
const IMPORT = /^(?:const|var) (\w+_\d+) = ((?:__importDefault\()?require\("([^"]+)"\)\)?);$/gm;
const RELATIVE_REQUIRE = /\brequire\((['"])(\.[^'"]*)\1\)/g;
/** In a comment of a module that cannot wait: it registers something, or takes what a test may fake. */
const EARLY = /@early\b/;
/** Each record passes through these, and V8 inlines a call only through an import that is constant. */
const HOT = /^src\/(factory|strategy)\//;

const quoted = JSON.stringify;

export class Linker {
  #early = new Map();

  /** `targetOf(id, request)` gives the bundled module that a request means, if it means one. */
  constructor(targetOf) {
    this.targetOf = targetOf;
  }

  /** `start` goes before the module's `code`. */
  link(module) {
    const load = ({ id, bundle }) =>
      bundle === module.bundle ? `__load(${quoted(id)})` : `__from("${bundle}")(${quoted(id)})`;
    const deferred = new Map();
    const code = module.code
      .replace(IMPORT, (whole, name, call, request) => {
        if (!this.#canWait(module, request) || this.#isHot(module, request)) return whole;
        deferred.set(name, call.replace('require("node:', '__builtin("node:'));
        return `var ${name};`;
      })
      .replace(/(?<![\w$])(\w+_\d+)(?=\.)/g, (name) =>
        deferred.has(name) ? `(${name} ??= ${deferred.get(name)})` : name,
      )
      .replace(RELATIVE_REQUIRE, (whole, _quote, request) => {
        const target = this.targetOf(module.id, request);
        return target ? load(target) : whole;
      });
    const start = [...this.#earlyBelow(module)].map((early) => `${load(early)};`).join(' ');
    return { start, code };
  }

  /** Jest lets no file be required between tests, or after the last. */
  #canWait({ id }, request) {
    return request.startsWith('node:') || this.targetOf(id, request) !== undefined;
  }

  #isHot({ id }, request) {
    return HOT.test(id) && this.targetOf(id, request)?.id.startsWith('src/factory/');
  }

  #isEarly(module) {
    return (
      EARLY.test(module.map.sourcesContent[0]) ||
      requestsOf(module).some((request) => !this.#canWait(module, request))
    );
  }

  /** The early modules that one imports, directly or through modules that can wait. */
  #earlyBelow(module) {
    if (!this.#early.has(module)) {
      const below = requestsOf(module)
        .flatMap((request) => this.targetOf(module.id, request) ?? [])
        .flatMap((target) => (this.#isEarly(target) ? target : [...this.#earlyBelow(target)]));
      this.#early.set(module, new Set(below));
    }
    return this.#early.get(module);
  }
}

function requestsOf({ code }) {
  return [...code.matchAll(IMPORT)].map((match) => match[3]);
}
