// Reads the config's `databaseUrl`. No message has its value, which may hold a password.
import type { Config } from '../../config/config';
import { ConfigError } from '../../config/validate';
import { messageOf } from '../../database/errors';
import type { NamedDatabase } from '../../database/client-login';
import { step } from '../../database/template/failed-step';
import { databaseAtUrl } from '../../database/url';

const invalid = (fault: string): ConfigError =>
  new ConfigError(`In factory-jest.config, "databaseUrl" ${fault}`);

function parse(url: string, root: string): NamedDatabase {
  try {
    return databaseAtUrl(url, root);
  } catch (error) {
    throw invalid(`cannot be read. ${messageOf(error)}`);
  }
}

function databaseOf(url: unknown, root: string): NamedDatabase {
  if (url === undefined || url === null || url === '') {
    throw invalid(
      'has no value. If it comes from a variable, set that. If a .env file sets it, load that ' +
        "first: at the top of the config, or in one of the runner's setup files.",
    );
  }
  if (typeof url !== 'string') {
    throw invalid(
      "must be a URL or SQLite's path, a list of them, or a function that gives either.",
    );
  }
  return parse(url, root);
}

export async function readDatabaseUrls(config: Config, root: string): Promise<NamedDatabase[]> {
  // A variable that is not set must not pass for a setting that was left out.
  if (!('databaseUrl' in config)) return [];
  const { databaseUrl: given } = config;
  const urls =
    typeof given === 'function' ? await step('The `databaseUrl` function', given) : given;
  return [urls].flat().map((url) => databaseOf(url, root));
}
