import { z } from "zod";
import { defineEvent } from "@/lib/state/events";
import type { SharedState } from "@/lib/state/shared-state";

export const NOTE = defineEvent("note", z.object({ text: z.string() }));
export const ENDING = defineEvent("ending", z.object({ text: z.string() }), { onlyEnds: true });

export const forAnHour = (): { expiresAt: number } => ({ expiresAt: Date.now() + 3_600_000 });

/** The simplest model: the texts of the events that a replica has handled, and "(loss)" where the log lost records. */
export function collectNotes(state: SharedState): string[] {
  const texts: string[] = [];
  for (const kind of [NOTE, ENDING]) state.on(kind, ({ data }) => texts.push(data.text));
  state.onLoss(() => texts.push("(loss)"));
  return texts;
}
