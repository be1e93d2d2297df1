// The versions that the layouts need beside the repository's own. `npm test` installs them.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const folder = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const toolchains = { older: folder('toolchains/older'), newer: folder('toolchains/newer') };

/** The folder of an installed package: the toolchain's, else the repository's, else the newer one's. */
export function locate(name, toolchain) {
  const found = [toolchains[toolchain], folder('../..'), toolchains.newer]
    .filter(Boolean)
    .map((owner) => path.join(owner, 'node_modules', name))
    .find((candidate) => fs.existsSync(candidate));
  if (!found) throw new Error(`No toolchain has ${name}. \`npm test\` installs them.`);
  return found;
}

/** A Node that Vitest 5 supports: this one, or else the toolchain's binary for this platform. */
export function nodeForVitest5() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major >= 24 || (major === 22 && minor >= 12)) return process.execPath;
  const manifest = JSON.parse(fs.readFileSync(path.join(toolchains.newer, 'package.json'), 'utf8'));
  const binary = process.platform === 'win32' ? 'node.exe' : 'node';
  // The packages hold glibc builds, and npm installs them under musl too.
  if (process.platform === 'linux' && !process.report.getReport().header.glibcVersionRuntime)
    return;
  return Object.keys(manifest.optionalDependencies)
    .map((name) => path.join(toolchains.newer, 'node_modules', name, 'bin', binary))
    .find((file) => fs.existsSync(file));
}
