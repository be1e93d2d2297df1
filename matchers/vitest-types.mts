/* eslint-disable @typescript-eslint/no-empty-object-type */
/// <reference types="vitest" />
import type { FactoryMatchers } from './signatures.js';

// An ES module, because that is how Vitest's types are reached. The interface's type parameters
// differ between Vitest 4 and 5, and may be left out.
declare module 'vitest' {
  interface Assertion extends FactoryMatchers {}
}
