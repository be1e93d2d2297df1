// Gives Mocha the names that the suites shared with Jest and Vitest are written in.
const { format } = require('node:util');
const { expect } = require('expect');
const { matchers } = require('factory-jest/matchers');
const sinon = require('sinon');

expect.extend(matchers);

const withEach = (declare) =>
  Object.assign(declare, {
    each: (rows) => (title, fn) => {
      for (const row of rows.map((each) => (Array.isArray(each) ? each : [each]))) {
        const shown = row.slice(0, title.match(/%[a-z]/g)?.length ?? 0);
        declare(format(title, ...shown), () => fn(...row));
      }
    },
  });
const test = withEach((title, fn, timeout) => globalThis.it(title, fn).timeout(timeout ?? 60_000));
test.concurrent = test;

let clock;
const jest = {
  fn: require('jest-mock').fn,
  useFakeTimers: (options) =>
    void (clock = sinon.useFakeTimers({ now: options?.now ?? Date.now() })),
  useRealTimers: () => void (clock?.restore(), (clock = undefined)),
  advanceTimersByTime: (time) => clock.tick(time),
};

Object.assign(globalThis, {
  jest,
  expect,
  test,
  beforeAll: (fn) => globalThis.before(fn),
  afterAll: (fn) => globalThis.after(fn),
});
// Mocha defines `describe` anew for each file.
Object.defineProperty(Function.prototype, 'each', {
  configurable: true,
  get() {
    return this === globalThis.describe ? withEach((...all) => this(...all)).each : undefined;
  },
  set(value) {
    Object.defineProperty(this, 'each', { value, writable: true, configurable: true });
  },
});
