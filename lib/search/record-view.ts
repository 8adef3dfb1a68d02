import type { Header, RecordReader } from "@/lib/kafka/log/records";
import { isAtAnyDepth, type MaskedField } from "@/lib/policy/masks";
import type { Decoded } from "@/lib/serde/decoded";
import { RecordDecoder } from "@/lib/serde/decoder";
import { maskPayload, WHOLLY_MASKED } from "@/lib/serde/mask";
import { MaskCursor } from "@/lib/serde/mask/cursor";
import { looseName, type Paths, pathsOf } from "@/lib/serde/mask/paths";
import { PartialDecoder } from "@/lib/serde/partial/decoder";
import { Demand, type Selection } from "@/lib/serde/partial/demand";
import type { TextProbe } from "@/lib/serde/partial/text-probe";
import type { DecodingPlan, Part, SchemaRequest } from "@/lib/serde/plan";

/** A decoded payload with the caller's masks applied. If `masked`, `bytes` holds the masked text, not the original. */
export interface VisiblePayload {
  decoded: Decoded;
  bytes: Buffer | null;
  masked: boolean;
}

/**
 * Decodes records and applies the caller's masks. Rows, text search and filters all get a record's content from here,
 * so none of them can see a masked field. They may search the raw bytes of a part only if `isPlain` says so.
 */
export class RecordView {
  private readonly decoder: RecordDecoder;
  private readonly steps: Record<Part, MaskedField["steps"][]>;
  private readonly paths: Record<"key" | "value", Paths>;
  /** True if the caller has any mask on this topic. */
  readonly hasMasks: boolean;

  constructor(
    private readonly plan: DecodingPlan,
    masks: readonly MaskedField[],
  ) {
    this.decoder = new RecordDecoder(plan);
    const of = (part: MaskedField["part"]): MaskedField["steps"][] =>
      masks.filter((mask) => mask.part === part).map(({ steps }) => steps);
    this.steps = { key: of("key"), value: of("value"), header: of("headers") };
    this.paths = { key: pathsOf(this.steps.key), value: pathsOf(this.steps.value) };
    this.hasMasks = masks.length > 0;
  }

  get missingSchemas(): readonly SchemaRequest[] {
    return this.decoder.missingSchemas;
  }

  /** True if values may be Avro or Protobuf: the search has loaded a schema, or the topic has a configured one. */
  get hasSchemas(): boolean {
    return this.plan.value.protoType !== undefined || Object.values(this.plan.schemas).some((each) => "bundle" in each);
  }

  /** True if the part has no mask, and its format is detected, not chosen by the user or the configuration. */
  isPlain(part: Part): boolean {
    return this.steps[part].length === 0 && this.decoder.detects(part);
  }

  /** Returns a decoder that reads only what is asked for from each value. It applies the caller's masks too. */
  partialValues({ selection, probe }: { selection?: Selection; probe?: TextProbe }): PartialDecoder {
    return new PartialDecoder(this.plan, new Demand(selection, probe, MaskCursor.forRoot(this.steps.value)));
  }

  payload(part: "key" | "value", reader: RecordReader): VisiblePayload {
    const key = reader.key();
    const bytes = part === "key" ? key : reader.value();
    const decoded = this.decoder.decode(part, bytes, reader.headers(), key);
    const paths = this.paths[part];
    return paths.size > 0 && bytes ? masked(maskPayload(decoded, paths)) : { decoded, bytes, masked: false };
  }

  header({ name, value }: Header): VisiblePayload {
    if (this.steps.header.some((steps) => namesHeader(steps, name))) return masked(WHOLLY_MASKED);
    return { decoded: this.decoder.decode("header", value, []), bytes: value, masked: false };
  }
}

function masked(decoded: Decoded): VisiblePayload {
  return { decoded, bytes: Buffer.from(decoded.text() ?? ""), masked: true };
}

/**
 * Whether a mask's path covers the header `name`. A header is always masked as a whole. Header names may contain dots,
 * so the path `headers.a.b` hides both the header `a` and the header `a.b`.
 */
function namesHeader(steps: MaskedField["steps"], name: string): boolean {
  const [first] = steps;
  if (first === undefined || first === null || steps.some(isAtAnyDepth)) return true;
  return (
    steps.some((_, last) => looseName(steps.slice(0, last + 1).join(".")) === looseName(name)) ||
    (steps.includes(null) && looseName(name).startsWith(looseName(`${first}.`)))
  );
}
