// What the settings of topics and of brokers have in common.
import { compareText } from "@/lib/collections/lists";
import type { Setting } from "@/lib/kafka/settings";
import type { SettingList } from "./shapes/topics";

export type SettingItem = SettingList["items"][number];

export function settingItem(setting: Setting, overridden: boolean): SettingItem {
  return { ...setting, overridden, inheritedValue: overridden ? setting.inheritedValue : null };
}

export function overridesFirst(a: SettingItem, b: SettingItem): number {
  return Number(b.overridden) - Number(a.overridden) || compareText(a.name, b.name);
}

/** Kafka tells a value in its own spelling: `0.50` as `0.5`, `TRUE` as `true`, a list without spaces. */
export function sameValue(a: string | null, b: string | null): boolean {
  return a === null || b === null ? a === b : spell(a) === spell(b);
}

function spell(value: string): string {
  const text = value.replaceAll(/\s/g, "").toLowerCase();
  return /^\d*\.\d+$/.test(text) ? String(Number(text)) : text;
}
