import type { Block } from "./role";

const MAX_DEPTH = 32;

interface Branch {
  blocks: Block[];
  next?: Map<number, Branch>;
}

/** Finds the few blocks whose `includes` could match a name, in time that does not grow with the number of blocks. */
export function indexByPrefix(blocks: readonly Block[]): (name: string) => readonly Block[] {
  const root: Branch = { blocks: [] };
  for (const block of blocks) {
    for (const prefix of block.includes?.selectors.flatMap(({ prefixes }) => prefixes) ?? [""]) {
      const branch = grow(root, prefix.slice(0, MAX_DEPTH));
      if (branch.blocks.at(-1) !== block) branch.blocks.push(block);
    }
  }
  return (name) => {
    let found = root.blocks;
    let branch: Branch | undefined = root;
    for (let at = 0; at < name.length; at++) {
      branch = branch.next?.get(name.charCodeAt(at));
      if (!branch) break;
      if (branch.blocks.length > 0) found = found.length > 0 ? [...found, ...branch.blocks] : branch.blocks;
    }
    return found;
  };
}

function grow(root: Branch, prefix: string): Branch {
  let branch = root;
  for (let at = 0; at < prefix.length; at++) {
    const next = (branch.next ??= new Map<number, Branch>());
    branch = next.get(prefix.charCodeAt(at)) ?? { blocks: [] };
    next.set(prefix.charCodeAt(at), branch);
  }
  return branch;
}
