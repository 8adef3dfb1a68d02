import { sha256 } from "@/lib/auth/sha256";
import { compareText } from "@/lib/collections/lists";
import type { ConnectorSettings, Info, Status } from "@/lib/connect/answers";
import type { ConnectClient } from "@/lib/connect/client";
import { notFound } from "@/lib/gate/authorize";
import type { ClusterContext } from "@/lib/gate/operation";
import { ProblemError } from "@/lib/gate/problem";
import type { Target } from "@/lib/gate/target";
import type { ConnectorList } from "./connect.schemas";

export const CONNECT_PATH = "/clusters/{cluster}/connect/{connectCluster}";
export const CONNECTOR_PATH = `${CONNECT_PATH}/{connector}`;

export function clientFor(connectCluster: string, { connect }: ClusterContext): ConnectClient {
  const client = connect.get(connectCluster);
  if (!client) throw notFound("Connect cluster");
  return client;
}

export async function existingConnector(name: string, client: ConnectClient): Promise<Info> {
  // In a URL, "." and ".." would be resolved as relative paths by Connect or by a proxy, so never send them.
  const info = /^\.\.?$/.test(name) ? undefined : await client.info(name);
  if (!info) throw new ProblemError("not-found", "This Connect cluster has no such connector.");
  return info;
}

export function actionsOnConnect(connectCluster: string, { access, kafka }: ClusterContext): string[] {
  return [...access.actionsOn("kafkaConnect", kafka.name, connectCluster)];
}

export const stateOf = (status: Status | undefined): string => status?.connector.state ?? "UNASSIGNED";

export function summaryOf(name: string, info?: Info, status?: Status): Omit<ConnectorList["items"][number], "tasks"> {
  return { name, type: info?.type ?? "unknown", plugin: info?.config["connector.class"] ?? "", state: stateOf(status) };
}

export function isFailing(status: Status | undefined): boolean {
  return !!status && [status.connector, ...status.tasks].some(({ state }) => state === "FAILED");
}

/**
 * Returns a hash of a connector's settings, which is used to detect concurrent edits. Pass the settings with their
 * secrets already replaced by `[hidden]`. If a secret went into the hash, anyone who saw the hash could test guesses at
 * that secret.
 */
export function revisionOf(shown: ConnectorSettings): string {
  const entries = Object.entries(shown).sort(([a], [b]) => compareText(a, b));
  return sha256(JSON.stringify(entries)).toString("base64url");
}

/** Connect gives a connector no id, so a change to one rests on its saved settings. */
export function connectorTarget(saved: ConnectorSettings): Target {
  return { facts: { connector: Object.entries(saved).sort(([a], [b]) => compareText(a, b)) } };
}

/**
 * The details to record in the audit entry of a call on a connector. The audit page shows them only to users who may
 * view the connector's Connect cluster.
 */
export function connectorDetails(input: { connectCluster: string; connector: string }): Record<string, unknown> {
  return { connectCluster: input.connectCluster, connector: input.connector };
}
