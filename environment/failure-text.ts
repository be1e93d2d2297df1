// Puts text into a failure, at the places that the runners' reporters read.

export interface Reported {
  name?: string;
  message?: string;
  stack?: string;
}

/**
 * A copy of `error` whose stack ends in `text`, for a runner that prints stacks. The error itself
 * may fail several tests, as that of a `beforeAll` does.
 */
export function endingIn(error: Reported, text: string): Reported {
  const { name, message = '', stack } = error;
  const texts = stack ? { message, stack: stack + text } : { message: message + text, stack };
  const own = Object.getOwnPropertyDescriptors(error);
  for (const [key, value] of Object.entries({ name, ...texts })) {
    own[key] = { enumerable: own[key]?.enumerable, value, writable: true, configurable: true };
  }
  return Object.defineProperties(
    Object.setPrototypeOf(new Error(), Object.getPrototypeOf(error)),
    own,
  );
}
