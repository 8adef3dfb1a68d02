export type TopicTab = "messages" | "partitions" | "configuration" | "consumers" | "acls";

const cluster = (name: string): string => `/clusters/${encodeURIComponent(name)}`;
const topic = (clusterName: string, name: string): string =>
  `${cluster(clusterName)}/topics/${encodeURIComponent(name)}`;

/** Every address inside Tyto is built here. */
export const routes = {
  home: "/",
  icon: "/icon.svg",
  logout: "/logout",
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
  acls: (clusterName: string): string => `${cluster(clusterName)}/acls`,
  quotas: (clusterName: string): string => `${cluster(clusterName)}/quotas`,
  broker: (clusterName: string, id: string): string => `${cluster(clusterName)}/brokers/${id}`,
};

export const api = {
  topics: (clusterName: string): string => `/api/v1${cluster(clusterName)}/topics`,
  topic: (clusterName: string, name: string, part = ""): string => `/api/v1${topic(clusterName, name)}${part}`,
  acls: (clusterName: string): string => `/api/v1${routes.acls(clusterName)}`,
  broker: (clusterName: string, id: string): string => `/api/v1${routes.broker(clusterName, id)}`,
  group: (clusterName: string, id: string): string => `/api/v1${routes.group(clusterName, id)}`,
  groupOffsets: (clusterName: string, id: string): string =>
    `/api/v1${cluster(clusterName)}/group/offsets?${new URLSearchParams({ id })}`,
  refresh: (clusterName: string): string => `/api/v1${cluster(clusterName)}/refresh`,
  search: (clusterName: string, name: string): string => `/api/v1${topic(clusterName, name)}/search`,
  export: (clusterName: string, name: string): string => `/api/v1${topic(clusterName, name)}/export`,
  record: (clusterName: string, name: string, query: Record<string, string>): string =>
    `/api/v1${topic(clusterName, name)}/record?${new URLSearchParams(query)}`,
};
