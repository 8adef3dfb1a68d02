/** A record must meet all that are given. */
export interface Criteria {
  text?: string;
  matchCase?: boolean;
  /** The key's whole text. */
  key?: string;
  filter?: string;
}

export function hasCriteria({ text, key, filter }: Criteria): boolean {
  return Boolean(text) || key !== undefined || Boolean(filter);
}
