import { z } from "zod";

export const sessionSchema = z.object({
  kind: z.enum(["user", "serviceAccount", "anonymous"]),
  name: z.string().describe("As a binding would name it; for an anonymous visitor, the role that they are given."),
  displayName: z.string(),
  provider: z.string().nullable(),
  canManage: z.boolean(),
  clusters: z.array(
    z.object({
      name: z.string(),
      readOnly: z.boolean(),
      actions: z.array(z.string()).describe("Actions on `cluster`."),
    }),
  ),
});
export type Session = z.infer<typeof sessionSchema>;
