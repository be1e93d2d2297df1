// What a template holds never changes, so its description is kept in a file for every test file.
import { fs, path } from '../builtins';

/** Follows the template's name. The number changes with the file's format. */
export const SAVED_STATE = '.state-3.json';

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
    // Not there yet, or another worker is writing it.
  }
  const description = await describe();
  fs.writeFileSync(file, JSON.stringify({ [template]: description }));
  return description;
}
