/** One way of making values. `at` gives the same for the same index, and `undefined` past its end. */
export interface Family {
  at(index: number): unknown;
  /** Its values come in no order and may repeat, so it deserves more tries. */
  scattered?: boolean;
}

export function listed(values: readonly unknown[]): Family {
  return { at: (index) => values[index] };
}

export function mapped<From>(families: Family[], change: (value: From) => unknown): Family[] {
  return families.map(({ at, scattered }) => ({
    scattered,
    at(index) {
      const value = at(index);
      return value === undefined ? undefined : change(value as From);
    },
  }));
}

/** MySQL compares text without case or trailing spaces, and many setters fold it likewise. */
function identity(value: unknown): string {
  return (typeof value === 'object' ? JSON.stringify(value) : String(value)).toLowerCase().trim();
}

function* distinctValues(
  families: Family[],
  accepts: (value: unknown) => boolean,
  start: number,
): Generator<() => unknown> {
  const seen = new Set<string>();
  for (const { at, scattered } of families) {
    let found = 0;
    const patience = () => (scattered ? 1000 : 40) + Math.min(found * 10, 20_000);
    for (let index = start, misses = 0; misses < patience(); index++) {
      const value = at(index);
      if (value === undefined) break;
      const key = identity(value);
      if (seen.has(key) || !accepts(value)) {
        misses++;
        continue;
      }
      seen.add(key);
      found++;
      misses = 0;
      // Made anew each time, so that no two records share a date or an object.
      yield () => at(index);
    }
  }
}

/** Counters that are far apart, as those of two workers, need not pass all that lies between. */
const pageSize = 100_000;

/** The acceptable values of some families, in order and without repeats, found as they are needed. */
export class Series {
  private readonly pages = new Map<
    number,
    { found: (() => unknown)[]; rest: Iterator<() => unknown> }
  >();

  constructor(
    private readonly families: Family[],
    private readonly accepts: (value: unknown) => boolean,
  ) {}

  /** How many values there are, counting no further than `limit`. */
  size(limit: number): number {
    return Math.min(this.search(0, limit).length, limit);
  }

  /** The value at `index`, starting over when they run out. `undefined` if there is none at all. */
  at(index: number): unknown {
    const offset = index % pageSize;
    let found = this.search(index - offset, offset + 1);
    if (found.length === 0) found = this.search(0, offset + 1);
    return found[offset % found.length]?.();
  }

  private search(start: number, count: number): (() => unknown)[] {
    let page = this.pages.get(start);
    if (!page) {
      page = { found: [], rest: distinctValues(this.families, this.accepts, start) };
      this.pages.set(start, page);
    }
    while (page.found.length < count) {
      const next = page.rest.next();
      if (next.done) break;
      page.found.push(next.value);
    }
    return page.found;
  }
}
