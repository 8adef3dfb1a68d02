export type TopicTab = "messages" | "partitions" | "configuration" | "consumers" | "acls";

/**
 * Links, the router and `redirect()` add `server.basePath` by themselves. An address that the browser is handed in any
 * other way needs this.
 */
export const withBasePath = (path: string): string => `${process.env.TYTO_BASE_PATH ?? ""}${path}`;

// eslint-disable-next-line no-restricted-syntax -- The one place that spells it.
export const API = withBasePath("/api/v1");

const cluster = (name: string): string => `/clusters/${encodeURIComponent(name)}`;
const topic = (clusterName: string, name: string): string =>
  `${cluster(clusterName)}/topics/${encodeURIComponent(name)}`;

/** Every address inside Tyto is built here. */
export const routes = {
  home: "/",
  icon: withBasePath("/icon.svg"),
  logout: withBasePath("/logout"),
  me: "/me",
  admin: "/admin",
  cluster,
  topics: (clusterName: string): string => `${cluster(clusterName)}/topics`,
  topic: (clusterName: string, name: string, tab: TopicTab = "messages"): string =>
    topic(clusterName, name) + (tab === "messages" ? "" : `/${tab}`),
  groups: (clusterName: string): string => `${cluster(clusterName)}/groups`,
  // Ids such as `..` and `a/b` cannot travel in a path.
  group: (clusterName: string, id: string): string => `${cluster(clusterName)}/group?${new URLSearchParams({ id })}`,
  reassignments: (clusterName: string): string => `${cluster(clusterName)}/reassignments`,
  schemas: (clusterName: string, topicName?: string): string =>
    `${cluster(clusterName)}/schemas${topicName ? `?${new URLSearchParams({ topic: topicName })}` : ""}`,
  subject: (clusterName: string, subject: string, query: Record<string, string> = {}): string =>
    `${cluster(clusterName)}/schemas/subject?${new URLSearchParams({ subject, ...query })}`,
  acls: (clusterName: string): string => `${cluster(clusterName)}/acls`,
  connect: (clusterName: string): string => `${cluster(clusterName)}/connect`,
  quotas: (clusterName: string): string => `${cluster(clusterName)}/quotas`,
  broker: (clusterName: string, id: string): string => `${cluster(clusterName)}/brokers/${id}`,
};

export const api = {
  topics: (clusterName: string): string => `${API}${cluster(clusterName)}/topics`,
  topic: (clusterName: string, name: string, part = ""): string => `${API}${topic(clusterName, name)}${part}`,
  acls: (clusterName: string): string => `${API}${routes.acls(clusterName)}`,
  broker: (clusterName: string, id: string): string => `${API}${routes.broker(clusterName, id)}`,
  group: (clusterName: string, id: string): string => `${API}${routes.group(clusterName, id)}`,
  groupOffsets: (clusterName: string, id: string): string =>
    `${API}${cluster(clusterName)}/group/offsets?${new URLSearchParams({ id })}`,
  schemas: (clusterName: string, part: string): string => `${API}${routes.schemas(clusterName)}${part}`,
  find: (clusterName: string, search: string): string =>
    `${API}${cluster(clusterName)}/find?${new URLSearchParams({ search })}`,
  refresh: (clusterName: string): string => `${API}${cluster(clusterName)}/refresh`,
  search: (clusterName: string, name: string): string => `${API}${topic(clusterName, name)}/search`,
  export: (clusterName: string, name: string): string => `${API}${topic(clusterName, name)}/export`,
  record: (clusterName: string, name: string, query: Record<string, string>): string =>
    `${API}${topic(clusterName, name)}/record?${new URLSearchParams(query)}`,
};
