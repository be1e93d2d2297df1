import { realNow, SharedClock, Stopwatch } from '../../src/profile/record/clock.ts';

let now;
let clock;
beforeEach(() => {
  now = 100;
  clock = new SharedClock(() => now);
});

test('a stopwatch waits while one that it started runs', () => {
  const post = new Stopwatch(clock);
  now += 1;
  const user = new Stopwatch(clock, post);
  now += 10;
  user.stop();
  now += 2;
  post.stop();
  expect([post.time, user.time]).toEqual([3, 10]);
});

test('stopwatches that run together share the time', () => {
  const [first, second] = [new Stopwatch(clock), new Stopwatch(clock)];
  now += 10;
  first.stop();
  now += 4;
  second.stop();
  expect([first.time, second.time]).toEqual([5, 9]);
});

test('one that outlives its parent does not start the parent again', () => {
  const parent = new Stopwatch(clock);
  new Stopwatch(clock, parent).stop();
  const child = new Stopwatch(clock, parent);
  parent.stop();
  now += 5;
  child.stop();
  const later = new Stopwatch(clock);
  now += 8;
  later.stop();
  expect([parent.time, child.time, later.time]).toEqual([0, 5, 8]);
});

test("skipped time is nobody's", () => {
  const first = new Stopwatch(clock);
  now += 300;
  clock.skip();
  now += 2;
  first.stop();
  expect(first.time).toBe(2);
});

test('fake timers do not move real time', () => {
  vi.useFakeTimers({ toFake: ['Date', 'hrtime', 'performance'] });
  onTestFinished(() => vi.useRealTimers());
  const start = realNow();
  vi.advanceTimersByTime(86_400_000);
  expect(realNow() - start).toBeGreaterThan(0);
  expect(realNow() - start).toBeLessThan(86_400_000);
});
