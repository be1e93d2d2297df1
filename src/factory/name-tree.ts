/** A tree with one branch per name, for caching by a list of names without joining them. */
export interface Tree<Leaf> {
  leaf?: Leaf;
  branches?: Map<string, Tree<Leaf>>;
}

export function branch<Leaf>(tree: Tree<Leaf>, name: string): Tree<Leaf> {
  let next = tree.branches?.get(name);
  if (!next) (tree.branches ??= new Map()).set(name, (next = {}));
  return next;
}
