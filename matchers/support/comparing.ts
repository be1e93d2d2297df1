// The records of the matchers that compare them with each other.
import { isRecord, keyOf, storedModelOf } from '../../src/factory/records';
import { isPlainData } from '../../src/factory/values';
import { MatcherError } from './matcher-error';
import { asRecord, wrongKind } from './subjects';

/**
 * Takes the two sides of a comparison. A plain row that the application has read does not tell its
 * model, so the records that it is compared with are asked whether it can only be one of theirs.
 */
export class Comparing {
  private readonly models;

  constructor(
    private readonly matcher: string,
    sides: unknown[],
  ) {
    this.models = [...new Set(sides.flat().filter(isRecord).map(storedModelOf))];
  }

  record(value: unknown, role = 'as its subject'): object {
    const read = isPlainData(value)
      ? this.models.map(({ records }) => records.recognise?.(value)).find(Boolean)
      : undefined;
    return read ?? asRecord(this.matcher, value, role);
  }

  records(value: unknown, role = 'as its subject'): object[] {
    if (!Array.isArray(value)) throw wrongKind(this.matcher, `an array of records ${role}`, value);
    return Array.from(value, (item, index) =>
      this.record(item, `at index ${index} of the array given ${role}`),
    );
  }

  /** Before records are called different: a saved one that lacks its key may be any row. */
  refuseKeyless(records: readonly object[]): void {
    const keyless = records.find((one) => storedModelOf(one).stateOf(one) !== 'new' && !keyOf(one));
    if (!keyless) return;
    throw new MatcherError(
      `${this.matcher} cannot tell which row a ${storedModelOf(keyless).name} is: it has no primary ` +
        'key, or was loaded without it.',
    );
  }
}
