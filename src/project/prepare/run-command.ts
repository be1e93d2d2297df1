// Runs the project's own command on the template.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { FactoryError } from '../../support/factory-error';
import { filesNamedBy } from '../survey';
import type { Command } from '../../config/config';

const LONGEST_OUTPUT = 8_000;

/** As `npm run` has it: the programs of each node_modules from the root upwards. */
function binFolders(folder: string): string[] {
  const own = path.join(folder, 'node_modules', '.bin');
  return folder === path.dirname(folder) ? [own] : [own, ...binFolders(path.dirname(folder))];
}

/** Any variable that names the configured database is changed too, as it is for every child. */
export function variablesFor(location: string): NodeJS.ProcessEnv {
  const given = process.env.DATABASE_URL ?? '';
  if (path.isAbsolute(location))
    return { DATABASE_URL: (/^(sqlite3?|file):/.exec(given)?.[0] ?? '') + location };
  const url = new URL(location);
  const host = url.searchParams.get('host') ?? url.hostname.replace(/^\[|\]$/g, '');
  // Options such as `sslmode` still hold on the same server.
  if (URL.canParse(given) && new URL(given).hostname === url.hostname)
    url.search ||= new URL(given).search;
  if (url.protocol !== 'postgres:') return { DATABASE_URL: url.href };
  return {
    DATABASE_URL: url.href,
    PGHOST: host,
    PGPORT: url.port,
    PGDATABASE: url.pathname.slice(1),
    ...(url.username && { PGUSER: decodeURIComponent(url.username) }),
    ...(url.password && { PGPASSWORD: decodeURIComponent(url.password) }),
  };
}

/** `location` is the template's URL or path. Resolves to what the command printed. */
export async function runCommand(
  { command, watch }: Command,
  root: string,
  location: string,
): Promise<string> {
  // To read them here makes them inputs of the cache.
  for (const file of watch === undefined ? [] : filesNamedBy(root, watch, 'watch'))
    fs.readFileSync(file);
  const pathName = Object.keys(process.env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  const child = spawn(command, {
    cwd: root,
    shell: true,
    stdio: ['ignore', 'pipe', 'pipe'],
    env: {
      ...process.env,
      ...variablesFor(location),
      [pathName]: [...binFolders(root), process.env[pathName]].join(path.delimiter),
    },
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      output = (output + text).slice(-LONGEST_OUTPUT);
    });
  }
  const [code, signal] = await once(child, 'close');
  if (code === 0) return output.trim();
  throw new FactoryError(
    `The command \`${command}\` ended with ${signal ?? `status ${code}`}.\n\n${output.trim()}`,
  );
}
