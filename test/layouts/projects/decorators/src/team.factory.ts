import { defineFactory, many } from 'factory-jest';
import { Team } from '@/team';

export const team = defineFactory('team', {
  model: Team,
  attributes: { name: 'Reds' },
  traits: { full: { players: many('player', 2) } },
});
