import {
  association,
  build,
  create,
  defineFactory,
  findOrCreate,
  modifyFactory,
  paramsFor,
} from 'factory-jest';
import { subtypeOf } from '../../src/orm/sequelize/subtypes';
import { INTEGER, required, STRING, useModels } from './database.mjs';

describe('models that share a table', () => {
  const db = useModels((sequelize) => {
    const on = (tableName, name, columns, where) =>
      sequelize.define(name, { name: STRING, ...columns }, { tableName, defaultScope: { where } });
    const text = (defaultValue) => ({ type: STRING, defaultValue });
    const Pet = on('pets', 'Pet', { type: required(STRING) });
    const Dog = on('pets', 'Dog', { type: required(STRING) }, { type: 'Dog' });
    on('pets', 'Cat', { type: text('Cat') }, { type: ['Cat', 'Kitten'] });
    on('rides', 'Car', { kind: text('car'), fuel: text('petrol') });
    on('rides', 'Van', { kind: text('van'), fuel: text('diesel') });
    on('alone', 'Draft', { state: text('draft') }, { state: 'draft' });
    const Walk = sequelize.define('Walk', {});
    Walk.belongsTo(Dog, { as: 'dog' });
    Walk.belongsTo(Pet, { as: 'friend' });
  });

  test('are told apart by their default scopes, or by a default that is a type', () => {
    expect(['Pet', 'Dog', 'Cat', 'Car', 'Draft'].map((name) => subtypeOf(db[name]))).toEqual([
      {},
      { type: 'Dog' },
      { type: ['Cat', 'Kitten'] },
      { kind: 'car' },
      {},
    ]);
  });

  test("findOrCreate sees only a subtype's rows, and a new row has its type", async () => {
    await create('cat', { name: 'Max', type: 'Kitten' });
    await create('van', { name: 'Max' });
    const found = [];
    for (const name of ['dog', 'cat', 'pet', 'dog', 'car']) {
      const { id, type, kind } = await findOrCreate(name, { name: 'Max' });
      found.push(`${type ?? kind} ${id}`);
    }
    expect(found).toEqual(['Dog 2', 'Kitten 1', 'Kitten 1', 'Dog 2', 'car 2']);
  });

  test('an association takes a row of its type, whichever class read it', async () => {
    const [dog, cat] = [await create('dog'), await create('cat')];
    const [asPet, catAsPet] = await db.Pet.findAll({ order: ['id'] });
    const walk = await create('walk', { dog: asPet, friend: cat });
    expect([walk.dogId, walk.friendId]).toEqual([dog.id, cat.id]);
    expect(build('walk', { friend: association('dog') }).friend.type).toBe('Dog');
    for (const other of [cat, catAsPet]) {
      expect(() => build('walk', { dog: other })).toThrow('a record of Dog');
    }
    expect(() => build('walk', { dog: association('cat') })).toThrow('needs a record of Dog');
  });
});

describe('a polymorphic association', () => {
  const db = useModels((sequelize) => {
    const Review = sequelize.define('Review', { about: STRING, subjectId: INTEGER, text: STRING });
    for (const name of ['Song', 'Album']) {
      const [Subject, as] = [sequelize.define(name, { title: STRING }), name.toLowerCase()];
      const options = { foreignKey: 'subjectId', constraints: false };
      Subject.hasMany(Review, { ...options, as: 'reviews', scope: { about: as } });
      Review.belongsTo(Subject, { ...options, as });
    }
  });
  const counts = () => Promise.all([db.Song.count(), db.Album.count()]);

  beforeEach(() => {
    defineFactory('review', {
      attributes: { song: association({ title: 'S' }) },
      traits: { ofAlbum: { album: association() }, typed: { about: 'album' } },
    });
  });

  test('keeps its type when its key is given', async () => {
    for (const helper of [create, build, paramsFor, findOrCreate]) {
      expect((await helper('review', { subjectId: 7 })).about).toBe('song');
      expect((await helper('review', 'ofAlbum', { subjectId: 7 })).about).toBe('album');
      expect((await helper('review', { subjectId: 8, about: 'album' })).about).toBe('album');
    }
    expect(await counts()).toEqual([0, 0]);
  });

  test('follows a type that is overridden', async () => {
    const reviews = [await create('review', { about: 'album' }), await create('review', 'typed')];
    expect([reviews.map(({ album }) => album.id), await counts()]).toEqual([
      [1, 2],
      [0, 2],
    ]);
    expect(build('review', 'typed', { about: 'song' }).song.title).toBe('S');
    expect(build('review', { about: 'nonsense' }).about).toBe('nonsense');
  });

  test('is read as the parent of its type alone', async () => {
    await create('song', { title: 'Song' });
    await create('album', { title: 'Album' });
    modifyFactory('review', { attributes: { text: ({ song, album }) => (song ?? album).title } });
    expect((await create('review', { subjectId: 1, about: 'album' })).text).toBe('Album');
    expect((await create('review', { subjectId: 1 })).text).toBe('Song');
  });

  test('is searched by both', async () => {
    const { song } = await create('review');
    const album = await create('album', { id: song.id });
    expect((await findOrCreate('review', { album })).id).toBe(2);
    expect((await findOrCreate('review', 'ofAlbum', { subjectId: album.id })).id).toBe(2);
  });

  test("refuses another parent's type, and two parents", () => {
    const [song, album] = [build('song'), build('album')];
    expect(() => build('review', { song, about: 'album' })).toThrow('is that of "album"');
    expect(() => build('review', { song, album })).toThrow('both set "subjectId"');
    expect(build('review', { song: null, album }).about).toBe('album');
  });
});
