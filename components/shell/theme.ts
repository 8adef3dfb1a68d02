/** A cookie rather than local storage, so that the server's first paint already has the right colours. */
export const THEME_COOKIE = "tyto-theme";

/** Undefined follows the system. */
export function themeFrom(value: string | undefined): "light" | "dark" | undefined {
  return value === "light" || value === "dark" ? value : undefined;
}
