// ts-jest, told about the generated declarations, so that the globals compile whatever the
// tsconfig includes. It has no option for an extra file, hence the protected method.
import type { ProjectConfig } from './bridge';
import { planOfRun } from './handover';

const METHODS = ['process', 'processAsync', 'getCacheKey', 'getCacheKeyAsync'] as const;

type Transformer = Record<(typeof METHODS)[number], (...args: unknown[]) => unknown>;

interface TsJest extends Transformer {
  _createConfigSet(config: ProjectConfig): { parsedTsConfig: { fileNames: string[] } };
}

function loadTsJest(options?: object): Transformer {
  const { TsJestTransformer } = require(
    require.resolve('ts-jest', { paths: [process.cwd(), __dirname] }),
  );
  const transformer = new TsJestTransformer({ useESM: true, ...options }) as TsJest;
  const createConfigSet = transformer._createConfigSet.bind(transformer);
  transformer._createConfigSet = (config) => {
    const configSet = createConfigSet(config);
    const globals = require.resolve('../globals').replace(/\.js$/, '.d.ts');
    configSet.parsedTsConfig.fileNames.push(planOfRun(config)?.typesFile ?? globals);
    return configSet;
  };
  return transformer;
}

/** Jest loads each transformer as it starts. TypeScript itself waits for the first file. */
function createTransformer(options?: object): Transformer {
  let tsJest: Transformer | undefined;
  const methods = METHODS.map((name) => [
    name,
    (...args: unknown[]) => (tsJest ??= loadTsJest(options))[name](...args),
  ]);
  return Object.fromEntries(methods);
}

export = { createTransformer };
