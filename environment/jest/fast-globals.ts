// In a sandbox each read of a global goes through Node's C++, and loading Sequelize reads `Object` ten
// thousand times. A script's top-level `let` is found before the global object, at no cost. So the most
// read names get one, which follows the global of that name, and which the global follows.
import vm from 'node:vm';
import type { Environment } from './bridge';

const NAMES = ['Object', 'Array', 'Function', 'Math', 'RegExp', 'Number', 'Error', 'isNaN'];

type Trap = (target: object, name: string | symbol, ...rest: never[]) => boolean;
type Accessor = { get(): unknown; set(value: unknown): void };

/** Jest 30's handler of the object behind the global. Only it hears of a definition or a deletion. */
type Traps = Record<'defineProperty' | 'deleteProperty', Trap>;

let declaration: vm.Script | undefined;

function declare(context: vm.Context): Record<string | symbol, Accessor> {
  const accessors = NAMES.map((name) => `${name}: { get: () => ${name}, set(v) { ${name} = v; } }`);
  declaration ??= new vm.Script(`let { ${NAMES} } = this; ({ __proto__: null, ${accessors} })`);
  return declaration.runInContext(context);
}

export function readGlobalsFast(environment: Environment): void {
  const context = environment.getVmContext();
  const traps = (environment as { _globalProxy?: Traps })._globalProxy;
  if (!context || !traps?.defineProperty || !traps.deleteProperty) return;
  if (NAMES.some((name) => name in context)) return;
  const accessors = declare(context);
  Object.setPrototypeOf(context, Object.create(Object.getPrototypeOf(context), accessors));

  const { defineProperty, deleteProperty } = traps;
  traps.defineProperty = (target, name, ...rest) => {
    const isDone = defineProperty.call(traps, target, name, ...rest);
    accessors[name]?.set(Reflect.get(target, name));
    return isDone;
  };
  traps.deleteProperty = (target, name) => {
    const isDone = deleteProperty.call(traps, target, name);
    if (isDone) accessors[name]?.set(undefined);
    return isDone;
  };
}
