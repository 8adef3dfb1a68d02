// Reads only what a search needs from an Avro payload. It makes the same checks as the full reader, so a payload that
// the full reader would reject is rejected here too.
import { type AvroType, blockCount, inBlocks, pickBranch } from "@/lib/serde/avro/reader";
import { readItems, setField, type ValueReader } from "@/lib/serde/binary";
import { costOfName } from "@/lib/serde/byte-reader";
import type { DecodedObject } from "@/lib/serde/json-value";
import type { NameFinder } from "@/lib/serde/mask/name-finder";
import { MASKED } from "@/lib/serde/mask/visible";
import { type Rendering, RENDERINGS } from "@/lib/serde/rendering";
import { Demand, ReaderCache } from "./demand";
import type { TextProbe } from "./text-probe";

const skipString: ValueReader = (reader) => reader.take(Number(reader.zigzag()));

/** Quicker readers for values that nobody needs. Their results mean nothing. Any other type is read, and dropped. */
const SKIPPERS: Partial<Record<AvroType["kind"], ValueReader>> = {
  string: skipString,
  bytes: skipString,
  float: (reader) => reader.take(4),
  double: (reader) => reader.take(8),
};

function renderingOf(type: AvroType): Rendering {
  switch (type.kind) {
    case "integer":
    case "float":
    case "double":
      return RENDERINGS.number;
    case "bytes":
      return RENDERINGS.base64;
    case "encodedBytes":
      return RENDERINGS.encodedBytes;
    case "enum":
      return { words: type.symbols };
    case "record":
      return { words: type.fields.map(({ name }) => name) };
    default:
      return RENDERINGS.verbatim;
  }
}

function typesIn(type: AvroType): AvroType[] {
  if (type.kind === "record") return type.fields.map((field) => field.type);
  if (type.kind === "union") return type.branches;
  return type.kind === "array" || type.kind === "map" ? [type.inner] : [];
}

/** Whether the type, or a type at any depth in it, passes the test. */
function someType(root: AvroType, test: (type: AvroType) => boolean): boolean {
  // A Set's iterator also visits the entries that are added during the loop.
  const types = new Set([root]);
  for (const type of types) {
    if (test(type)) return true;
    for (const inner of typesIn(type)) types.add(inner);
  }
  return false;
}

/** Whether a payload of this type could show one of the probe's needles without having it in its bytes. */
export function avroCanRender(root: AvroType, probe: TextProbe): boolean {
  return someType(root, (type) => probe.couldBeIn(renderingOf(type)));
}

/** Whether the schema has one of the names as a field, an alias or a symbol. A symbol may be the key of a pair. */
function hasName(root: AvroType, sought: NameFinder): boolean {
  return someType(root, (type) => {
    const aliases = type.kind === "record" ? [...type.aliases.values()].flat() : [];
    return sought.isInWords([...(renderingOf(type).words ?? []), ...aliases]);
  });
}

export function partialAvroReader(root: AvroType, demand: Demand): ValueReader {
  const readers: ReaderCache<AvroType> = new ReaderCache((type, wanted) => compile(type, wanted, readers));
  return readers.get(root, demand);
}

function compile(type: AvroType, demand: Demand, readers: ReaderCache<AvroType>): ValueReader {
  const { selection, probe, mask } = demand;
  if (mask?.hidesAll) return hiding(readers.get(type, Demand.NOTHING), probe);
  if (mask?.soughtHere && !hasName(type, mask.soughtHere)) return readers.get(type, demand.unmasked());
  if (!mask && selection === "all") return type.read;
  if (type.kind === "union") {
    const branches = type.branches.map((branch) => readers.get(branch, demand));
    return (reader) => pickBranch(branches, reader)(reader);
  }
  if (type.kind === "record" && demand.allowsFields([...new Set(type.fields.map(({ name }) => name))]))
    return recordReader(type, demand, readers);
  if (mask) {
    if (type.kind !== "array" || type.inner.kind !== "record" || !mask.treatsItemsAlike)
      return demand.finishing(type.read);
    const readItem = readers.get(type.inner, demand.item());
    return (reader) => readItems(reader, inBlocks(reader), readItem);
  }
  if (selection) return type.read;
  if (type.kind === "array" || type.kind === "map")
    return skippingBlocks(readers.get(type.inner, demand), type.kind === "map");
  return probe?.couldBeIn(renderingOf(type)) ? demand.finishing(type.read) : (SKIPPERS[type.kind] ?? type.read);
}

function hiding(skip: ValueReader, probe: TextProbe | undefined): ValueReader {
  return (reader) => {
    const start = reader.at;
    skip(reader);
    probe?.hide(start, reader.at);
    return MASKED;
  };
}

function recordReader(
  type: AvroType & { kind: "record" },
  demand: Demand,
  readers: ReaderCache<AvroType>,
): ValueReader {
  const { selection, probe } = demand;
  const demands = type.fields.map(({ name }) => demand.field(name, type.aliases.get(name)));
  const cost = type.fields.reduce((sum, { name }) => sum + costOfName(name), 0);
  const hasNeedleInName = probe?.couldBeIn(renderingOf(type));
  let fields: { name: string; read: ValueReader; isWanted: boolean }[] | undefined;

  return (reader) => {
    // The fields are compiled on first use, because a record may contain itself.
    fields ??= type.fields.map(({ name, type: inner }, place) => {
      const wanted = demands[place] as Demand;
      return { name, read: readers.get(inner, wanted), isWanted: wanted.selection !== undefined };
    });
    if (hasNeedleInName && probe) probe.mayMatch = true;
    reader.countValues(cost);
    reader.enter();
    const record: DecodedObject | null = selection ? {} : null;
    for (const field of fields) {
      const value = field.read(reader);
      if (record && field.isWanted) setField(record, field.name, value);
    }
    reader.leave(undefined);
    return record;
  };
}

function skippingBlocks(skipValue: ValueReader, hasKeys: boolean): ValueReader {
  return (reader) => {
    reader.enter();
    for (let count = blockCount(reader); count > 0; count = blockCount(reader)) {
      for (let done = 0; done < count; done++) {
        if (hasKeys) skipString(reader);
        skipValue(reader);
      }
    }
    reader.leave(undefined);
    return null;
  };
}
