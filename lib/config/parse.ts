import { DURATION_RULE, parseDuration } from "@/lib/text/duration";
import { INSTANT_RULE, parseInstant } from "@/lib/text/instant";
import { isLoopback } from "./loopback";
import { readPasswordHash } from "./password-hash";
import { InvalidValueError } from "./setting";

export function oneOf<const Word extends string>(
  words: readonly Word[],
  aliases: Record<string, Word> = {},
): (text: string) => Word {
  const known = new Map([...words.map((word) => [word.toLowerCase(), word] as const), ...Object.entries(aliases)]);
  return (text) => {
    const word = known.get(text.toLowerCase());
    if (!word) throw new InvalidValueError(`must be one of ${words.join(", ")}`);
    return word;
  };
}

export function port(text: string): number {
  if (!/^\d{1,5}$/.test(text) || Number(text) > 65535)
    throw new InvalidValueError("must be a port number, up to 65535");
  return Number(text);
}

/** Returns a parser for a whole number from 1 to `max`. */
export function countUpTo(max: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) < 1 || Number(text) > max)
      throw new InvalidValueError(`must be a whole number from 1 to ${max}`);
    return Number(text);
  };
}

export function broker(text: string): string {
  const address = text.replace(/^plaintext:\/\//i, "");
  if (address.includes("://")) {
    throw new InvalidValueError("must be host:port with no scheme (kafka.tls and kafka.sasl choose the protocol)");
  }
  const [, host, portText = "9092"] = /^([\w.-]+|\[[\da-f:.]+\])(?::(\d+))?$/i.exec(address) ?? [];
  if (!host) throw new InvalidValueError("must be host:port");
  return `${host}:${port(portText)}`;
}

function webAddress(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new InvalidValueError("must be an address that starts with https://");
  if (url.username || url.password || url.search || url.hash)
    throw new InvalidValueError("must hold no credentials, ? or #");
  return url;
}

/**
 * Parses a service's base URL, and returns it without a trailing slash. The URL may have a path, for example when a
 * schema registry is behind a gateway.
 */
export function serviceUrl(text: string): string {
  return webAddress(text).href.replace(/\/+$/, "");
}

/** A URL that is used exactly as written, including any query string and trailing slash. */
export function endpoint(text: string): string {
  webAddress(text.replace(/\?.*/, ""));
  return text;
}

export function origin(text: string): string {
  const url = webAddress(text);
  if (url.pathname !== "/") throw new InvalidValueError("must have no path: put that in server.basePath");
  return url.origin;
}

/** Accepts `kowl/`, `/kowl` and `/kowl/`, as Kowl does, and returns `/kowl` for all three. */
export function basePath(text: string): string {
  const segments = text.split("/").filter(Boolean);
  if (segments.some((segment) => !/^[\w.~-]+$/.test(segment) || /^\.+$/.test(segment))) {
    throw new InvalidValueError("must be a path such as /tools/tyto, of letters, digits and . _ ~ -");
  }
  return segments.map((segment) => `/${segment}`).join("");
}

export function metricName(text: string): string {
  if (!/^[a-z_]\w*$/i.test(text))
    throw new InvalidValueError("must be letters, digits and _, and not start with a digit");
  return text;
}

export function issuer(text: string): string {
  const url = webAddress(text);
  if (url.protocol === "http:" && !isLoopback(url.hostname))
    throw new InvalidValueError("must use https, except on loopback");
  return text.replace(/\/\.well-known\/openid-configuration$/, "");
}

/** A base URL that Tyto sends secrets to. It must use https, unless the host is loopback. */
export function secureUrl(text: string): string {
  return serviceUrl(issuer(text));
}

/** A URL that is itself a secret. It is used exactly as written, and must use https, unless the host is loopback. */
export function webhookUrl(text: string): string {
  issuer(text.replace(/\?.*/s, ""));
  return text;
}

export function passwordHash(text: string): string {
  readPasswordHash(text);
  return text;
}

const DAY_SECONDS = 86_400;
const MAX_DURATION_DAYS = 365;

export function durationSeconds(text: string): number {
  const seconds = parseDuration(text);
  if (seconds === undefined) throw new InvalidValueError(`must be ${DURATION_RULE}`);
  return seconds;
}

export function timeout(text: string): string {
  if (durationSeconds(text) > DAY_SECONDS) throw new InvalidValueError("must be 24h at most");
  return text;
}

/**
 * Validates a duration, but returns the text rather than a number, so that the output of `tyto config check --json` can
 * be loaded again.
 */
export function duration(text: string): string {
  const seconds = durationSeconds(text);
  if (seconds < 1 || !Number.isInteger(seconds) || seconds > MAX_DURATION_DAYS * DAY_SECONDS) {
    throw new InvalidValueError(`must be whole seconds, from 1s to ${MAX_DURATION_DAYS}d`);
  }
  return text;
}

export function sha256Hex(text: string): string {
  if (!/^[\da-f]{64}$/i.test(text))
    throw new InvalidValueError("must be the 64 hex digits that `tyto token create` prints");
  return text.toLowerCase();
}

/** Parses a date or time, and returns it in ISO 8601. */
export function instant(text: string): string {
  const moment = parseInstant(text);
  if (moment === undefined) throw new InvalidValueError(`must be ${INSTANT_RULE}`);
  return new Date(moment).toISOString();
}
