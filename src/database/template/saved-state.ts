// What a template holds never changes, so its description is kept in a file for every test file.
import { fs, path, randomBytes } from '../builtins';

/** Follows the template's name. The number changes with the file's format. */
export const SAVED_STATE = '.state-1.json';

export async function describeOnce<Description>(
  folder: string,
  template: string,
  describe: () => Promise<Description>,
): Promise<Description> {
  const file = path.join(folder, template + SAVED_STATE);
  try {
    const saved = JSON.parse(fs.readFileSync(file, 'utf8')) as Record<string, Description>;
    if (saved[template]) return saved[template];
  } catch {
    // Not there yet, or damaged.
  }
  const description = await describe();
  const draft = `${file}.${randomBytes(4).toString('hex')}`;
  try {
    fs.writeFileSync(draft, JSON.stringify({ [template]: description }));
    fs.renameSync(draft, file);
  } catch {
    // The next file describes the template again.
    fs.rmSync(draft, { force: true });
  }
  return description;
}
