import type { z } from "zod";
import type { KafkaCluster } from "@/lib/kafka/cluster";
import type { Access } from "@/lib/policy/access";
import type { Action, ActionOn } from "@/lib/policy/actions";
import type { Identity } from "@/lib/policy/identity";
import type { Policy } from "@/lib/policy/policy";
import type { Runtime } from "./runtime";

/** Stands for "whichever action": the caller must hold at least one on the thing named. */
type OrAny<A> = A | "any";

/** What an operation needs. The names come from its input: `cluster`, then `topic` or the group's `id`. */
export type Permission =
  | { on: "session" }
  | { on: "application"; action: ActionOn<"application"> }
  | { on: "cluster"; action: OrAny<ActionOn<"cluster">> }
  | { on: "topic"; action: OrAny<ActionOn<"topics">>; onCluster?: ActionOn<"cluster"> }
  | { on: "group"; action: ActionOn<"consumerGroups"> };

interface NamesByScope {
  session: unknown;
  application: unknown;
  cluster: { cluster: string };
  topic: { cluster: string; topic: string };
  group: { cluster: string; id: string };
}

export interface Context {
  runtime: Runtime;
  policy: Policy;
  identity: Identity;
  access: Access;
  /** Aborts when the caller goes away. */
  signal: AbortSignal;
}

export interface ClusterContext extends Context {
  kafka: KafkaCluster;
  /** Whether the caller may do this on this cluster, to the topic or group of that name. */
  may: (action: Action, name?: string) => boolean;
}

type ContextFor<P extends Permission> = P["on"] extends "session" | "application" ? Context : ClusterContext;

interface Declaration<Input extends z.ZodObject, Output extends z.ZodType> {
  summary: string;
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** Under `/api/v1`. Each `{name}` is a field of the input; the other fields come from the query or the body. */
  path: string;
  /** The page that shows it, in the same notation. */
  page?: string;
  input: Input;
  /** The answer, or one line of it where the operation streams. */
  output: Output;
  streams?: true;
}

/** Only the gate may call `run`, so it is kept under a key that app/ and cli/ have no reason to import. */
export const RUN = Symbol.for("tyto.operation.run");

export interface Operation<Result = unknown> extends Declaration<z.ZodObject, z.ZodType> {
  permission: Permission;
  [RUN]: (input: never, context: never) => Result | Promise<Result>;
}

export function defineOperation<
  P extends Permission,
  Input extends z.ZodObject & z.ZodType<NamesByScope[P["on"]]>,
  Output extends z.ZodType,
>(
  declaration: Declaration<Input, Output> & {
    permission: P;
    run: (input: z.output<Input>, context: ContextFor<P>) => z.output<Output> | Promise<z.output<Output>>;
  },
): Operation<z.output<Output>> {
  const { run, ...rest } = declaration;
  return { ...rest, [RUN]: run };
}

/** An operation that answers with one JSON object a line. Whatever `run` throws before it returns is a plain error. */
export function defineStream<
  P extends Permission,
  Input extends z.ZodObject & z.ZodType<NamesByScope[P["on"]]>,
  Line extends z.ZodType,
>(
  declaration: Declaration<Input, Line> & {
    permission: P;
    run: (input: z.output<Input>, context: ContextFor<P>) => Promise<AsyncIterable<z.output<Line>>>;
  },
): Operation<AsyncIterable<z.output<Line>>> {
  const { run, ...rest } = declaration;
  return { ...rest, streams: true, [RUN]: run };
}
