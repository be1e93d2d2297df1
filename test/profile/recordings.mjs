// What workers hand over, written by hand.
import path from 'node:path';
import { mergeRecordings } from '../../src/profile/report/profile.ts';

const root = path.resolve('app');
const empty = { time: 0, factoryTime: 0, rows: 0, queries: 0, usedRows: false };

export function cascade(factory, count, ownTime, children = [], more = {}) {
  return {
    factory,
    strategy: 'create',
    traits: [],
    count,
    rows: count,
    ownTime,
    children,
    ...more,
  };
}

export function call(label, time = 1, rows = 1) {
  return { fingerprint: label, label, rows, time };
}

export function aTest(name, more = {}) {
  return { kind: 'test', name, ...empty, calls: [], children: [], ...more };
}

export function block(name, children, more = {}) {
  return { ...aTest(name, more), kind: 'block', children };
}

export function recording(name, children, cascades = [], { time = 0, testTime = 0 } = {}) {
  const file = path.join(root, name);
  const topLevel = block(file, children, { time: testTime });
  return { file: { ...block(file, [topLevel], { time }), kind: 'file' }, cascades };
}

export function profileOf(recordings, passed = true) {
  return mergeRecordings(recordings, { root, passed });
}

export const hostileNames = [
  '</script><script>window.owned = 1</script>',
  '<img src=x onerror="window.owned = 1">',
  '" onmouseover="window.owned = 1" x="',
  "' onfocus='window.owned = 1' autofocus x='",
  '</style></table></div><!-- &amp; &lt; ${1 + 1} $& $`',
  '__proto__',
  'constructor',
  'ünï 漢字 🧪',
  'W'.repeat(5000),
];

/** Each name is a factory's, a trait's, a call's, a block's and a test's. With `whole`, all else too. */
export function hostileProfile(names, { whole = false } = {}) {
  return profileOf(
    names.map((name, index) => {
      const wentReal = whole ? { reason: name, cost: 1 } : undefined;
      const test = aTest(name, { rows: 2, factoryTime: 5, calls: [call(name)], wentReal });
      const cascades = [cascade(name, 2, 5, [], { traits: [name], strategy: name })];
      const timed = (name) => (whole ? [{ name, count: 2, time: 5 }] : []);
      return {
        ...recording(`<b>${index}.test.js`, [block(name, [test, test])], cascades, { testTime: 9 }),
        timings: {
          packages: timed(name),
          statements: timed(name),
          hooks: timed(`${name}.afterSave`),
          undoing: timed('rows'),
          resets: timed(name),
        },
      };
    }),
  );
}
