// V8 is tuned for one realm that lasts, and a runner has a new one for each test file. Bytecode fits
// only the flags that it was made under, so these are set before any is read.
import v8 from 'node:v8';

/**
 * Optimised code ends with its realm, mostly before it has paid for itself, so code has to run
 * fifteen times as long to get it. Later Nodes lack the flag, and gain nothing from its successor.
 */
export function optimiseLater(): void {
  if (process.versions.node.startsWith('20.')) v8.setFlagsFromString('--interrupt-budget=1000000');
}

/**
 * V8 keeps an ended file's realm for two more full collections, and lets the heap grow fourfold
 * between two, so a long run in one process takes gigabytes.
 */
export function dropRealmsSooner(): void {
  v8.setFlagsFromString('--retain-maps-for-n-gc=0 --heap-growing-percent=100');
}
