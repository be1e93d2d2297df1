import { prisma } from './db';

export const publish = (id: number) =>
  prisma.post.update({ where: { id }, data: { status: 'PUBLISHED' } });

export const feed = () =>
  prisma.post.findMany({ where: { status: 'PUBLISHED' }, include: { author: true, tags: true } });
