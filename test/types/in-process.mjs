// The compilers that are written in JavaScript spend most of a run on warming up and on parsing
// installed declarations. In this process they do both once.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const parsed = new Map();

const isInstalled = (file) => file.includes('/node_modules/');
const isForeign = (file) => /node_modules\/(?!factory-jest\/)/.test(file);

function hostFor(ts, root, options) {
  const host = ts.createCompilerHost(options);
  const parse = host.getSourceFile;
  host.getCurrentDirectory = () => root;
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  host.getSourceFile = (file, how, ...rest) => {
    if (!isInstalled(file)) return parse(file, how, ...rest);
    const key = [ts.version, file, how.languageVersion, how.impliedNodeFormat].join();
    if (!parsed.has(key)) parsed.set(key, parse(file, how, ...rest));
    return parsed.get(key);
  };
  return host;
}

/** What `tsc --pretty false` of that package would print, but for errors in others' packages. */
export function check(compiler, root, tsconfig) {
  const ts = require(compiler);
  const { options, fileNames, errors } = ts.parseJsonConfigFileContent(tsconfig, ts.sys, root);
  const host = hostFor(ts, root, options);
  const program = ts.createProgram(fileNames, options, host, undefined, errors);
  const diagnostics = program
    .getSourceFiles()
    .filter(({ fileName }) => !isForeign(fileName))
    .flatMap((file) => ts.getPreEmitDiagnostics(program, file));
  const all = ts.sortAndDeduplicateDiagnostics([...errors, ...diagnostics]);
  return ts.formatDiagnostics(all, host);
}
