import fs from 'node:fs';
import path from 'node:path';

/** The file in which fast loading has kept a package's bytecode, if it has. */
export function bytecodeOf(app, name) {
  const folder = app.at('node_modules/.cache/factory-jest');
  const inPackage = path.join('node_modules', name, path.sep);
  // V8 writes a path that is not Latin-1 in UTF-16.
  const holds = (bytes) => ['latin1', 'utf16le'].some((as) => bytes.includes(inPackage, 0, as));
  return fs
    .readdirSync(folder, { recursive: true })
    .filter((file) => /bytecode-/.test(file))
    .map((file) => path.join(folder, file))
    .find((file) => holds(fs.readFileSync(file)));
}
