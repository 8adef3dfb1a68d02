import type { MaskedField } from "@/lib/policy/masks";
import type { Decoded } from "./decoded";
import { parseJsonValue } from "./json-value";

type Path = MaskedField["steps"];

const MASKED = "[masked]";
const TOKEN = /\s*("[^"\\]*(?:\\.[^"\\]*)*"|[^\s,:[\]{}]+|.)/sy;

export const WHOLLY_MASKED: Decoded = { format: "text", isJson: false, text: () => MASKED, value: () => MASKED };

const WITHHELD: Decoded = {
  format: "withheld",
  isJson: false,
  text: () => "",
  value: () => null,
  error: "Withheld: this topic has masked fields, and this payload has no fields that could be told apart.",
};

/** Protobuf shows `card_number` as `cardNumber`, and a mask must hold under either spelling. */
export function looseName(name: string): string {
  return name.toLowerCase().replaceAll(/[_-]/g, "");
}

/** The payload with those paths replaced. Wherever the data has another shape than a path expects, more is hidden. */
export function maskPayload(decoded: Decoded, paths: readonly Path[]): Decoded {
  if (decoded.format === "null" || decoded.format === "empty") return decoded;
  if (paths.some(({ length }) => length === 0)) return WHOLLY_MASKED;
  if (!decoded.isJson || decoded.error) return WITHHELD;
  const text = new Masker(decoded.text() ?? "", decoded.declaredNames).value(paths);
  return {
    format: decoded.format,
    schemaId: decoded.schemaId,
    isJson: true,
    text: () => text,
    value: () => parseJsonValue(text),
  };
}

/** Rewrites valid JSON token by token, so that digits survive and every one of a repeated name is masked. */
class Masker {
  private at = 0;

  constructor(
    private readonly json: string,
    private readonly declaredNames: Decoded["declaredNames"],
  ) {}

  value(paths: readonly Path[], first = this.token()): string {
    const isContainer = first === "{" || first === "[";
    const inner = isContainer ? this.container(first, paths) : first;
    // A plain value where the path goes on may be the secret in an older shape, or JSON in a string.
    const hidden = paths.some((path) => path.length === 0 || (!isContainer && first !== "null"));
    return hidden ? `"${MASKED}"` : inner;
  }

  private container(open: string, paths: readonly Path[]): string {
    const close = open === "{" ? "}" : "]";
    const parts: string[] = [];
    for (let token = this.token(); token !== close; token = this.token()) {
      if (token === ",") continue;
      if (open === "[")
        parts.push(
          this.value(
            paths.flatMap((path) => intoItem(path, parts.length)),
            token,
          ),
        );
      else {
        this.token(); // The colon.
        const shown = paths.length > 0 ? (JSON.parse(token) as string) : "";
        const names = [shown, ...(this.declaredNames?.(shown) ?? [])].map(looseName);
        parts.push(`${token}:${this.value(paths.flatMap((path) => intoMember(path, names)))}`);
      }
    }
    return open + parts.join() + close;
  }

  private token(): string {
    TOKEN.lastIndex = this.at;
    const token = TOKEN.exec(this.json)?.[1];
    if (token === undefined) throw new Error("a payload ended while it was being masked");
    this.at = TOKEN.lastIndex;
    return token;
  }
}

/** A name applies to each item of a list that stands where an object was expected. */
function intoItem(path: Path, index: number): Path[] {
  const [step, ...rest] = path;
  if (typeof step === "string") return step === String(index) ? [path, rest] : [path];
  return step === null || step === index ? [rest] : [];
}

/** A lone object that stands where a list was expected counts as its only item. */
function intoMember(path: Path, names: string[]): Path[] {
  const [step, ...rest] = path;
  if (step === undefined) return [];
  const direct = step === null || names.includes(looseName(String(step))) ? [rest] : [];
  return typeof step === "string" ? direct : [...direct, ...(rest.length > 0 ? intoMember(rest, names) : [[]])];
}
