import { z } from "zod";
import { defineEvent } from "@/lib/state/events";
import { personSchema } from "../session";

/** A person's `groups` are those from the provider's claim. Synced groups are never stored. */
const signInSchema = z.object({
  person: personSchema.omit({ sub: true, sidDigest: true }),
  signedInAt: z.number(),
  /** Earlier than `signedInAt` if the sign-in was refused. */
  visitedAt: z.number(),
});
export type SignIn = z.infer<typeof signInSchema>;

export const PERSON_SIGNED_IN = defineEvent("person-signed-in", signInSchema);

export const PERSON_VISITED = defineEvent(
  "person-visited",
  personSchema.pick({ provider: true, name: true }).extend({ visitedAt: z.number() }),
);
