// Whatever listens on a server's configured port is the developer's own, on the configured database.
import net from 'node:net';
import { currentOwner } from '../../src/database/drivers/owner';
import { addressOf } from '../../src/database/outside/hooks';
import { FactoryError } from '../../src/support/factory-error';

/** The names of this machine under which the servers are reached, and their ports in the config. */
export interface Configured {
  hosts: string[];
  ports: number[];
}

export function isOneOf(hosts: string[], host: string): boolean {
  return hosts.includes(host) || hosts.includes(`[${host}]`) || host.endsWith('.localhost');
}

export function hardCoded(address: string): FactoryError {
  return new FactoryError(
    `factory-jest refused a connection to ${address}, where only a server with the configured ` +
      "database could answer. Each worker's servers have other ports. Use a relative URL, or take " +
      "the address from `baseURL`, from a variable, or from the server's `env` in the config.",
  );
}

let configured: Configured | undefined;

/** Refuses this process's connections to them. */
export function keepOffPorts(given: Configured): void {
  const isHooked = configured !== undefined;
  configured = given;
  if (isHooked) return;
  const connect = net.Socket.prototype.connect as (...args: unknown[]) => net.Socket;
  net.Socket.prototype.connect = function (this: net.Socket, ...args: unknown[]) {
    const address = addressOf(args);
    const { hosts, ports } = configured!;
    const isRefused =
      'port' in address && ports.includes(address.port) && isOneOf(hosts, address.host);
    if (!isRefused || currentOwner()) return connect.apply(this, args);
    setImmediate(() => this.destroy(hardCoded(`${address.host}:${address.port}`)));
    return Object.assign(this, { connecting: true });
  };
}
