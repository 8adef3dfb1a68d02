import { nearestWord } from "@/lib/text/suggest";
import { type Entry, type Findings, foldKey, isUnder, splitAtCluster } from "./entry";
import { resolvePath, type Unresolved } from "./resolve";

/** A mistyped key here could leave the console open, or a password on the wire in clear. */
const STRICT = ["login", "business", "enterprise", "kafka.tls", "kafka.sasl", "kafka.schemaRegistry.tls", "server.tls"];
const OLDER_STRICT = ["authentication", "authorization", "enterprise"];

/** An error where the key bears on safety, and elsewhere a warning. */
export function reportUnknown(entry: Entry, found: Unresolved, findings: Findings): void {
  const { known, unknown, rest, choices, suggestion } = found;
  const { cluster } = splitAtCluster(known);
  const meant = suggestion ? [...known, suggestion, ...rest] : [];
  // `logn.oidc.enabled`, or `oidc.enabled` indented too little, is a login setting gone astray.
  const parents = [...STRICT.map((prefix) => prefix.split(".")), ["kafka"], []];
  const misplaced = parents.flatMap((parent) => [cluster, []].map((at) => [...at, ...parent, unknown, ...rest]));
  const misspeltInKafka = [...cluster, "kafka", nearestWord(unknown, ["tls", "sasl"]) ?? "", ...rest];
  const astray = [meant, ...misplaced, misspeltInKafka]
    .map(resolvePath)
    .flatMap((candidate) => ("setting" in candidate && rest.length > 0 ? [candidate.path] : []))
    .find(isStrict);
  const readOnly = [unknown, ...rest].some((key) => foldKey(key) === "readonly") ? [...cluster, "readOnly"] : undefined;
  const older = known.length === 0 && !isStrict(entry.path) ? nearestWord(unknown, OLDER_STRICT) : undefined;
  const hint = readOnly ?? (older ? [older] : astray) ?? (suggestion ? [...known, suggestion] : undefined);
  const strict = isStrict(known) || isStrict(entry.path) || hint?.at(-1) === "readOnly" || !!older || !!astray;
  const advice = hint ? `; did you mean ${hint.join(".")}?` : strict ? `; known here: ${choices.join(", ")}` : "";
  const message = `unknown setting ${[...known, unknown].join(".")}${advice}`;
  const messages = strict || entry.origin.startsWith("--") ? findings.errors : findings.warnings;
  const isRepeat = entry.inFile && messages.some((earlier) => earlier.endsWith(message));
  if (!isRepeat) messages.push(`${entry.origin}: ${message}`);
}

function isStrict(path: readonly string[]): boolean {
  const { rest } = splitAtCluster(path);
  const isConnectTls = isUnder(rest, "connect.clusters") && foldKey(rest[3] ?? "") === "tls";
  return isConnectTls || STRICT.some((prefix) => isUnder(rest, prefix));
}
