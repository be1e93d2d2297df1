import { sequelize } from '../database';
import { Post, Tag } from '../models';

/** Publishes a post under some tags: all of it, or none. */
export function publish(post: Post, tagNames: string[]): Promise<void> {
  return sequelize.transaction(async (transaction) => {
    await post.update({ publishedAt: new Date() }, { transaction });
    for (const name of tagNames) {
      const [tag] = await Tag.findOrCreate({ where: { name }, transaction });
      await post.addTag(tag, { transaction });
    }
  });
}
