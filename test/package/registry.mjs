import { execSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';

/** A registry on loopback with the packages of a lockfile, which npm cached as it installed them. */
export async function startRegistry(lock) {
  const cache = execSync('npm config get cache', { encoding: 'utf8' }).trim();
  const tarballs = new Map();

  function describe(name, { integrity, dev: _dev, ...entry }) {
    const [algorithm, hash] = integrity.split('-');
    const parts = /(..)(..)(.*)/.exec(Buffer.from(hash, 'base64').toString('hex')).slice(1);
    const at = `${name}/-/${entry.version}.tgz`;
    tarballs.set(at, path.join(cache, '_cacache/content-v2', algorithm, ...parts));
    return { ...entry, name, dist: { integrity, tarball: `${url}/${at}` } };
  }

  const server = http.createServer((request, response) => {
    const name = decodeURIComponent(request.url.slice(1));
    response.setHeader('cache-control', 'no-store');
    if (fs.existsSync(tarballs.get(name) ?? '')) {
      return fs.createReadStream(tarballs.get(name)).pipe(response);
    }
    const versions = Object.entries(lock.packages)
      .filter(([at, entry]) => at && (entry.name ?? at.split('node_modules/').at(-1)) === name)
      .map(([, entry]) => [entry.version, describe(name, entry)]);
    response.statusCode = versions.length > 0 ? 200 : 404;
    response.end(JSON.stringify({ name, versions: Object.fromEntries(versions) }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  return { url, close: () => server.close().closeAllConnections() };
}
