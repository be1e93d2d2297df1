// The other tests are administrators on their servers. Most users are not.
import { documentedAccount } from '../support/account.mjs';
import { serversAndDrivers } from '../support/dialects.mjs';
import { project, runners } from '../support/project.mjs';
import { behaviour, forRunner, models, sampleApp } from '../support/sample-app.mjs';
import { configuredFor, databasesOn, dropDatabase } from '../templates/stage.mjs';

// A server's rights do not depend on the runner, so the runners take turns.
const launches = serversAndDrivers.map((server, at) => ({ ...server, runner: runners[at % 2] }));

describe.skipIf(launches.length === 0)('with only the documented rights', () => {
  test.each(launches)('the main job runs on $name, under $runner', async (server) => {
    const { runner } = server;
    const account = await documentedAccount(server);
    const app = project(runner, {});
    const configured = configuredFor(server, app.root);
    const made = async () =>
      (await databasesOn(server)).filter((name) => name.endsWith(configured.name));
    onTestFinished(async () => {
      for (const name of await made()) await dropDatabase(server, name);
    });
    const options = JSON.stringify({ ...configured.options, ...account });
    app.write(
      forRunner(runner, {
        ...sampleApp,
        'src/models.js': models.replace(/dialect: 'sqlite', storage: '.*?'/, `...${options}`),
        'test/one.test.js': behaviour.source,
        'test/two.test.js': behaviour.source,
      }),
    );
    const run = await app.run(['--maxWorkers=1', '--testTimeout=60000']);

    expect(Object.keys(run.failures), run.output).toEqual(behaviour.failed);
    expect(run).toMatchObject({ code: 1, passed: 2 * behaviour.passed, failed: 6 });
    expect(run.output).not.toMatch(/denied|did not exit|failed to exit|close timed out|Unhandled/);
    expect(await made()).toEqual([expect.stringMatching(/^factory_jest_t_/)]);
  });
});
