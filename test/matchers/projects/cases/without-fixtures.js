// These cases share their launch with those of setup, and want none of its fixtures.
import { Account, Post, Rate, User } from '../models.js';

beforeAll(async () => {
  for (const model of [Post, User, Account, Rate]) {
    await model.unscoped().destroy({ where: {}, force: true });
  }
});
