/** As the server's lists do it: every word of the search must appear, in any letter case. */
export function matches(text: string, search: string): boolean {
  const lowered = text.toLowerCase();
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => lowered.includes(word));
}
