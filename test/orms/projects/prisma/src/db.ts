import { PrismaPg } from '@prisma/adapter-pg';
import { PrismaClient } from './generated/client';

export const base = new PrismaClient({
  adapter: new PrismaPg({ connectionString: process.env.DATABASE_URL }),
  omit: { user: { password: true } },
});

export const prisma = base.$extends({
  query: {
    user: {
      create: ({ args, query }) =>
        query({ ...args, data: { ...args.data, email: args.data.email.toLowerCase() } }),
      findMany: ({ args, query }) => query({ ...args, where: { ...args.where, deletedAt: null } }),
    },
  },
  result: {
    user: { domain: { needs: { email: true }, compute: ({ email }) => email.split('@')[1] } },
  },
});
