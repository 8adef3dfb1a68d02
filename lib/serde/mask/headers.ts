// Decides which headers masks hide. A header's value is always hidden as a whole, and its name never is.
import { type FieldPath, isAtAnyDepth, type MaskedField, looseName } from "@/lib/policy/masks";
import type { Decoded } from "@/lib/serde/decoded";
import { hasFields, maskJson } from "./index";
import { onlySearch, type Paths, pathsOf } from "./paths";
import { quotesName, textToSearch } from "./quoted-names";
import { intoField } from "./shapes";

type Steps = FieldPath["steps"];

export class HeaderMasks {
  private readonly byName: Steps[];
  private readonly atAnyDepth: Paths;
  private readonly keeps: (readonly Steps[])[];

  /** The fields must all be in the headers. */
  constructor(fields: readonly Pick<MaskedField, "steps" | "except">[]) {
    const hidden = fields.filter(({ except }) => !except).map(({ steps }) => steps);
    this.byName = hidden.filter((steps) => !steps.some(isAtAnyDepth));
    this.atAnyDepth = pathsOf(hidden.filter((steps) => steps.some(isAtAnyDepth)));
    this.keeps = fields.flatMap(({ except }) => (except ? [except] : []));
  }

  /** `decode` is called only if the name does not settle it. */
  hides(name: string, decode: () => Decoded): boolean {
    if (this.byName.some((steps) => namesHeader(steps, name))) return true;
    if (!this.keeps.every((kept) => kept.some((steps) => keepsHeader(steps, name)))) return true;
    if (this.atAnyDepth.size === 0) return false;
    const paths = intoField(this.atAnyDepth, name);
    if (paths.size === 0) return false;
    if (!onlySearch(paths)) return true;
    const decoded = decode();
    if (!hasFields(decoded)) return quotesName(textToSearch(decoded), paths);
    return maskJson(decoded.text() ?? "", { paths, keeps: [] }, decoded.notes, false).hidesSome;
  }
}

/** Header names may contain dots, so the path `headers.a.b` hides both the header `a` and the header `a.b`. */
function namesHeader(steps: Steps, name: string): boolean {
  const [first] = steps;
  if (first === undefined || first === null) return true;
  const spelt = (count: number): string => looseName(spell(steps.slice(0, count)));
  return (
    steps.some((_, last) => spelt(last + 1) === looseName(name)) ||
    (steps.includes(null) && looseName(name).startsWith(`${spelt(1)}.`))
  );
}

/** A kept path spells a header's whole name, so `headers.a.b` keeps only the header `a.b`. `headers.*` keeps all. */
function keepsHeader(steps: Steps, name: string): boolean {
  if (steps.includes(null)) return steps.length === 1;
  return steps.length === 0 || spell(steps) === name;
}

function spell(steps: Steps): string {
  return steps.map((step) => (isAtAnyDepth(step) ? step.atAnyDepth : step)).join(".");
}
