import { z } from "zod";
import type { Info, State, Status } from "@/lib/connect/answers";
import type { ConnectClient } from "@/lib/connect/client";
import { connectFailureOf } from "@/lib/connect/failure";
import { Scrubber } from "@/lib/connect/scrub";
import { secretNames, withoutSecrets } from "@/lib/connect/secrets";
import * as facts from "./facts";
import { matcherFor, pageOf, pagingFields, sorted, sortField } from "@/lib/console/listing";
import { defineOperation } from "@/lib/console/operation";
import { refusal } from "@/lib/console/problem";
import { clusterName } from "@/lib/console/shapes/common";
import * as shapes from "@/lib/console/shapes/connect";

/** One silent Connect cluster must not hold up the list of all. */
const OVERVIEW_TIMEOUT_MS = 1500;

type Health = Omit<shapes.ConnectClusterList["items"][number], "name" | "actions">;
const UNTOLD: Health = { connectors: null, failing: null, failure: null };

async function healthOf(client: ConnectClient): Promise<Health> {
  try {
    const all = Object.values(await client.within(OVERVIEW_TIMEOUT_MS).connectors());
    return { ...UNTOLD, connectors: all.length, failing: all.filter(({ status }) => facts.isFailing(status)).length };
  } catch (error) {
    const failure = connectFailureOf(error);
    if (!failure) throw error;
    return { ...UNTOLD, failure: failure.message };
  }
}

function summaryOf(name: string, info?: Info, status?: Status): Omit<shapes.ConnectorList["items"][number], "tasks"> {
  const plugin = info?.config["connector.class"] ?? "";
  return { name, type: info?.type ?? "unknown", plugin, state: facts.stateOf(status) };
}

export const listConnectClusters = defineOperation({
  summary: "The Connect clusters on which the caller holds an action",
  method: "GET",
  path: "/clusters/{cluster}/connect",
  page: "/clusters/{cluster}/connect",
  permission: { on: "cluster", action: "any" },
  input: z.object({ cluster: clusterName }),
  output: shapes.connectClusterListSchema,
  async run(_input, context) {
    if (context.connect.size === 0) throw refusal("not-found", "Kafka Connect is not configured for this cluster.");
    const items = [...context.connect]
      .map(([name, client]) => ({ name, client, actions: facts.actionsOnConnect(name, context) }))
      .filter(({ actions }) => actions.length > 0)
      .map(async ({ client, ...item }) => ({
        ...item,
        ...(context.may("viewConnectCluster", item.name) ? await healthOf(client) : UNTOLD),
      }));
    return { items: await Promise.all(items) };
  },
});

export const listConnectors = defineOperation({
  summary: "A Connect cluster's connectors, with the states of their tasks",
  method: "GET",
  path: facts.CONNECT_PATH,
  page: facts.CONNECT_PATH,
  permission: { on: "connect", action: "viewConnectCluster" },
  input: z.object({ ...shapes.connectFields, ...pagingFields, sort: sortField("name", "state", "type", "tasks") }),
  output: shapes.connectorListSchema,
  async run(input, context) {
    const matches = matcherFor(input.search);
    const found = Object.entries(await facts.clientFor(input.connectCluster, context).connectors())
      .map(([name, { info, status }]) => ({
        ...summaryOf(name, info, status),
        tasks: (status?.tasks ?? []).map(({ id, state }) => ({ id, state })),
      }))
      .filter(({ name, plugin, state, tasks }) =>
        matches([name, plugin, state, ...tasks.map((task) => task.state)].join(" ")),
      );
    const ordered = sorted(found, input.sort, {
      name: ({ name }) => name,
      state: ({ state }) => state,
      type: ({ type }) => type,
      tasks: ({ tasks }) => tasks.length,
    });
    return { ...pageOf(ordered, input), actions: facts.actionsOnConnect(input.connectCluster, context) };
  },
});

export const getConnector = defineOperation({
  summary: "A connector's tasks, failure traces and settings, without its secrets",
  method: "GET",
  path: facts.CONNECTOR_PATH,
  page: facts.CONNECTOR_PATH,
  permission: { on: "connect", action: "viewConnectCluster" },
  input: z.object(shapes.connectorFields),
  output: shapes.connectorSchema,
  async run({ connectCluster, connector: name }, context) {
    const client = facts.clientFor(connectCluster, context);
    const info = await facts.existingConnector(name, client);
    const [status, secrets] = await Promise.all([client.status(name), secretNames(info.config, client)]);

    // A task may have failed on settings that the connector no longer has.
    const ofTasks = facts.isFailing(status) ? await client.taskSettings(name) : [];
    const sources = [{ settings: info.config, secrets }];
    for (const task of ofTasks) {
      const settings = { ...info.config, ...task };
      const isKnown = (source: (typeof sources)[number]): boolean =>
        Object.entries(task).every(([key, value]) => source.settings[key] === value);
      if (!sources.some(isKnown)) sources.push({ settings, secrets: await secretNames(settings, client) });
    }
    const scrubber = new Scrubber(...sources);
    const placed = (part?: State): Pick<shapes.Connector, "worker" | "trace"> => ({
      worker: part?.worker_id ?? null,
      trace: part?.trace ? scrubber.trace(part.trace) : null,
    });

    return {
      ...summaryOf(name, info, status),
      ...placed(status?.connector),
      tasks: (status?.tasks ?? []).map((task) => ({ id: task.id, state: task.state, ...placed(task) })),
      config: withoutSecrets(info.config, secrets),
      messagesWithheld: scrubber.isBlind,
      actions: facts.actionsOnConnect(connectCluster, context),
    };
  },
});
