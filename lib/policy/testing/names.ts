/** Every text of up to `length` of these characters, the empty one included. */
export function allTexts(characters: string, length: number): string[] {
  if (length === 0) return [""];
  return ["", ...allTexts(characters, length - 1).flatMap((rest) => [...characters].map((first) => first + rest))];
}
