// Decides whether what a driver asks for is a database of the project.
import dns from 'node:dns/promises';
import { fs, path } from '../builtins';
import { dialectNamed } from '../dialects';
import { serverAt, templateFor } from '../template/target';
import type { Target } from '../template/types';
import type { Address, ProjectDatabase } from './redirector';
import type { Wire } from './wire';

const LOOPBACK = ['127.0.0.1', '::1'];

/** The same for every path of a file, whether or not it exists. */
function realPath(file: string): string {
  try {
    return fs.realpathSync(file);
  } catch {
    const folder = path.dirname(file);
    return folder === file ? file : path.join(realPath(folder), path.basename(file));
  }
}

async function addressesOf(host: string): Promise<string[]> {
  // A path is the folder of a server's socket.
  if (/^(localhost|0\.0\.0\.0|\/.*)$/.test(host)) return LOOPBACK;
  const found = await dns.lookup(host.replace(/^\[|\]$/g, ''), { all: true }).catch(() => []);
  const addresses = found.map(({ address }) => address);
  return addresses.some((address) => LOOPBACK.includes(address)) ? LOOPBACK : addresses;
}

async function isAt(
  { target, socket }: ProjectDatabase,
  wire: Wire,
  address: Address,
  remote: string | undefined,
): Promise<boolean> {
  const [, host, port] = /^(.*):([^:]*)$/.exec(target.server)!;
  if ('path' in address) {
    const portThere = wire.portOf(address.path);
    if (portThere !== undefined && portThere !== Number(port)) return false;
    if (portThere === undefined && socket) return realPath(socket) === realPath(address.path);
    return (await addressesOf(host)) === LOOPBACK;
  }
  if (address.port !== Number(port)) return false;
  if (serverAt(address.host, port) === target.server) return true;
  return (await addressesOf(host)).includes(remote?.replace(/^::ffff:/, '') ?? '');
}

/** Those of `databases` that are on the server which a socket has reached. */
export async function onServer(
  databases: ProjectDatabase[],
  wire: Wire,
  address: Address,
  remote: string | undefined,
): Promise<ProjectDatabase[]> {
  const alike = databases.filter(({ target }) => dialectNamed(target.dialect).wire?.() === wire);
  const verdicts = await Promise.all(alike.map((known) => isAt(known, wire, address, remote)));
  return alike.filter((_known, at) => verdicts[at]);
}

/** The database that a name means, among those of one server: as configured, or by its copy. */
export function targetNamed(databases: ProjectDatabase[], name: string): Target | undefined {
  if (name === '') return undefined;
  const known = databases.find(({ target, copy }) => name === target.database || name === copy);
  if (known) return known.target;
  const forThisWorker = databases.map(({ target }) => ({ ...target, database: name }));
  return forThisWorker.find((target) => templateFor(target, databases));
}

export function targetAtPath(databases: ProjectDatabase[], file: string): Target | undefined {
  const files = databases.filter(({ target }) => target.server === '');
  const real = realPath(file);
  const isIt = (other?: string): boolean =>
    other !== undefined && path.isAbsolute(other) && realPath(other) === real;
  const known = files.find(({ target, copy }) => isIt(target.database) || isIt(copy));
  return known?.target ?? targetNamed(files, file);
}
