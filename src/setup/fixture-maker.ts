import { AsyncLocalStorage } from 'node:async_hooks';
import type { CallSite } from './call-site';
import { store, type StoredValue } from './fixture-value';
import { couldNotMake, SetupError } from './setup-error';

export interface FixtureDefinition {
  name: string;
  make: () => unknown;
  site: CallSite;
}

/** Makes each fixture once, and first any other that it asks for. */
export class FixtureMaker {
  private readonly made = new Map<string, Promise<StoredValue>>();
  private readonly uses = new Map<string, Set<string>>();
  private readonly asker = new AsyncLocalStorage<string>();
  private failure: Error | undefined;

  async makeAll(definitions: Iterable<FixtureDefinition>): Promise<[string, StoredValue][]> {
    try {
      const values: [string, StoredValue][] = [];
      for (const one of definitions) values.push([one.name, await this.make(one)]);
      return values;
    } finally {
      this.asker.disable();
    }
  }

  make(definition: FixtureDefinition): Promise<StoredValue> {
    const { name } = definition;
    const asker = this.asker.getStore();
    if (asker !== undefined) this.noteUse(asker, name);
    if (!this.made.has(name)) this.made.set(name, this.run(definition));
    return this.made.get(name)!;
  }

  private async run({ name, make, site }: FixtureDefinition): Promise<StoredValue> {
    this.uses.set(name, new Set());
    try {
      return store(await this.asker.run(name, make));
    } catch (error) {
      // The fixtures that wait for a failed one fail too, but the first is the one to mend.
      throw (this.failure ??= site.blame(couldNotMake(`Fixture "${name}"`, error)));
    }
  }

  private noteUse(asker: string, name: string): void {
    const back = this.path(name, asker);
    if (back) {
      throw new SetupError(`Fixtures use each other in a circle: ${[...back, name].join(' > ')}.`);
    }
    this.uses.get(asker)?.add(name);
  }

  private path(from: string, to: string): string[] | undefined {
    if (from === to) return [to];
    for (const next of this.uses.get(from) ?? []) {
      const rest = this.path(next, to);
      if (rest) return [from, ...rest];
    }
    return undefined;
  }
}
