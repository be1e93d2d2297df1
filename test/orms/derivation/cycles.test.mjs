import { build, create, createList, defineFactory, sequence } from 'factory-jest';
import { places, usePlace } from './places.mjs';

describe.each(places)('required keys that form a cycle, for $orm on $name', (server) => {
  const db = usePlace(server);

  test('a self-reference leads to a row that is its own parent', async () => {
    await db.migrate(`CREATE TABLE sailor ($ID, boss_id INTEGER NOT NULL, mate_id INTEGER NOT NULL,
      FOREIGN KEY (boss_id) REFERENCES sailor (id), FOREIGN KEY (mate_id) REFERENCES sailor (id))`);
    const Sailor = db.model('sailor', { mateId: 'INTEGER' });
    Sailor.belongsTo(Sailor, { as: 'boss' });
    const sailors = [await create('sailor'), ...(await createList('sailor', 12)), build('sailor')];
    for (const { boss, bossId, mateId } of sailors) {
      expect([boss.id, boss.bossId, boss.mateId, mateId]).toEqual(Array(4).fill(bossId));
    }
    await create('sailor', { boss: sailors[0], mateId: sailors[0].id });
    expect(await db.count('sailor')).toBe(27);
  });

  async function crew(deferrable) {
    const key = 'FOREIGN KEY (owner_id) REFERENCES member (id)';
    const isInline = server.dialect === 'sqlite';
    await db.migrate(
      `CREATE TABLE club ($ID, owner_id INTEGER NOT NULL${isInline ? `, ${key}` : ''})`,
      `CREATE TABLE member ($ID, name VARCHAR(20) NOT NULL UNIQUE, club_id INTEGER NOT NULL,
        maker_id INTEGER NOT NULL, FOREIGN KEY (club_id) REFERENCES club (id),
        FOREIGN KEY (maker_id) REFERENCES member (id))`,
      ...(isInline ? [] : [`ALTER TABLE club ADD ${key} ${deferrable}`]),
    );
    const [Club, Member] = [db.model('club'), db.model('member', { name: 'STRING' })];
    Club.belongsTo(Member, { as: 'owner' });
    Member.belongsTo(Club);
    Member.belongsTo(Member, { as: 'maker' });
  }

  test.runIf(/postgres|sqlite/.test(server.dialect))('a deferrable key breaks it', async () => {
    await crew('DEFERRABLE');
    const [{ club, maker }] = await Promise.all([create('member'), create('club')]);
    expect([club.ownerId, maker.clubId, maker.makerId]).toEqual([maker.id, club.id, maker.id]);
    expect([await db.count('member'), await db.count('club')]).toEqual([3, 3]);
    defineFactory('member', {
      derive: true,
      attributes: { name: sequence((n) => `written ${n}`) },
    });
    expect((await create('club')).owner.name).toMatch(/^written/);
  });

  test.skipIf(server.dialect === 'sqlite')('with none, the error shows the way round', async () => {
    await crew('');
    await expect(create('club')).rejects.toThrow(
      /form a cycle \(club.ownerId > member.clubId > club\)/,
    );
    expect(await db.count('club')).toBe(0);
  });
});
