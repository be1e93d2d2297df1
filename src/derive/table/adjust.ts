// Each derived value suits its own column. This changes as few as it can where the row as a whole
// would be refused: by a check on several columns, or by a unique index.
import { SOME } from '../../database/catalogue/check/expression';
import { makeAssociation, type ModelAssociation, type Values } from '../../factory';
import type { Derivation } from '../../factory/adapter';
import { ColumnValues } from '../column-values';
import type { ModelDescription } from '../description';
import type { Missing } from '../missing';
import { converted } from '../requirements';
import type { Series } from '../series';
import { fillTwins } from '../twins';
import { checksOf, valueWhenUnset, type Condition } from './conditions';
import { tableKeysOf, type TableKey } from './indexes';
import { fewestChanges, type Constraint } from './search';

/** A column with so many values keeps its rows apart by counting. */
const PLENTY = 64;
const LONGEST_SCAN = 5000;

/** An attribute that nobody has set. */
interface Free {
  /** A derived value gives way first, then a null, and a default last. */
  reluctance: number;
  parent?: ModelAssociation;
  values?: ColumnValues;
  /** Takes the next value from its counter. */
  next?(): unknown;
  mayBeNull?: boolean;
}

function freeAttribute(
  model: ModelDescription,
  name: string,
  missing: Missing,
  next: Next,
): Free | undefined {
  const derived = missing.columns.find((column) => column.name === name);
  if (derived) {
    const { values, counts } = derived;
    return values && { reluctance: 0, values, next: counts ? () => next(name) : undefined };
  }
  const column = model.table?.columnOf(name);
  const isSpokenFor =
    missing.provided.has(name) ||
    missing.parents.some(({ foreignKey, scope }) => foreignKey === name || name in scope) ||
    missing.leftToHooks.some((each) => each.name === name);
  if (isSpokenFor || !column || column.filledBy || model.attributes[name].managedAs === 'timestamp')
    return undefined;
  const hasDefault = valueWhenUnset(model, column.name) !== null;
  const parent = model.parentAt(name);
  return {
    reluctance: hasDefault ? 2 : 1,
    ...(parent ? { parent } : { values: new ColumnValues(model, name) }),
    mayBeNull: hasDefault && column.nullable && !model.attributes[name].isMandatory,
  };
}

type Next = (attribute: string) => unknown;

class Adjuster {
  readonly free = new Map<string, Free | undefined>();
  readonly constraints: Constraint[] = [];
  private readonly keys: TableKey[];

  constructor(
    private readonly model: ModelDescription,
    private readonly missing: Missing,
    private readonly next: Next,
  ) {
    const checks = checksOf(model).filter(({ attributes }) => attributes.length > 1);
    for (const check of checks) this.addCheck(check);
    const checked = this.constraints.flatMap(({ free }) => free);
    this.keys = tableKeysOf(model).filter((key) => this.mayCollide(key, checked));
    for (const key of this.keys) this.addKey(key);
  }

  get isNeeded(): boolean {
    return this.constraints.length > 0 || this.keys.length > 0;
  }

  /** What a function has `read` stays, since something else was worked out from it. */
  adjust(given: Values, willSave: boolean, read?: ReadonlySet<string>): Values {
    const row = fillTwins(this.model.twins, { ...given });
    for (const { name } of this.missing.leftToHooks) row[name] ??= SOME;
    const constraints = this.constraints.map((constraint) => ({
      ...constraint,
      free: constraint.free.filter((name) => !read?.has(name)),
    }));
    const changes = fewestChanges(row, constraints) ?? {};
    if (willSave) for (const key of this.keys) key.take({ ...row, ...changes });
    const entries = Object.entries(changes).map(([name, value]) => {
      const { parent } = this.free.get(name) as Free;
      return parent ? [parent.name, value && makeAssociation([])] : [name, value];
    });
    return Object.fromEntries(entries);
  }

  private freeAmong(names: readonly string[]): string[] {
    const { free, model, missing, next } = this;
    for (const name of names) {
      if (!free.has(name)) free.set(name, freeAttribute(model, name, missing, next));
    }
    const reluctance = (name: string): number => free.get(name)?.reluctance ?? 0;
    const [derived, others] = [true, false].map((wanted) =>
      names.filter((name) => free.get(name) && (reluctance(name) === 0) === wanted),
    );
    // Of a start and an end, the end moves.
    return [...derived.reverse(), ...others.sort((a, b) => reluctance(a) - reluctance(b))];
  }

  private mayCollide(key: TableKey, checked: string[]): boolean {
    if (key.attributes.some((name) => checked.includes(name))) return true;
    if (key.attributes.some((name) => this.model.table?.columnOf(name)?.filledBy)) return false;
    const free = this.freeAmong(key.attributes).map((name) => this.free.get(name) as Free);
    const isCounted = free.some(
      ({ next, values }) => next && values?.series.size(PLENTY) === PLENTY,
    );
    if (isCounted) return key.hasRows && key.index.columns.length > 1;
    if (free.some(({ reluctance }) => reluctance === 1) && !key.index.nullsCollide) return false;
    // One that another call of the factory may fill differently has to be watched in this one too.
    return key.attributes.some((name) => !this.model.parentAt(name)) || free.length > 0;
  }

  private isUnique(name: string, row: Values): (value: unknown) => boolean {
    const keys = this.keys.filter(({ attributes }) => attributes.includes(name));
    return (value) => !keys.some((key) => key.isTaken({ ...row, [name]: value }));
  }

  private *firstOf(
    name: string,
    series: Series,
    count: number,
    isUsable: (value: unknown) => boolean,
  ): Generator {
    for (let at = 0, given = 0; given < count && at < LONGEST_SCAN; at++) {
      if (series.size(at + 1) === at) return;
      const value = converted(this.model, name, series.at(at));
      if (!isUsable(value)) continue;
      given++;
      yield value;
    }
  }

  private addCheck(check: Condition): void {
    const free = this.freeAmong(check.attributes);
    const choices = (name: string, row: Values): Iterable<unknown> =>
      this.towards(check, name, row);
    if (free.length > 0)
      this.constraints.push({ free, isBroken: (row) => check.fails(row), choices });
  }

  private *towards(check: Condition, name: string, row: Values): Generator {
    const { values, mayBeNull } = this.free.get(name) as Free;
    if (!values) yield SOME;
    else {
      const isUnique = this.isUnique(name, row);
      for (const series of values.towards(check.waysToMeet(name, row))) {
        yield* this.firstOf(name, series, 2, isUnique);
      }
      yield* this.firstOf(
        name,
        values.series,
        values.type.kind === 'choice' ? PLENTY : 2,
        isUnique,
      );
    }
    if (mayBeNull) yield null;
  }

  private addKey(key: TableKey): void {
    const isPartlyGiven = key.attributes.some((name) => this.missing.provided.has(name));
    // A partial index, such as "one active for each user", is what a test may be trying out.
    const free = this.freeAmong(key.attributes).filter(
      (name) => !(key.where && isPartlyGiven) || this.free.get(name)?.reluctance === 0,
    );
    const choices = (name: string, row: Values): Iterable<unknown> => this.others(name, row);
    if (free.length > 0)
      this.constraints.push({ free, isBroken: (row) => key.isTaken(row), choices });
  }

  private *others(name: string, row: Values): Generator {
    const { values, next } = this.free.get(name) as Free;
    if (!values) return yield SOME;
    const isUnique = this.isUnique(name, row);
    for (let left = PLENTY; next && left > 0; left--) {
      const value = next();
      if (!isUnique(value)) continue;
      yield value;
      break;
    }
    yield* this.firstOf(name, values.series, 3, isUnique);
    // With another column's help, any value may do.
    yield* this.firstOf(name, values.series, PLENTY, (value) => !isUnique(value));
  }
}

/** What adjusts the rows, if they need it, and the parents that it may call for. */
export function adjusterFor(
  model: ModelDescription,
  missing: Missing,
  next: Next,
): { adjust: Derivation['adjust']; parents: ModelAssociation[] } | undefined {
  const adjuster = model.table && new Adjuster(model, missing, next);
  if (!adjuster?.isNeeded) return undefined;
  const names = new Set(adjuster.constraints.flatMap(({ free }) => free));
  return {
    adjust: adjuster.adjust.bind(adjuster),
    parents: [...names].flatMap((name) => adjuster.free.get(name)?.parent ?? []),
  };
}
