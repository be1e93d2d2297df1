const { FactoryError } = require('factory-jest');

async function thrownBy(assertion) {
  try {
    await assertion();
  } catch (error) {
    return error;
  }
  throw new Error('The assertion passed.');
}

/** The assertion fails with these lines, and no others. ORMs differ in the case of a model's name. */
async function fails(assertion, ...lines) {
  const error = await thrownBy(assertion);
  const found = error.message.split(/\n */);
  expect(
    found.map((line, at) => (typeof lines[at] === 'string' ? line.toLowerCase() : line)),
  ).toEqual(
    lines.map((line) =>
      typeof line === 'string' ? line.toLowerCase() : expect.stringMatching(line),
    ),
  );
  expect(error).not.toBeInstanceOf(FactoryError);
}

/** The call is refused as a mistake, with and without `.not`. */
async function refuses(subject, matcher, args, message) {
  for (const assertion of [expect(subject), expect(subject).not]) {
    const error = await thrownBy(() => assertion[matcher](...args));
    expect(error.message).toMatch(message);
    expect(error).toBeInstanceOf(FactoryError);
  }
}

module.exports = { fails, refuses };
