import { z } from "zod";
import type { Setting } from "@/lib/kafka/settings";

export const settingName = z.string().trim().min(1).max(255);
export const settingValue = z.union([z.string().max(32_000), z.int().transform(String), z.boolean().transform(String)]);

/** Kafka tells a value in its own spelling: `0.50` as `0.5`, a list without spaces. */
export function isSetTo(setting: Setting | undefined, value: string): boolean {
  const spell = (text: string): string =>
    /^\d*\.\d+$/.test(text) ? String(Number(text)) : text.replaceAll(/\s/g, "").toLowerCase();
  return setting?.source === "topic" && spell(setting.value ?? "") === spell(value);
}

/** Kafka has no secret topic setting, but one can be sent by mistake, and is audited before Kafka refuses it. */
export function forAudit(name: string, value: string | null): string | null {
  return /password|secret|jaas|token|credential|key/i.test(name) ? "[hidden]" : value;
}
