// Browsers may refuse session storage, or run out of it. What is kept here lasts until a reload even then.
const memory = new Map<string, string>();

/** Keeps a text for this browser tab alone. */
export function remember(name: string, text: string): void {
  memory.set(name, text);
  try {
    sessionStorage.setItem(`tyto ${name}`, text);
  } catch {
    // See above.
  }
}

export function recall(name: string): string | null {
  try {
    return memory.get(name) ?? sessionStorage.getItem(`tyto ${name}`);
  } catch {
    return null;
  }
}

// Servers and proxies refuse long addresses, and a cursor of a topic with thousands of partitions is very long.
const MAX_ADDRESS_CHARACTERS = 1500;
const KEPT = "@kept-";

/** The text itself, or a short name for it if it is too long for an address. */
export function shorten(text: string): string {
  if (new URLSearchParams({ text }).toString().length <= MAX_ADDRESS_CHARACTERS) return text;
  const name = KEPT + Math.random().toString(36).slice(2);
  remember(name, text);
  return name;
}

/** Undoes `shorten`. Null if another tab kept the text. */
export function expand(short: string): string | null {
  return short.startsWith(KEPT) ? recall(short) : short;
}
