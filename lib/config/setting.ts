import { expectedError } from "@/lib/errors/expected-error";

/**
 * A setting's value is not valid. The message continues a sentence that starts with the setting's name, as in "must be
 * true or false". It should not quote the value, which could be a secret.
 */
export class InvalidValueError extends expectedError("config-value") {}

/**
 * A setting with a single value. The file, flags and environment variables all supply it as text, and `parse` throws an
 * `InvalidValueError` if that text is not valid.
 */
export interface ScalarSetting<T = unknown> {
  kind: "value";
  parse(text: string): T;
  fallback: T;
  secret?: true;
  /** The value is a URL whose query string may contain a secret, so the query is hidden when settings are printed. */
  secretQuery?: true;
  /** The setting is a boolean, so its command-line flag may be given without a value. */
  isSwitch?: true;
}

/** A list of strings. It may be written as a YAML list, or as one string with commas or spaces between the items. */
export interface ListSetting {
  kind: "list";
  parse(text: string): string;
  /**
   * If this is set and the value is a YAML list, its items are not split further at spaces and commas. This is for
   * items such as file paths and regular expressions, which may contain both.
   */
  keepsItemsWhole?: true;
  secret?: true;
}

export interface ConfigSection<Fields extends Record<string, ConfigSetting> = Record<string, ConfigSetting>> {
  kind: "section";
  fields: Fields;
}

/**
 * A list whose items are each a section of settings. Flags and environment variables address an item by its index, as
 * in `LOGIN_SERVICEACCOUNTS_0_NAME`.
 */
export interface RecordsSetting<Item extends ConfigSection = ConfigSection> {
  kind: "records";
  item: Item;
}

export type ConfigSetting =
  | ScalarSetting
  | ListSetting
  | { kind: "section"; fields: Record<string, ConfigSetting> }
  | { kind: "records"; item: { kind: "section"; fields: Record<string, ConfigSetting> } };

export type SettingValueOf<S> =
  S extends ScalarSetting<infer T>
    ? T
    : S extends ListSetting
      ? string[]
      : S extends ConfigSection<infer Fields>
        ? { [Key in keyof Fields]: SettingValueOf<Fields[Key]> }
        : S extends RecordsSetting<infer Item>
          ? SettingValueOf<Item>[]
          : never;

export function section<Fields extends Record<string, ConfigSetting>>(fields: Fields): ConfigSection<Fields> {
  return { kind: "section", fields };
}

export function records<Fields extends Record<string, ConfigSetting>>(
  fields: Fields,
): RecordsSetting<ConfigSection<Fields>> {
  return { kind: "records", item: section(fields) };
}

export function list(parse: (text: string) => string = String): ListSetting {
  return { kind: "list", parse };
}

export function listOfWholeItems(parse?: (text: string) => string): ListSetting {
  return { ...list(parse), keepsItemsWhole: true };
}

export function optional<T>(parse: (text: string) => T): ScalarSetting<T | undefined> {
  return { kind: "value", parse: (text) => parse(text.trim()), fallback: undefined };
}

export function withDefault<T>(parse: (text: string) => T, fallback: T): ScalarSetting<T> {
  return { ...optional(parse), fallback } as ScalarSetting<T>;
}

export function text(fallback = ""): ScalarSetting<string> {
  return withDefault(String, fallback);
}

/** A string that is hidden when settings are printed. Unlike other values, it is not trimmed. */
export function secret(): ScalarSetting<string> {
  return { kind: "value", parse: String, fallback: "", secret: true };
}

/** A list whose items are hidden when settings are printed. */
export function secretList(): ListSetting {
  return { ...listOfWholeItems(), secret: true };
}

export function toggle<Fallback extends boolean | undefined>(fallback: Fallback): ScalarSetting<boolean | Fallback> {
  return { kind: "value", parse: parseSwitch, fallback, isSwitch: true };
}

export function parseSwitch(text: string): boolean {
  if (/^(true|yes|on|1)$/i.test(text.trim())) return true;
  if (/^(false|no|off|0)$/i.test(text.trim())) return false;
  throw new InvalidValueError("must be true or false");
}
