#!/usr/bin/env node
import { main } from './main';

void main(process.argv.slice(2)).then((code) => {
  // Reading a runner's config may leave its watchers and workers behind.
  process.stdout.write('', () => process.exit(code));
});
