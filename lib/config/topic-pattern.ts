import { RE2JS } from "re2js";

/** A topic's name, or an expression between slashes that the whole name must match, as in roles. */
export function topicMatcher(pattern: string): (topic: string) => boolean {
  if (!pattern.startsWith("/")) return (topic) => topic === pattern;
  if (pattern.length < 2 || !pattern.endsWith("/")) throw new Error("it has no closing slash");
  const expression = RE2JS.compile(pattern.slice(1, -1));
  return (topic) => expression.matches(topic);
}

export function topicPattern(text: string): string {
  try {
    topicMatcher(text);
    return text;
  } catch (cause) {
    throw new Error(`must be a topic's name or a /regular expression/ (${(cause as Error).message})`, { cause });
  }
}
