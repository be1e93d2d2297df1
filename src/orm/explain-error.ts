import { fixFor } from '../derive/refusal/fixes';
import { framesOf } from '../factory/errors/call-site';
import { chainOf } from '../factory/errors/chain';
import { row } from '../factory/errors/errors';
import { FactoryError } from '../support/factory-error';
import type { ErrorReader } from './orm';

/** The lines that belong under an error's message: the database's words, and the factory chain. */
export function explanationOf(thrown: unknown, readers: readonly ErrorReader[]): string {
  const error = thrown as Error;
  if (typeof error?.message !== 'string') return '';
  const own = readers.find((reader) => reader.isOwn(error));
  // Advice on models and factories is no use for a statement that the application wrote itself.
  const ourFix = own || chainOf(error) ? fixFor(error) : undefined;
  return (
    (own?.reasons(error) ?? '') +
    row('in', error instanceof FactoryError ? undefined : chainOf(error)) +
    row('fix', readers.map((reader) => reader.fixFor?.(error)).find(Boolean) ?? ourFix)
  );
}

/**
 * Rewrites the head of an error's stack, which is what gets printed. An ORM may give its database
 * errors the stack of another, blank error, so that they would show no message at all.
 */
export function explainError(error: unknown, readers: readonly ErrorReader[]): void {
  const explanation = explanationOf(error, readers);
  const { name, message, stack = '' } = (error ?? {}) as Error;
  if (typeof stack !== 'string') return;
  const isBlank = readers.some((reader) => reader.isOwn({ name })) && !stack.includes(message);
  if (explanation === '' && !isBlank) return;
  const head = `${name}: ${message}${explanation}`;
  Reflect.set(error as Error, 'stack', [head, ...framesOf(stack.replace(message, ''))].join('\n'));
}
