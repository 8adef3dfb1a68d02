// Tries masks on records for the admin panel. It runs in a worker, and answers only with positions in the lists that it
// was given, so nothing that a record holds can reach the page.
import type { RecordReader } from "@/lib/kafka/log/records";
import { type FieldPath, isAtAnyDepth, type MaskedField } from "@/lib/policy/masks";
import type { Decoded } from "@/lib/serde/decoded";
import { hasFields, maskJson, maskPayload } from "@/lib/serde/mask";
import { HeaderMasks } from "@/lib/serde/mask/headers";
import { keepOnly, keptOf } from "@/lib/serde/mask/keep";
import { hidesNothing, maskingOf } from "@/lib/serde/mask/masking";
import { NameFinder } from "@/lib/serde/mask/name-finder";
import { quotesName, textToSearch } from "@/lib/serde/mask/quoted-names";
import { jsonOf, parseRawJson } from "@/lib/serde/mask/raw-json";
import { someBytes } from "@/lib/serde/notes";
import type { RecordView } from "./record-view";

/** A record is masked once for each path, so a larger one would hold up the worker. */
const MAX_RECORD_CHARACTERS = 256 * 1024;
const MAX_HEADERS = 100;

/** What to find out about each record of one topic. */
export interface SurveyQuestions {
  /** All that masks hide on this topic. */
  masks: readonly MaskedField[];
  /** The paths of those masks, as they are written under `fields` or `keep`. */
  paths: readonly { path: FieldPath; isKept: boolean }[];
  /** Paths that start with a name at any depth, such as `value..email`. */
  probes: readonly FieldPath[];
}

export interface SurveyAnswers {
  /** For each of the `paths`. `no-fields` means that the part is in a format in which no path can match. */
  paths: ("matches" | "misses" | "no-fields")[];
  /** The positions of the `probes` that would hide something which the topic's masks leave visible. */
  exposed: number[];
}

interface DecodedRecord {
  key: Decoded;
  value: Decoded;
  headers: { name: string; value: Decoded }[];
}

/** `view` must apply no masks. Returns undefined if the record is too large. */
export function surveyRecord(
  reader: RecordReader,
  view: RecordView,
  { masks, paths, probes }: SurveyQuestions,
): SurveyAnswers | undefined {
  if (reader.headerCount() > MAX_HEADERS) return undefined;
  const record: DecodedRecord = {
    key: view.payload("key", reader).decoded,
    value: view.payload("value", reader).decoded,
    headers: reader.headers().map((header) => ({ name: header.name, value: view.header(header).decoded })),
  };
  const payloads = [record.key, record.value, ...record.headers.map(({ value }) => value)];
  if (payloads.reduce((sum, each) => sum + (each.text()?.length ?? 0), 0) > MAX_RECORD_CHARACTERS) return undefined;

  const inPart = (part: FieldPath["part"]): MaskedField[] => masks.filter((mask) => mask.part === part);
  const headerMasks = new HeaderMasks(inPart("headers"));
  const visibleHeaders = record.headers.filter(({ name, value }) => !headerMasks.hides(name, () => value));
  const isExposed = {
    key: exposureIn(record.key, inPart("key")),
    value: exposureIn(record.value, inPart("value")),
    headers: (probe: FieldPath) => hidesAHeader(probe, visibleHeaders),
  };
  return {
    paths: paths.map(({ path, isKept }) => tryPath(path, isKept, record)),
    exposed: probes.flatMap((probe, position) => (isExposed[probe.part](probe) ? position : [])),
  };
}

function tryPath(path: FieldPath, isKept: boolean, record: DecodedRecord): SurveyAnswers["paths"][number] {
  const verdict = (matches: boolean): "matches" | "misses" => (matches ? "matches" : "misses");
  if (path.part === "headers") {
    if (!isKept) return verdict(hidesAHeader(path, record.headers));
    const masks = new HeaderMasks([{ steps: [], except: [path.steps] }]);
    return verdict(record.headers.some(({ name, value }) => !masks.hides(name, () => value)));
  }
  const decoded = record[path.part];
  if (decoded.format === "null" || decoded.format === "empty") return "misses";
  if (path.steps.length === 0) return "matches";
  if (!hasFields(decoded)) return "no-fields";
  const json = decoded.text() ?? "";
  if (isKept) return verdict(keepOnly(parseRawJson(json), keptOf([path.steps]), undefined).keepsSome === true);
  return verdict(maskJson(json, maskingOf([path]), decoded.notes, false).hidesSome);
}

function hidesAHeader(path: FieldPath, headers: DecodedRecord["headers"]): boolean {
  const masks = new HeaderMasks([path]);
  return headers.some(({ name, value }) => masks.hides(name, () => value));
}

/** Returns a test of whether a probe would hide more of a key or value than the masks on it do. */
function exposureIn(decoded: Decoded, masks: readonly MaskedField[]): (probe: FieldPath) => boolean {
  const masking = maskingOf(masks);
  const visible = hidesNothing(masking) ? decoded : maskPayload(decoded, masking);
  const { notes } = visible;
  // Masking drops the spaces between tokens, so drop them here too, for the texts to be comparable.
  const text = hasFields(visible) ? jsonOf(parseRawJson(visible.text() ?? "")) : textToSearch(visible);
  const bytes = Buffer.from(text);
  return (probe) => {
    const finder = finderOf(probe);
    const hasName = (within: Buffer): boolean => !finder || finder.isInBytes(within, 0, within.length);
    if (!hasName(bytes) && !(notes && someBytes(notes, hasName))) return false;
    const probing = maskingOf([probe]);
    return hasFields(visible) ? maskJson(text, probing, notes, false).json !== text : quotesName(text, probing.paths);
  };
}

const finders = new WeakMap<FieldPath, NameFinder | undefined>();

function finderOf(probe: FieldPath): NameFinder | undefined {
  if (!finders.has(probe))
    finders.set(probe, NameFinder.for(probe.steps.filter(isAtAnyDepth).map(({ atAnyDepth }) => atAnyDepth)));
  return finders.get(probe);
}
