import type { Values } from '../../factory';

/** Something that a row has to meet. */
export interface Constraint {
  /** The attributes that may change to that end, the most willing first. */
  free: string[];
  isBroken(row: Values): boolean;
  /** Other values to try. */
  choices(attribute: string, row: Values): Iterable<unknown>;
}

const MOST_CHANGES = 8;
/** A check that is beyond the search should not hold a test up for long. */
const MOST_TRIES = 3000;

/** The fewest changes after which the row breaks none of the constraints. Nothing if none is found. */
export function fewestChanges(row: Values, constraints: readonly Constraint[]): Values | undefined {
  let tries = 0;
  const search = (
    among: readonly Constraint[],
    changes: Values,
    left: number,
  ): Values | undefined => {
    const changed = { ...row, ...changes };
    const broken = among.find((constraint) => constraint.isBroken(changed));
    if (!broken) return changes;
    if (left === 0) return undefined;
    for (const name of broken.free.filter((each) => !Object.hasOwn(changes, each))) {
      for (const value of broken.choices(name, changed)) {
        if (++tries > MOST_TRIES) return undefined;
        const found = search(among, { ...changes, [name]: value }, left - 1);
        if (found) return found;
      }
    }
    return undefined;
  };

  let changes: Values = {};
  for (const group of independentGroups(constraints)) {
    let found: Values | undefined;
    tries = 0;
    for (let most = 1; !found && most <= MOST_CHANGES; most++) found = search(group, {}, most);
    if (!found) return undefined;
    changes = { ...changes, ...found };
  }
  return changes;
}

/** Constraints that share no attribute are searched apart, or their choices would multiply. */
function independentGroups(constraints: readonly Constraint[]): Constraint[][] {
  let groups: Constraint[][] = [];
  for (const constraint of constraints) {
    const touches = (group: Constraint[]): boolean =>
      group.some(({ free }) => free.some((name) => constraint.free.includes(name)));
    groups = [
      ...groups.filter((group) => !touches(group)),
      [...groups.filter(touches).flat(), constraint],
    ];
  }
  return groups;
}
