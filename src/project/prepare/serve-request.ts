import net from 'node:net';
import { endConnections } from '../connections';
import { explainError, rewordError } from '../../orm/orms';
import { FactoryError } from '../../support/factory-error';
import type { Message } from './messages';
import { prepareProject } from './prepare-project';
import type { Workshop } from './workshop';

/** Our own errors say it all. For any other, the project's frames show where to look. */
function describeFailure(error: unknown): string {
  explainError(error);
  const { name, message, stack, cause } = Object(error) as Partial<Error>;
  if (message === undefined) return String(error);
  const reworded = rewordError(error as Error);
  if (reworded) return reworded;
  const lines = (stack ?? '').split('\n');
  const isFrame = (line: string): boolean => /^\s+at /.test(line);
  const head = lines.filter((line) => !isFrame(line)).join('\n');
  const frames = lines.filter(
    (line) => isFrame(line) && /:\d+/.test(line) && !/node_modules|node:/.test(line),
  );
  const text = [
    head.includes(message) ? head.trimEnd() : `${name}: ${message}`,
    ...frames.slice(0, 6),
  ].join('\n');
  if (!cause || error instanceof FactoryError) return text;
  return `${text}\nCaused by ${describeFailure(cause)}`;
}

/** Prepares the project and tells the process that asked for it. */
export async function serveRequest(workshop: Omit<Workshop, 'progress'>): Promise<void> {
  // Unreferenced, so that a process whose work can never finish ends instead of hanging.
  const socket = net.connect(workshop.request.address).unref();
  socket.on('error', () => socket.destroy());
  const line = (message: Message): string => `${JSON.stringify(message)}\n`;
  const progress = (label: string): void => void socket.write(line({ kind: 'progress', label }));

  let answer: Message;
  try {
    answer = { kind: 'result', value: await prepareProject({ ...workshop, progress }) };
  } catch (error) {
    answer = { kind: 'failure', text: describeFailure(error) };
  }
  await endConnections().catch(() => undefined);
  await new Promise((resolve) => socket.ref().on('close', resolve).end(line(answer)));
}
