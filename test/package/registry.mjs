import { once } from 'node:events';
import http from 'node:http';

/**
 * A registry on loopback that knows the packages of a lockfile. It has no tarballs: npm finds
 * those in its cache, by their hashes.
 */
export async function startRegistry(lock) {
  const server = http.createServer((request, response) => {
    const name = decodeURIComponent(request.url.slice(1));
    const versions = Object.entries(lock.packages)
      .filter(([at, entry]) => (entry.name ?? at.split('node_modules/').at(-1)) === name && at)
      .map(([, { integrity, dev: _dev, ...entry }]) => [
        entry.version,
        { ...entry, name, dist: { integrity, tarball: `${url}/${name}/-/${entry.version}.tgz` } },
      ]);
    response.writeHead(versions.length > 0 ? 200 : 404, { 'cache-control': 'no-store' });
    response.end(JSON.stringify({ name, versions: Object.fromEntries(versions) }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  return { url, close: () => server.close().closeAllConnections() };
}
