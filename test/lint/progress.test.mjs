import { startProgress } from '../../src/project/run/progress';

beforeEach(() => vi.useFakeTimers());
afterEach(() => (vi.useRealTimers(), vi.unstubAllEnvs()));

function written({ isTTY, CI = '', TERM = 'xterm', seconds, label = 'linting user' }) {
  vi.stubEnv('CI', CI);
  vi.stubEnv('TERM', TERM);
  const chunks = [];
  const progress = startProgress({ isTTY, columns: 40, write: (chunk) => chunks.push(chunk) });
  progress.show(label);
  vi.advanceTimersByTime(seconds * 1000);
  progress.end();
  vi.advanceTimersByTime(60_000);
  return chunks;
}

test('a terminal gets one line, which is rewritten and then cleared', () => {
  expect(written({ isTTY: true, seconds: 2 }).slice(-2)).toEqual([
    '\r\x1b[Kfactory-jest: linting user (2 s)',
    '\r\x1b[K',
  ]);
});

test('the line fits the terminal, and a name cannot move the cursor', () => {
  const [first] = written({ isTTY: true, seconds: 1, label: `a\n\x1b${'b'.repeat(99)}` });
  expect(first).toBe(`\r\x1b[Kfactory-jest: a  ${'b'.repeat(22)}`);
});

test.each([{ isTTY: false }, { isTTY: true, CI: 'true' }, { isTTY: true, TERM: 'dumb' }])(
  'with %j there is a plain line every ten seconds',
  (place) => {
    expect(written({ ...place, seconds: 25 })).toEqual([
      'factory-jest: linting user (10 s)\n',
      'factory-jest: linting user (20 s)\n',
    ]);
  },
);

test('a short wait shows nothing', () => {
  expect(written({ isTTY: true, seconds: 0.9 })).toEqual([]);
});
