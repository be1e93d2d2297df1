import type { ProjectConfig } from '../../../environment/jest/bridge';
import { jestDriver } from '../../../environment/jest/driver';
import { resolveJestModule } from '../../../environment/jest/jest-modules';
import { isInside } from '../../project/root';
import { FactoryError } from '../../support/factory-error';
import type { PackageFacts } from '../package-facts';
import type { Suite } from './suite';

const VM_MODULES = '--experimental-vm-modules';

export async function jestSuites(
  { root, json }: PackageFacts,
  configFile?: string,
): Promise<Suite[]> {
  if (json.scripts?.test?.includes(VM_MODULES) || json.type === 'module')
    process.execArgv.push(VM_MODULES);
  const { readConfigs } = require(resolveJestModule('jest-config', root));
  const { globsToMatcher } = require(resolveJestModule('jest-util', root));
  const argv = { $0: 'jest', _: [], ...(configFile && { config: configFile }) };
  const { configs } = (await readConfigs(argv, [root]).catch((error: Error) => {
    throw new FactoryError(`Jest cannot read its config.\n\n${error.message}`);
  })) as { configs: ProjectConfig[] };

  return configs
    .filter((config) =>
      config.setupFilesAfterEnv.some((file) =>
        /factory-jest|environment[\\/]jest[\\/]setup/.test(file),
      ),
    )
    .map((config) => ({
      driver: jestDriver(config),
      wouldRun: (file) =>
        config.roots.some((folder) => isInside(folder, file)) &&
        (config.testRegex.some((pattern) => new RegExp(pattern).test(file)) ||
          (config.testMatch.length > 0 &&
            globsToMatcher(config.testMatch)(file.replaceAll('\\', '/')))),
    }));
}
