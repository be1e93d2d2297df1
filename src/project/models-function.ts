import { createRequire } from 'node:module';
import path from 'node:path';
import { loading } from '../orm/loading';
import { findClients } from '../orm/orms';
import { FactoryError } from '../support/factory-error';
import { clientTokensIn, databaseModulesOf, isNestModule } from './nest-module';
import type { Loader } from './session';

interface CompiledModule {
  resolve(token: unknown, context: undefined, options: { strict: false }): Promise<unknown>;
}

interface NestTesting {
  Test: {
    createTestingModule(module: { imports: unknown[] }): { compile(): Promise<CompiledModule> };
  };
}

function nestTestingFile(root: string): string {
  try {
    return createRequire(path.join(root, 'package.json')).resolve('@nestjs/testing');
  } catch {
    throw new FactoryError(
      'The "models" function returns a NestJS module, which is compiled with @nestjs/testing. ' +
        'Run `npm install --save-dev @nestjs/testing`.',
    );
  }
}

/** Calls the config's `models` function. Of a NestJS module that it returns, only the ORM is started. */
export async function callModelsFunction(
  models: () => unknown,
  root: string,
  loader: Loader,
): Promise<void> {
  const result = await models();
  if (!isNestModule(result)) return findClients(result);
  const imports = await databaseModulesOf(result);
  const { Test } = (await loader.load(nestTestingFile(root))) as NestTesting;
  loading.compilesNest = true;
  try {
    const compiled = await Test.createTestingModule({ imports }).compile();
    for (const token of clientTokensIn(imports))
      findClients(await compiled.resolve(token, undefined, { strict: false }));
  } finally {
    loading.compilesNest = false;
  }
}
