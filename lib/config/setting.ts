/** The kinds of setting that the schema is made of. Every source hands over text; `parse` throws what it expected. */
export interface Value<T = unknown> {
  kind: "value";
  parse(text: string): T;
  fallback: T;
  secret?: true;
  /** An address whose query may hold a secret. */
  secretQuery?: true;
  /** A flag for it needs no value. */
  isSwitch?: true;
}

/** A YAML list, or one text with commas. */
export interface List {
  kind: "list";
  parse(text: string): string;
  /** An item of a YAML list may hold spaces and commas, as a path or a pattern does. */
  keepsItemsWhole?: true;
}

export interface Section<Fields extends Record<string, Setting> = Record<string, Setting>> {
  kind: "section";
  fields: Fields;
}

/** A list of sections. Outside YAML an item is named by its index: `LOGIN_SERVICEACCOUNTS_0_NAME`. */
export interface Records<Item extends Section = Section> {
  kind: "records";
  item: Item;
}

export type Setting =
  | Value
  | List
  | { kind: "section"; fields: Record<string, Setting> }
  | { kind: "records"; item: { kind: "section"; fields: Record<string, Setting> } };

export type ValueOf<S> =
  S extends Value<infer T>
    ? T
    : S extends List
      ? string[]
      : S extends Section<infer Fields>
        ? { [Key in keyof Fields]: ValueOf<Fields[Key]> }
        : S extends Records<infer Item>
          ? ValueOf<Item>[]
          : never;

export function section<Fields extends Record<string, Setting>>(fields: Fields): Section<Fields> {
  return { kind: "section", fields };
}

export function records<Fields extends Record<string, Setting>>(fields: Fields): Records<Section<Fields>> {
  return { kind: "records", item: section(fields) };
}

export function list(parse: (text: string) => string = String): List {
  return { kind: "list", parse };
}

export function listOfPhrases(parse?: (text: string) => string): List {
  return { ...list(parse), keepsItemsWhole: true };
}

export function optional<T>(parse: (text: string) => T): Value<T | undefined> {
  return { kind: "value", parse: (text) => parse(text.trim()), fallback: undefined };
}

export function withDefault<T>(parse: (text: string) => T, fallback: T): Value<T> {
  return { ...optional(parse), fallback } as Value<T>;
}

export function text(fallback = ""): Value<string> {
  return withDefault(String, fallback);
}

/** Kept to the letter, spaces and commas included. */
export function secret(): Value<string> {
  return { kind: "value", parse: String, fallback: "", secret: true };
}

export function toggle<Fallback extends boolean | undefined>(fallback: Fallback): Value<boolean | Fallback> {
  return { kind: "value", parse: parseSwitch, fallback, isSwitch: true };
}

export function parseSwitch(text: string): boolean {
  if (/^(true|yes|on|1)$/i.test(text.trim())) return true;
  if (/^(false|no|off|0)$/i.test(text.trim())) return false;
  throw new Error("must be true or false");
}
