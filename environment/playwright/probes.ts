// Whether a server is up, by Playwright's rules.
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { connectAs } from '../../src/database/drivers/owner';

export async function isListening(port: number): Promise<boolean> {
  const answers = ['127.0.0.1', '::1'].map((host) =>
    connectAs('admin', async () => {
      const socket = net.connect(port, host);
      await once(socket, 'connect');
      socket.destroy();
    }),
  );
  return Promise.any(answers).then(
    () => true,
    () => false,
  );
}

interface Asking {
  ignoreHTTPSErrors?: boolean;
  signal: AbortSignal;
}

/** Gives 0 if nobody answers. */
function statusOf(url: URL, { ignoreHTTPSErrors, signal }: Asking): Promise<number> {
  const options = { agent: false, signal, rejectUnauthorized: !ignoreHTTPSErrors };
  return new Promise((resolve) => {
    (url.protocol === 'https:' ? https : http)
      .get(url, { ...options, headers: { accept: '*/*' } }, (response) => {
        resolve(response.statusCode!);
        response.destroy();
      })
      .on('error', () => resolve(0));
  });
}

export async function statusAt(address: string, asking: Asking): Promise<number> {
  const url = new URL(address);
  const status = await statusOf(url, asking);
  const hasIndex = status === 404 && url.pathname === '/';
  return hasIndex ? statusOf(new URL('index.html', url), asking) : status;
}
