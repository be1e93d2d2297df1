// Two of Prisma's adapters keep their login in private fields, and show it only by connecting to the
// database that we have to keep them from. A debugger may read such fields.
import { real } from '../../database/work/real-timers';
import type { Values } from '../../factory/adapter';

const KEY = 'factory-jest.inspected';

interface Inspected {
  result: { objectId: string };
  privateProperties?: { name: string; value?: object }[];
}

/** By their names, with the `#`. */
export function privateFieldsOf(holder: object): Values {
  const session = new (real.process.getBuiltinModule('node:inspector').Session)();
  /** A session in its own thread answers before `post` returns. */
  function ask(method: string, parameters: object): Inspected {
    let answer: [Error | null, unknown];
    session.post(`Runtime.${method}`, parameters, (error, result) => (answer = [error, result]));
    if (answer![0]) throw answer![0];
    return answer![1] as Inspected;
  }

  // The session sees Node's own `process`, also from within a runner's sandbox.
  const shared = real.process.getBuiltinModule('node:process');
  const slot = `process[Symbol.for('${KEY}')]`;
  const fields: Values = {};
  Reflect.set(shared, Symbol.for(KEY), { holder, fields });
  session.connect();
  try {
    const { objectId } = ask('evaluate', { expression: `${slot}.holder` }).result;
    const { privateProperties = [] } = ask('getProperties', { objectId, ownProperties: true });
    for (const { name, value } of privateProperties.filter((each) => each.value)) {
      ask('callFunctionOn', {
        objectId,
        functionDeclaration: `(name, value) => void (${slot}.fields[name] = value)`,
        arguments: [{ value: name }, value],
      });
    }
    return fields;
  } finally {
    session.disconnect();
    Reflect.deleteProperty(shared, Symbol.for(KEY));
  }
}
