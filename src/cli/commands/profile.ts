import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { renderPage } from '../../profile/page/page';
import { readRecordings } from '../../profile/recording';
import { mergeRecordings, renderJson, type Profile } from '../../profile/report/profile';
import { renderText } from '../../profile/report/text';
import { isInside } from '../../project/root';
import { FactoryError } from '../../support/factory-error';
import type { Command } from '../command';
import { parseProfileArguments } from '../profile/arguments';
import { invocationFor, runnerCommand, runToEnd } from '../profile/runner';

const DEFAULT_FOLDER = 'factory-jest-profile';

/** Before the run, so that a wrong folder does not cost a whole suite's time. */
function prepareFolder(folder: string): void {
  try {
    const isNew = fs.mkdirSync(folder, { recursive: true }) !== undefined;
    fs.accessSync(folder, fs.constants.W_OK);
    if (isNew) fs.writeFileSync(path.join(folder, '.gitignore'), '*\n');
  } catch (error) {
    throw new FactoryError(
      `The profile cannot be written to ${folder}: ${(error as Error).message}\n` +
        'Name another folder with --out.',
    );
  }
}

function report(profile: Profile, folder: string): void {
  console.log(`\n${renderText(profile)}\n`);
  const texts = { 'profile.html': renderPage(profile), 'profile.json': renderJson(profile) };
  for (const [name, text] of Object.entries(texts)) {
    const file = path.join(folder, name);
    fs.writeFileSync(file, text);
    console.log(
      `Wrote ${isInside(process.cwd(), file) ? path.relative(process.cwd(), file) : file}`,
    );
  }
}

export const command: Command = {
  help: `Usage: factory-jest profile [options] [runner arguments]

Runs the suite once, prints where its factories spend their time, and writes profile.html and
profile.json. The exit code is the runner's.

  --out <folder>   where to write, in place of ${DEFAULT_FOLDER}/
  --runner <name>  jest, vitest or mocha, where the project has several

Every other argument, and all after --, goes to the runner.`,

  async run(args) {
    const { out, ...options } = parseProfileArguments(args);
    const invocation = invocationFor(options);
    const { facts } = invocation;
    const nodeArguments = runnerCommand(facts, options, invocation);
    const folder = path.resolve(out ?? path.join(facts.root, DEFAULT_FOLDER));
    prepareFolder(folder);
    const recordingsFolder = fs.mkdtempSync(path.join(os.tmpdir(), 'factory-jest-profile-'));
    try {
      const code = await runToEnd(invocation, nodeArguments, {
        FACTORY_JEST_PROFILE: recordingsFolder,
      });
      const recordings = readRecordings(recordingsFolder);
      if (recordings.length === 0) {
        console.error(
          '\nfactory-jest: there is no profile, because no test file ran under factory-jest. ' +
            "If tests did run, the runner's config lacks it: run `factory-jest init`.",
        );
        return code || 1;
      }
      report(mergeRecordings(recordings, { root: facts.root, passed: code === 0 }), folder);
      return code;
    } finally {
      fs.rmSync(recordingsFolder, { recursive: true, force: true, maxRetries: 3 });
    }
  },
};
