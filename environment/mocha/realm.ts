import type { Loader, Plan } from '../../src/project/session';
import { isCommonJs } from '../is-commonjs';
import { equipNodeRealm, exportsOf } from '../node-realm';
import { importFakerFor } from './faker';
import { loadAsMochaDoes } from './mocha-internals';

export function equipRealm(mocha: string, site: Plan['site'], plan?: Plan): Loader {
  const loadModule = async (file: string): Promise<unknown> => {
    await importFakerFor([file]);
    await loadAsMochaDoes(mocha, file);
    return exportsOf(file);
  };
  const loader: Loader = {
    isSync: isCommonJs,
    load: (file) => (isCommonJs(file) ? require(file) : loadModule(file)),
  };
  const workerId = Number(process.env.MOCHA_WORKER_ID ?? 0) + 1;
  equipNodeRealm({ site, plan, loader, workerId }, true);
  return loader;
}
