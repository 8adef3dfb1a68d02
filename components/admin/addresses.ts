import { API, routes } from "@/components/routes";

export const ADMIN_TITLES = {
  users: "Users",
  groups: "Groups",
  roles: "Roles",
  bindings: "Bindings",
  explain: "Explain",
  "who-can": "Who can",
  preview: "Preview as",
  matrix: "Matrix",
  selectors: "Selectors",
  "what-if": "What if",
  audit: "Audit",
};

export type AdminTab = keyof typeof ADMIN_TITLES;

/** A page's query, as Next.js hands it over or as a link sets it. */
export type Query = Record<string, string | string[] | null | undefined>;

function withQuery(path: string, query: Query): string {
  const fields = Object.entries(query).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return fields.length > 0 ? `${path}?${new URLSearchParams(fields)}` : path;
}

/** A text alone is a search. */
export function adminAddress(tab: AdminTab, query: string | Query = {}): string {
  return withQuery(`${routes.admin}/${tab}`, typeof query === "string" ? { search: query } : query);
}

export function adminApi(operation: "review" | "suggestions" | "what-if", query: Query = {}): string {
  return withQuery(`${API}${routes.admin}/${operation}`, query);
}
