import { once } from 'node:events';
import net from 'node:net';
import { onTestFinished } from 'vitest';

/** A loopback port that serves each connection with `serve` until the test ends. */
export async function listening(serve) {
  const sockets = [];
  const server = net.createServer((socket) => {
    sockets.push(socket.on('error', () => {}));
    serve(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return server.address().port;
}

export async function closedPort() {
  const server = net.createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

function postgresMessage(type, body) {
  const header = Buffer.from(`${type}0000`);
  header.writeInt32BE(body.length + 4, 1);
  return Buffer.concat([header, body]);
}

/** Asks for a password and refuses it, even repeating it. A test server may well trust loopback. */
export function refusePostgresPassword(socket) {
  socket.once('data', () => {
    socket.write(postgresMessage('R', Buffer.from([0, 0, 0, 3])));
    socket.once('data', (answer) => {
      const words = `password authentication failed (${answer.subarray(5, -1)})`;
      socket.end(postgresMessage('E', Buffer.from(`SFATAL\0C28P01\0M${words}\0\0`)));
    });
  });
}
