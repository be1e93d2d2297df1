const { Author, Book } = require('../server/models');

test.each([1, 2])('finds the models through .sequelizerc, %i', async () => {
  expect(await create('book')).toBeInstanceOf(Book);
  expect([await Book.count(), await Author.count()]).toEqual([1, 1]);
});

test('has the index that only the migration makes', () => expect('book').toRequireUnique('isbn'));
