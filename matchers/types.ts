/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-namespace, @typescript-eslint/triple-slash-reference */
/// <reference types="expect" />
/// <reference path="./vitest-types.mts" preserve="true" />
import type { FactoryMatchers } from './signatures';

export type { FactoryMatchers };

// No runner is imported (the compiler drops a reference without `preserve` from what it emits),
// so each augmentation is inert in a project that lacks its runner.

// For @types/jest.
declare global {
  namespace jest {
    interface Matchers<R, T = {}> extends FactoryMatchers<R> {
      readonly '~subject'?: T;
    }
  }
}

// For @jest/globals.
declare module 'expect' {
  interface Matchers<R extends void | Promise<void>, T = unknown> extends FactoryMatchers<R> {
    readonly '~subject'?: T;
  }
}

// For Chai, where Mocha's types are loaded. Vitest builds on Chai's, and has its own augmentation.
type ForChai = typeof globalThis extends { suiteSetup: unknown } ? FactoryMatchers : {};
declare global {
  namespace Chai {
    interface Assertion extends ForChai {}
  }
}
