import { Player } from '@/player';
import { Team } from '@/team';

test.each([1, 2])('creates a graph, %i', async () => {
  const team: Team = await create('team', 'full');
  expect(await team.$get('players')).toMatchRecords(team.players);
  expect([await Team.count(), await Player.count()]).toEqual([1, 2]);
});

test('derives a factory from the decorators', async () => {
  expect((await create('player')).team).toBeInstanceOf(Team);
});
