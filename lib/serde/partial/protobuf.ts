// Reads only what a search needs from a Protobuf payload. It makes the same checks as the full reader, so a payload
// that the full reader would reject is rejected here too.
import type { Type } from "protobufjs";
import { setField, type ValueReader } from "@/lib/serde/binary";
import type { ByteReader } from "@/lib/serde/byte-reader";
import { DecodeError, parseUntrusted } from "@/lib/serde/decoded";
import type { DecodedObject } from "@/lib/serde/json-value";
import {
  ANY_TYPE,
  type FieldLayout,
  fieldLayout,
  isPacked,
  type Layout,
  layoutOf,
  messageReader,
  readField,
  setDefaults,
} from "@/lib/serde/protobuf/reader";
import { type Codec, size, skipField, WIRE, within } from "@/lib/serde/protobuf/scalars";
import { WELL_KNOWN } from "@/lib/serde/protobuf/well-known";
import { type Rendering, RENDERINGS } from "@/lib/serde/rendering";
import { Demand, ReaderCache } from "./demand";
import type { TextProbe } from "./text-probe";

/** The well-known types whose JSON form has other text than their fields would have. */
const SPECIAL_RENDERINGS = new Map<string, Rendering>([
  [ANY_TYPE, RENDERINGS.anything],
  [".google.protobuf.FieldMask", RENDERINGS.anything],
  [".google.protobuf.Timestamp", RENDERINGS.time],
  [".google.protobuf.Duration", RENDERINGS.time],
]);

/** Fields with a lower number are looked up in an array, which is quicker than a Map. */
const MAX_LISTED_NUMBER = 1000;

const NOT_SIMPLE = 0xff;
/** The result for a message of which no field is kept. */
const NO_FIELDS: DecodedObject = Object.freeze({});

/** How one field of a message is handled. */
interface FieldPlan {
  layout: FieldLayout;
  /** Set unless the field's value is kept. It moves past one value. */
  skip: ValueReader | undefined;
  /** True if a text search must not look at the field's bytes. */
  isHidden: boolean;
  /** Set if the kept value still has to be masked. */
  unfinished: Demand | undefined;
}

const checkedLayoutOf = (type: Type): Layout => parseUntrusted(() => layoutOf(type));
const isPlainMessage = ({ fullName }: Type): boolean => fullName !== ANY_TYPE && !WELL_KNOWN.has(fullName);

/** A message's field names, and the defaults that its absent fields show. */
function renderingOf({ list }: Layout): Rendering {
  return { words: list.flatMap(({ name, zero }) => [name, JSON.stringify(zero)]) };
}

type ValueType = Pick<Codec, "message" | "entry" | "rendering">;

/** Whether the type, or a type at any depth in it, passes the test. `layout` is set for a message. */
function someType(root: ValueType, test: (type: ValueType, layout: Layout | undefined) => boolean): boolean {
  // A Set's iterator also visits the entries that are added during the loop.
  const types = new Set([root]);
  for (const type of types) {
    const layout = type.message && checkedLayoutOf(type.message);
    if (test(type, layout)) return true;
    for (const inner of [...(type.entry ?? []), ...(layout?.list ?? [])]) types.add(inner);
  }
  return false;
}

/** Whether a value of this type could show one of the probe's needles without having it in its bytes. */
export function protobufCanRender(root: ValueType, probe: TextProbe): boolean {
  return someType(root, ({ message, rendering }, layout) => {
    const renderings = [rendering, layout && renderingOf(layout), message && SPECIAL_RENDERINGS.get(message.fullName)];
    return renderings.some((each) => each && probe.couldBeIn(each));
  });
}

/** Drops masks that only look for names at any depth, if the schema of this type has none of those names. */
function demandOn(root: ValueType, demand: Demand): Demand {
  const sought = demand.mask?.soughtHere;
  if (!sought) return demand;
  const hasName = someType(root, ({ message, entry, rendering }, layout) => {
    const words = [
      rendering?.words,
      layout && renderingOf(layout).words,
      ...(layout?.aliases?.byShownName.values() ?? []),
      entry && ["key", "value"],
    ];
    return message?.fullName === ANY_TYPE || sought.isInWords(words.flatMap((each) => each ?? []));
  });
  return hasName ? demand : demand.unmasked();
}

export function partialProtobufReader(root: Type, demand: Demand): ValueReader {
  const readers: ReaderCache<Type> = new ReaderCache((type, wanted) => compile(type, wanted, readers));
  return readers.get(root, demandOn({ message: root }, demand));
}

function compile(type: Type, demand: Demand, readers: ReaderCache<Type>): ValueReader {
  const { selection, probe, mask } = demand;
  const layout = checkedLayoutOf(type);
  const all = layout.list;
  const names = all.map(({ name }) => name);
  const alwaysShown = all.filter(({ oneofFields }) => !oneofFields).length;
  if (!mask && selection === "all") return messageReader(type);
  if (!isPlainMessage(type) || !demand.allowsFields(names, alwaysShown))
    return mask || probe ? demand.finishing(messageReader(type)) : messageReader(type);

  let read: ValueReader | undefined;
  // The fields are compiled on first use, because a message may contain itself.
  return (reader) => (read ??= fieldsReader(layout, demand, readers))(reader);
}

function planField(layout: FieldLayout, demand: Demand, readers: ReaderCache<Type>): FieldPlan {
  const { selection, probe, mask } = demand;
  const { message, kind, wire } = layout;
  const nested = message && wire === WIRE.sized && isPlainMessage(message) ? message : undefined;
  const readerOf = (type: Type, wanted: Demand): ValueReader => {
    const read = readers.get(type, wanted);
    return (reader) => within(reader, size(reader), read);
  };
  const plan: FieldPlan = { layout, skip: undefined, isHidden: false, unfinished: undefined };

  if (!mask && selection === "all") return plan;
  if (nested && (!mask || (kind === "single" ? mask.isWalkable : mask.treatsItemsAlike))) {
    const read = readerOf(nested, kind === "single" ? demand : demand.item());
    return selection ? { ...plan, layout: fieldLayout({ ...layout, read }, layout) } : { ...plan, skip: read };
  }
  if (mask && (selection || !mask.hidesAll)) return { ...plan, isHidden: true, unfinished: demand };
  if (selection) return plan;
  if (!mask && probe && protobufCanRender(layout, probe)) return { ...plan, skip: demand.finishing(layout.read) };
  const skip = nested ? readerOf(nested, Demand.NOTHING) : (layout.skip ?? layout.read);
  return { ...plan, skip, isHidden: mask !== undefined };
}

function fieldsReader(layout: Layout, demand: Demand, readers: ReaderCache<Type>): ValueReader {
  const { probe } = demand;
  const plans = new Map<number, FieldPlan>();
  const listed: (FieldPlan | undefined)[] = [];
  for (const [number, field] of layout.fields) {
    const wanted = demand.field(field.name, layout.aliases?.byShownName.get(field.name));
    const plan = planField(field, demandOn(field, wanted), readers);
    plans.set(number, plan);
    if (number < MAX_LISTED_NUMBER) listed[number] = plan;
  }
  const quickSkips = quickSkipsOf(plans);
  const kept = [...plans.values()].filter(({ skip }) => !skip);
  const keptLayouts = kept.map((plan) => plan.layout);
  const unfinished = kept.filter((plan) => plan.unfinished);
  const hasNeedleInName = probe?.couldBeIn(renderingOf(layout));

  return (reader) => {
    if (hasNeedleInName && probe) probe.mayMatch = true;
    reader.countValues(layout.cost);
    reader.enter();
    const message: DecodedObject = kept.length > 0 ? {} : NO_FIELDS;
    let notes = kept.length > 0 ? setDefaults(message, keptLayouts) : undefined;
    // A bit for each kept field that has occurred. Numbers that share a bit only cause a needless `sawRepeat`.
    let seen = 0;
    while (skipSimpleFields(reader, quickSkips)) {
      const start = reader.at;
      const tag = size(reader);
      const number = Math.floor(tag / 8);
      const plan = number < listed.length ? listed[number] : plans.get(number);
      if (number === 0) throw new DecodeError("the schema has no field number 0");
      if (!plan) skipField(reader, tag);
      else if (plan.skip) skipKnownField(reader, message, plan.layout, plan.skip, tag % 8);
      else {
        // Skipped values leave their notes behind.
        reader.takeNotes();
        notes = readField(reader, message, plan.layout, tag % 8, notes);
        if (seen & (1 << number) && plan.layout.kind === "single") reader.sawRepeat = true;
        seen |= 1 << number;
      }
      // An unknown field is never shown, and may be a masked field under a newer schema.
      if (!plan || plan.isHidden) probe?.hide(start, reader.at);
    }
    for (const { layout: field, unfinished: wanted } of unfinished) {
      const { name } = field;
      if (wanted && Object.hasOwn(message, name))
        setField(message, name, wanted.finish(message[name] ?? null, notes?.inner?.get(name), reader));
    }
    reader.leave(undefined);
    return message;
  };
}

/**
 * Lists the scalar fields that need nothing but skipping, by their tag if it takes one byte. An entry is the field's wire
 * type, or `NOT_SIMPLE`.
 */
function quickSkipsOf(plans: Map<number, FieldPlan>): Uint8Array {
  const wires = new Uint8Array(256).fill(NOT_SIMPLE);
  for (const [number, { layout, skip, isHidden }] of plans) {
    const tag = number * 8 + layout.wire;
    if (skip && skip === layout.skip && !isHidden && !layout.oneofFields && tag < 0x80) wires[tag] = layout.wire;
  }
  return wires;
}

/** Moves past the fields that `quickSkipsOf` lists, with no call for each. Returns true if another field follows. */
function skipSimpleFields(reader: ByteReader, wires: Uint8Array): boolean {
  const { bytes, end, at: start } = reader;
  let at = start;
  let count = 0;
  for (; at + 1 < end; count++) {
    const wire = wires[bytes[at] as number];
    const next = bytes[at + 1] as number;
    if (wire === WIRE.sized && next < 0x80) at += 2 + next;
    else if (wire === WIRE.varint && next < 0x80) at += 2;
    else if (wire === WIRE.fixed64) at += 9;
    else if (wire === WIRE.fixed32) at += 5;
    else break;
  }
  reader.take(at - start);
  reader.countValues(count);
  return at < end;
}

/** Does what `readField` does, apart from keeping the value. */
function skipKnownField(
  reader: ByteReader,
  message: DecodedObject,
  field: FieldLayout,
  skip: ValueReader,
  wire: number,
): void {
  const { oneofFields } = field;
  reader.countValues(1 + (oneofFields?.length ?? 0));
  if (oneofFields) for (const other of oneofFields) Reflect.deleteProperty(message, other);
  if (wire === field.wire) skip(reader);
  else if (isPacked(field, wire)) skipPacked(reader, skip);
  else throw new DecodeError(`the field ${field.name} has the wrong wire type`);
}

function skipPacked(reader: ByteReader, skip: ValueReader): void {
  within(reader, size(reader), () => {
    while (reader.at < reader.end) {
      reader.countValues(1);
      skip(reader);
    }
  });
}
