import fs from 'node:fs';
import path from 'node:path';
import type { TestProject } from 'vitest/node' with { 'resolution-mode': 'import' };
import type { Launcher } from '../../src/project/run/launcher';
import { loadingOptions } from './command-line';
import { HANDOVER } from './handover';

export interface VitestPayload {
  root: string;
  configFile: string | undefined;
  mode: string;
  project: string;
  /** The command line's options, for `parseOptions`. */
  options: string;
  /** What the project's own global setups provided. They are not run again. */
  provided: Record<string, unknown>;
}

export function vitestLauncher(project: TestProject): Launcher {
  const { vitest, config, vite } = project;
  const provided: Record<string, unknown> = {
    ...project.getProvidedContext(),
    [HANDOVER]: undefined,
  };
  const { configFile, mode } = vitest.vite.config;
  const options = loadingOptions(vitest);
  const payload: VitestPayload = {
    root: vitest.config.root,
    configFile,
    mode,
    project: project.name,
    options,
    provided,
  };
  const configFiles = [configFile, vite.config.configFile, ...vite.config.configFileDependencies];
  const configTexts = configFiles.map(
    (file) => file && fs.existsSync(file) && fs.readFileSync(file, 'utf8'),
  );
  return {
    name: `vitest ${project.name}`,
    rootDir: path.resolve(config.root),
    settings: JSON.stringify([configTexts, mode, options, config.env, config.setupFiles, provided]),
    script: path.join(__dirname, 'preparing-process.mjs'),
    payload,
    cache: (vitest.config.cache as unknown) !== false,
  };
}
