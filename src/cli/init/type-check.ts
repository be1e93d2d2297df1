import path from 'node:path';
import type * as TypeScript from 'typescript';
import { findUp } from '../../project/root';
import { isInstalled } from '../package-facts';

/**
 * What the project's `tsc` would say of one file. Vitest, SWC and Babel check no types, and ts-jest
 * is told of the declarations whatever the tsconfig includes.
 */
export function typeErrorsIn(file: string): string | undefined {
  const folder = findUp(path.dirname(file), ['tsconfig.json']);
  if (!folder || !/ts$/.test(file) || !isInstalled(folder, 'typescript')) return undefined;
  const ts = require(require.resolve('typescript', { paths: [folder] })) as typeof TypeScript;
  // TypeScript 7 is a program only.
  if (!ts.createProgram) return undefined;
  const config = ts.getParsedCommandLineOfConfigFile(
    path.join(folder, 'tsconfig.json'),
    undefined,
    {
      ...ts.sys,
      onUnRecoverableConfigFileDiagnostic() {},
    },
  );
  const name = file.replaceAll('\\', '/');
  if (!config?.fileNames.includes(name)) return undefined;
  const program = ts.createProgram(
    [name, ...config.fileNames.filter((each) => /\.d\.[cm]?ts$/.test(each))],
    config.options,
  );
  const errors = program.getSemanticDiagnostics(program.getSourceFile(name));
  return ts.formatDiagnostics(errors, ts.createCompilerHost(config.options)).trim() || undefined;
}
