import { usePathname, useSearchParams } from "next/navigation";
import { withBasePath } from "@/components/routes";

/** New values for fields of the query string. Null or an empty string removes a field. */
export type QueryChanges = Record<string, string | null>;

/**
 * The query fields that hold a position in a list. Changing any other field clears them, so that the new list starts on
 * its first page.
 */
const PAGING = ["page", "rolePage", "before"];

/**
 * The longest URL that a link should have. nginx refuses a request line over 8 KiB, and this limit leaves room in that
 * line for the HTTP method and for the `_rsc` parameter that Next.js adds.
 */
export const MAX_LINK_CHARACTERS = 8000;

interface Query {
  query: URLSearchParams;
  addressWith: (changes: QueryChanges) => string;
  /**
   * Returns the current URL with the given query changes, prefixed with the server's base path. Use it with the History
   * API, which does not add the base path. Links and the router do add it, so give them `addressWith`. It starts from
   * the browser's own URL, so that changes in a row add up. Therefore it cannot be called while rendering.
   */
  locationWith: (changes: QueryChanges) => string;
}

export function useQuery(): Query {
  const pathname = usePathname();
  const query = useSearchParams();
  const change = (from: string, changes: QueryChanges): string => {
    const changed = new URLSearchParams(from);
    if (Object.keys(changes).some((name) => !PAGING.includes(name))) for (const name of PAGING) changed.delete(name);
    for (const [name, value] of Object.entries(changes)) {
      if (value) changed.set(name, value);
      else changed.delete(name);
    }
    const text = changed.toString();
    return text ? `${pathname}?${text}` : pathname;
  };
  return {
    query,
    addressWith: (changes) => change(query.toString(), changes),
    locationWith: (changes) => withBasePath(change(location.search, changes)),
  };
}
