import 'dotenv/config';
import { Sequelize } from 'sequelize-typescript';
import { Player } from '@/player';
import { Team } from '@/team';

export const sequelize = new Sequelize(process.env.DATABASE_URL!, {
  models: [Player, Team],
  logging: false,
});
