import path from 'node:path';
import type { Launcher } from '../../src/project/run/launcher';
import type { Options } from './mocha-internals';
import { nodeEnvOfTests } from './test-files';

export interface MochaPayload {
  /** Mocha's own folder. */
  mocha: string;
  require: string[];
  file: string[];
  ui: string | undefined;
  nodeEnv: string | undefined;
}

/** How to load the project in the working folder, as that Mocha with those options would. */
export function mochaLauncher(mocha: string, options: Options): Launcher {
  const rootDir = process.cwd();
  const { require = [], file = [], ui } = options;
  const nodeEnv = nodeEnvOfTests(options, rootDir);
  const payload: MochaPayload = { mocha, require, file, ui, nodeEnv };
  return {
    name: 'mocha',
    rootDir,
    settings: JSON.stringify(payload),
    script: path.join(__dirname, 'preparing-process.js'),
    payload,
    cache: true,
  };
}
