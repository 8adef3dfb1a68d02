import { API, routes } from "@/components/routes";

/** A Connect cluster, and the Kafka cluster that it belongs to. */
export interface ConnectPlace {
  cluster: string;
  connectCluster: string;
}

export const connectPage = ({ cluster, connectCluster }: ConnectPlace): string =>
  `${routes.connect(cluster)}/${encodeURIComponent(connectCluster)}`;

export const connectorPage = (place: ConnectPlace, name: string): string =>
  `${connectPage(place)}/${encodeURIComponent(name)}`;

export const connectApi = {
  connectors: (place: ConnectPlace): string => `${API}${connectPage(place)}`,
  connector: (place: ConnectPlace, name: string, part = ""): string => `${API}${connectorPage(place, name)}${part}`,
  plugins: ({ cluster, connectCluster }: ConnectPlace, part = ""): string =>
    `${API}${routes.cluster(cluster)}/connect-plugins/${encodeURIComponent(connectCluster)}${part}`,
};

type Crumb = { label: string; href: string };

export const aboveConnectCluster = ({ cluster }: ConnectPlace): Crumb[] => [
  { label: "Connect", href: routes.connect(cluster) },
];

export const aboveConnector = (place: ConnectPlace): Crumb[] => [
  ...aboveConnectCluster(place),
  { label: place.connectCluster, href: connectPage(place) },
];
