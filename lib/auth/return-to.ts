/** Short enough for a cookie once it is encoded. */
const MAX_LENGTH = 2800;
const HERE = "http://tyto.invalid";

/** A path on this site to go to after signing in; the front page for anything else. */
export function safeReturnTo(asked: unknown): string {
  if (typeof asked !== "string" || !asked.startsWith("/") || !URL.canParse(asked, HERE)) return "/";
  // Parsing settles backslashes, tabs and dot segments as a browser would. `/.//host` comes out as `//host`.
  const { origin, pathname, search } = new URL(asked, HERE);
  if (origin !== HERE || pathname.startsWith("//") || /^\/log(in|out)(\/|$)/.test(pathname)) return "/";
  return [pathname + search, pathname].find((path) => path.length <= MAX_LENGTH) ?? "/";
}

export function withReturnTo(path: string, returnTo: string, fields: Record<string, string> = {}): string {
  const query = new URLSearchParams({ ...fields, ...(returnTo !== "/" && { returnTo }) }).toString();
  return query ? `${path}?${query}` : path;
}
