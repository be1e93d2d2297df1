// The one reach into Faker: where an instance keeps its `Randomizer`, which is a public interface.
// Its public `seed` would have to be called on some 75 locale instances at each change of scope,
// and cannot tell that the project has called it. test/debug/faker.test.mjs holds this for each
// supported version. An instance whose randomizer is not found is left alone.

export interface Randomizer {
  next(): number;
  seed(seed: number | number[]): void;
}

interface Instance {
  _randomizer?: Randomizer;
  /** From the middle of version 10 on. */
  fakerCore?: { randomizer?: Randomizer };
}

/** The randomizers of the instances that one of Faker's entry points exports. */
export function randomizersOf(exports: unknown): Randomizer[] {
  return Object.values(Object(exports) as Record<string, Instance | undefined>)
    .map((instance) => instance?.fakerCore?.randomizer ?? instance?._randomizer)
    .filter((randomizer): randomizer is Randomizer => typeof randomizer?.next === 'function');
}
