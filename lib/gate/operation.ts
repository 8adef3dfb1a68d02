import { z } from "zod";
import type { Access } from "@/lib/policy/access";
import type { Action, ActionOn } from "@/lib/policy/actions";
import type { Identity } from "@/lib/policy/identity";
import type { Policy } from "@/lib/policy/policy";
import type { ClusterServices, Runtime } from "./runtime";

/** "any" means that the caller needs at least one action on the resource, no matter which. */
type OrAny<A> = A | "any";

/**
 * The permission that a caller needs to run an operation. `on` is the kind of resource to check, and the resource's
 * name comes from the operation's input. For example, `on: "topic"` checks the topic in the input field `topic`.
 * `NamesByScope`, below, lists the input fields for each kind.
 */
export type Requirement =
  | { on: "session" }
  | { on: "application"; action: ActionOn<"application"> }
  | { on: "cluster"; action: OrAny<ActionOn<"cluster" | "schemaRegistry">> }
  | {
      on: "topic";
      action: OrAny<ActionOn<"topics">>;
      onCluster?: ActionOn<"cluster">;
      /**
       * Further actions that the caller needs on the topic only when an input field is given. For example, `{ filter:
       * "useSearchFilter" }` requires that action if the input has a `filter`.
       */
      forField?: Record<string, ActionOn<"topics">>;
    }
  /**
   * For creating the topic in the input field `name`. A denial is always a 403 and never a 404, so it does not reveal
   * whether the topic exists.
   */
  | { on: "newTopic"; action: "createTopic" }
  /** Checks the action on the Kafka Connect cluster that the input field `connectCluster` names. */
  | { on: "connect"; action: ActionOn<"kafkaConnect"> }
  | { on: "group"; action: ActionOn<"consumerGroups"> };

interface NamesByScope {
  session: unknown;
  application: unknown;
  cluster: { cluster: string };
  topic: { cluster: string; topic: string };
  newTopic: { cluster: string; name: string };
  group: { cluster: string; id: string };
  connect: { cluster: string; connectCluster: string };
}

export interface Context {
  runtime: Runtime;
  policy: Policy;
  identity: Identity;
  access: Access;
  /** Aborts when the client disconnects, or when the caller loses access while a response is still streaming. */
  signal: AbortSignal;
  /** Facts that the operation finds out while it runs. They are added to the `details` of the call's last audit entry. */
  auditDetails: Record<string, unknown>;
}

export interface ClusterContext extends Context, ClusterServices {
  /** Whether the caller holds the action on this cluster. For an action on a topic or a group, pass its name too. */
  may: (action: Action, name?: string) => boolean;
  /**
   * Checks the caller's access to a second resource, which the operation's declared `permission` does not cover, such
   * as the source topic when a record is copied. Throws a 404 if the caller's roles hide the resource, and a 403 if
   * they show it but do not grant the action.
   */
  require: (action: ActionOn<"topics" | "consumerGroups" | "kafkaConnect">, name: string) => void;
}

export type ContextFor<P extends Requirement> = P["on"] extends "session" | "application" ? Context : ClusterContext;

export interface Declaration<Input extends z.ZodObject, Output extends z.ZodType> {
  summary: string;
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** Relative to `/api/v1`. Each `{name}` is a field of the input; the other fields come from the query or the body. */
  path: string;
  /** The path of the web page that shows this operation's result, with the same `{name}` placeholders as `path`. */
  page?: string;
  input: Input;
  /**
   * If set, each call is written to the audit log, with the fields that `details` returns. Those must contain no record
   * payload and no secret. Put topic names under the key `topics`, group ids under `groups` and ACL rules under `acls`.
   * The audit page checks those keys to hide the details from a reader who may not see those resources.
   */
  audit?: {
    event: "read" | "export" | "write";
    details(input: z.output<Input>): Record<string, unknown>;
    /**
     * If true, dry runs are audited too, as reads. Set it if a dry run has effects outside Tyto. For example, a
     * connector plugin may log in to a database while it validates its settings.
     */
    dryRuns?: boolean;
  };
  /** The schema of the response body. For an operation that streams JSON lines, it is the schema of one line. */
  output: Output;
  /**
   * An open tab refreshes its page when the operation's answer changes in anything but `asOf`. If other fields hold the
   * time of the read too, return those fields without it. Otherwise the page is refreshed although nothing has changed.
   */
  withoutReadTime?(answer: z.output<Output>): object;
}

/**
 * The key under which an operation keeps its `run` function. Only `perform` in gate.ts may call that function, after it
 * has checked the caller's permission. A symbol as the key keeps code in app/ and cli/ from calling it by accident.
 */
export const RUN = Symbol.for("tyto.operation.run");

/** `Result` is what the operation returns. `Accepted` is the input that a client may send, before defaults and transforms. */
export interface Operation<Result = unknown, Accepted = unknown> extends Declaration<z.ZodObject, z.ZodType> {
  /**
   * Never set at run time. It exists only so that TypeScript can infer the input and result types of the browser's API
   * calls.
   */
  readonly types?: { input: Accepted; answer: Result };
  permission: Requirement;
  answers: "json" | "lines" | "file";
  [RUN]: (input: never, context: never) => Result | Promise<Result>;
}

export type InputFor<P extends Requirement> = z.ZodObject & z.ZodType<NamesByScope[P["on"]]>;

interface Behaviour<P extends Requirement, Input extends z.ZodObject, Result> {
  permission: P;
  run: (input: z.output<Input>, context: ContextFor<P>) => Result | Promise<Result>;
}

export function defineOperation<P extends Requirement, Input extends InputFor<P>, Output extends z.ZodType>({
  run,
  ...declaration
}: Declaration<Input, Output> & Behaviour<P, Input, z.output<Output>>): Operation<z.output<Output>, z.input<Input>> {
  return { ...declaration, answers: "json", [RUN]: run };
}

/**
 * An operation that streams its answer, one JSON object per line. If `run` throws before it has returned the stream, the
 * client gets an ordinary error response.
 */
export function defineStream<P extends Requirement, Input extends InputFor<P>, Line extends z.ZodType>({
  run,
  ...declaration
}: Declaration<Input, Line> & Behaviour<P, Input, AsyncIterable<z.output<Line>>>): Operation<
  AsyncIterable<z.output<Line>>,
  z.input<Input>
> {
  return { ...declaration, answers: "lines", [RUN]: run };
}

export interface Download {
  filename: string;
  mediaType: string;
  text: AsyncIterable<string> | Iterable<string>;
  /** Extra response headers, for facts that the file's format cannot hold. */
  headers?: Record<string, string>;
}

/** An operation that answers with a file to save. */
export function defineDownload<P extends Requirement, Input extends InputFor<P>>({
  run,
  ...declaration
}: Omit<Declaration<Input, never>, "output"> & Behaviour<P, Input, Download>): Operation<Download, z.input<Input>> {
  return { ...declaration, output: z.string(), answers: "file", [RUN]: run };
}
