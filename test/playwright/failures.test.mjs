import { once } from 'node:events';
import http from 'node:http';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { application, config, freePort, isRunning, spec, webServer } from './application.mjs';

const freePorts = (count) => Promise.all(Array.from({ length: count }, freePort));

describe('a server that fails', () => {
  let [app, run, ports] = [];
  const reached = [];

  // Each case is a project with a server of its own.
  beforeAll(async () => {
    ports = await freePorts(7);
    const running = http.createServer((request, response) => {
      reached.push(request.url);
      response.end('[]');
    });
    await once(running.listen(ports[0], '127.0.0.1'), 'listening');
    const servers = {
      good: webServer(ports[0]),
      crashing: webServer(ports[1], `command: 'echo no such module >&2; exit 2'`),
      fixed: webServer(ports[2], `command: 'node fixed.js'`),
      other: webServer(ports[3], `command: 'NOTES_URL=sqlite:other.db node server.cjs'`),
      perl: webServer(ports[4], `url: undefined, port: ${ports[4]}, command: 'perl listen.pl'`),
      silent: webServer(ports[5], `command: 'echo compiling; sleep 100', timeout: 1000`),
    };
    const projects = Object.entries(servers).map(
      ([name, server], at) => `{ name: '${name}', testMatch: '${name}*.js', webServer: ${server},
        use: { baseURL: 'http://127.0.0.1:${ports[at]}' } }`,
    );
    const empty = Object.keys(servers).map((name) => [
      `e2e/${name}.js`,
      spec(`test('${name}', () => {});`),
    ]);
    app = application({
      'playwright.config.js': config(`workers: 2, projects: [${projects}]`),
      'fixed.js': `process.env.FIXED = ${ports[2]}; require('./server.cjs');`,
      'listen.pl': `use IO::Socket::INET; $| = 1; print "perl here\\n";
        my $socket = IO::Socket::INET->new(LocalAddr => "127.0.0.1:$ENV{PORT}", Listen => 9); sleep 100;`,
      ...Object.fromEntries(empty),
      'e2e/good.js': spec(`
test('hard-coded', async ({ request }) => {
  await expect(request.get('http://127.0.0.1:${ports[0]}/add?x')).rejects.toThrow('Use a relative URL');
  expect(await titles(request)).toEqual(['boot']);
});
test('exits', async ({ create, request }) => {
  await create('note');
  await request.get('/add?secret');
  await request.get('/exit').catch(() => {});
});
test('after the exit', async ({ request }) => expect(await titles(request)).toEqual(['boot']));`),
      'e2e/good-import.js': `require('@playwright/test').test('plain import', () => {});`,
    });
    run = await app.run().finally(() => running.close());
  });

  test('fails its tests, and no others', () => {
    expect(Object.keys(run.failures).sort(), run.output).toEqual(
      ['crashing', 'exits', 'fixed', 'other', 'perl', 'plain import', 'silent'].sort(),
    );
    expect([run.passed, run.errors]).toEqual([2, '']);
  });

  test.each([
    ['crashing', /exited with status 2 before it was ready[^]*no such module/],
    ['exits', /exited with status 3 while the tests were running[^]*out of luck/],
    ['fixed', /ignores PORT.*listen on `process.env.PORT`/],
    ['other', /was kept from ".*other.db": the tests have .*notes.db.*server's `env`/],
    ['perl', /is not a Node process.*`shared`[^]*perl here/],
    ['silent', /was not ready within 1000 ms.*`timeout`[^]*compiling/],
    ['plain import', /good-import.js has its `test` from[^]*from 'factory-jest\/playwright'/],
  ])('%s: says why, with the fix', (title, message) => {
    expect(run.failures[title]).toMatch(message);
  });

  test('leaves the records and the statements in the report, without their values', () => {
    const { attachments } = run.tests.find(({ title }) => title === 'exits');
    const text = (wanted) =>
      Buffer.from(attachments.find(({ name }) => name === wanted).body, 'base64').toString();
    expect(text('records and statements')).toContain('Records made: note #2');
    expect(text("server's last statements").match(/INSERT INTO `Notes`/g)).toHaveLength(1);
    expect(text("server's last statements")).not.toContain('secret');
    expect(text("server's output")).toBe('out of luck');
  });

  test('leaves nothing running, and reaches no database or server of the developer', () => {
    expect(app.pids().filter(isRunning)).toEqual([]);
    expect([app.exists('notes.db'), app.exists('other.db'), app.copies()]).toEqual([
      false,
      false,
      [],
    ]);
    expect(reached).toEqual([]);
  });
});

test('a mistake stops the run before any test', async () => {
  const [port] = await freePorts(1);
  const app = application({ 'e2e/a.spec.js': spec(`test('runs', () => {});`) });
  const errorsOf = async (settings, options) => {
    app.write({ 'playwright.config.js': config(settings, options) });
    const { code, passed, output } = await app.run();
    expect([code, passed], output).toEqual([1, 0]);
    return output;
  };
  const named = `webServer: ${webServer(port, "name: 'api'")}`;

  expect(await errorsOf(`use: { baseURL: 'http://127.0.0.1:${port}' }`)).toContain(
    `webServer: { command: 'npm start', url: 'http://127.0.0.1:${port}' }`,
  );
  expect(await errorsOf(named, "{ shared: ['ap'] }")).toContain('Did you mean "api"?');
  expect(
    await errorsOf(
      `webServer: ${webServer(port, `name: 'api', env: { PORT: '${port}' }`)}`,
      "{ shared: ['api'] }",
    ),
  ).toContain("A shared server opened the project's database");
  app.write({
    'factories/notes.cjs': app.read('factories/notes.cjs').replace(/title: .*\)(?= })/, ''),
  });
  expect(await errorsOf(named)).toMatch(/1 of 1 factories[^]*Note.title cannot be null/);
  expect(app.exists('notes.db')).toBe(false);
});

test.skipIf(process.platform === 'win32')(
  'no server outlives a killed worker or Ctrl-C',
  async () => {
    const [port] = await freePorts(1);
    const app = application({
      'playwright.config.js': config(`workers: 1, use: { baseURL: 'http://127.0.0.1:${port}' },
      webServer: ${webServer(port, "command: 'node server.cjs; true'")}`),
      'e2e/a.spec.js': spec(`
test('is killed', async ({ request }) => {
  await request.get('/add?lost');
  process.kill(process.pid, 'SIGKILL');
});
test('is interrupted', async ({ request }) => {
  expect(await titles(request)).toEqual(['boot']);
  require('node:fs').writeFileSync('waiting', '');
  await new Promise(() => {});
});`),
    });
    const running = app.run([], { detached: true });
    onTestFinished(() => void running.child.kill());
    await vi.waitUntil(() => app.exists('waiting'), 160_000);
    await vi.waitFor(() => expect(app.pids().map(isRunning)).toEqual([false, true]), 10_000);

    process.kill(-running.child.pid, 'SIGINT');

    expect((await running).code).toBe(130);
    expect([app.pids().filter(isRunning), app.copies()]).toEqual([[], []]);
  },
);
