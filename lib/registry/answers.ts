import { z } from "zod";
import { registryFailure } from "./failure";
import type { RegistryTransport } from "./transport";

export const SCHEMA = z.object({
  id: z.number().optional(),
  schema: z.string(),
  schemaType: z
    .string()
    .nullish()
    .transform((type) => type ?? "AVRO"),
  references: z
    .array(z.object({ name: z.string(), subject: z.string(), version: z.number() }))
    .nullish()
    .transform((references) => references ?? []),
});
export type RegisteredSchema = z.infer<typeof SCHEMA>;

const ERROR = z.object({ error_code: z.number(), message: z.string().catch("") });

/** Gives nothing if the registry has no such thing, and rejects with a message that is safe to show. */
export async function ask<Shape extends z.ZodType>(
  transport: RegistryTransport,
  shape: Shape,
  ...request: Parameters<RegistryTransport["request"]>
): Promise<z.output<Shape> | undefined> {
  const { status, body } = await transport.request(...request);
  const error = status === 200 ? undefined : ERROR.safeParse(body).data;
  // A 404 that is not the registry's own means a wrong address, not a missing schema.
  if (status === 404 && /^404\d\d$/.test(String(error?.error_code))) return undefined;
  const failed = (message: string): Error =>
    registryFailure({ message, status, rejection: status === 409 || status === 422 ? error : undefined });
  if (status === 401 || status === 403) throw failed(`the schema registry refused Tyto's credentials (HTTP ${status})`);
  if (status !== 200) throw failed(`the schema registry answered HTTP ${status}`);
  const parsed = shape.safeParse(body);
  if (!parsed.success) throw failed("the schema registry's answer is not what was asked for");
  return parsed.data;
}
