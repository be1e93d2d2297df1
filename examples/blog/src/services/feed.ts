import { Op } from 'sequelize';
import { Post } from '../models';

/** The published posts, newest first, with what a page shows of them. */
export function feed(): Promise<Post[]> {
  return Post.findAll({
    where: { publishedAt: { [Op.ne]: null } },
    include: ['author', 'tags'],
    order: [['publishedAt', 'DESC']],
  });
}
