import { en, Faker, faker } from '@faker-js/faker';

faker.seed(42);
const alike = new Faker({ locale: en });
alike.seed(42);

test.each([1, 2])('a seeded Faker goes on through test %i', () => {
  expect(faker.string.uuid()).toBe(alike.string.uuid());
});
test('a seeded file fails', () => expect(faker.number.int()).toBe(-1));
