import { FactoryError } from 'factory-jest';
import { sequelize } from '../models.js';

async function thrownBy(assertion) {
  try {
    await assertion();
  } catch (error) {
    return error;
  }
  throw new Error('The assertion passed.');
}

/** The assertion fails with these lines, and no others. */
export const fails = async (assertion, ...lines) => {
  const error = await thrownBy(assertion);
  expect(error.message.split(/\n */)).toEqual(
    lines.map((line) => (typeof line === 'string' ? line : expect.stringMatching(line))),
  );
  expect(error).not.toBeInstanceOf(FactoryError);
};

/** The call is refused as a mistake, with and without `.not`. */
export const refuses = async (subject, matcher, args, message) => {
  for (const assertion of [expect(subject), expect(subject).not]) {
    const error = await thrownBy(() => assertion[matcher](...args));
    expect(error.message).toMatch(message);
    expect(error).toBeInstanceOf(FactoryError);
  }
};

/** Each test of the block ends with no row in any table. */
export const leavesNoRows = () =>
  afterEach(async () => {
    for (const model of Object.values(sequelize.models)) {
      expect([model.name, await model.unscoped().count({ paranoid: false })]).toEqual([
        model.name,
        0,
      ]);
    }
  });
