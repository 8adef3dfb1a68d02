import { ArrowRight, Braces, Layers, type LucideIcon, Users } from "lucide-react";
import { ADMIN_TITLES, type AdminTab } from "@/components/admin-tabs";
import { groupLabel } from "@/components/groups/group-values";
import { routes } from "@/components/routes";
import { clusterPages } from "@/components/shell/cluster-pages";
import { firstAllowedTab } from "@/components/topic-tabs";
import type { Found } from "@/lib/operations/cluster/find.schemas";
import type { Session } from "@/lib/operations/session/session.schemas";
import { matcherFor } from "@/lib/text/pattern";

type Cluster = Session["clusters"][number];
type Destination = [label: string, href: string];

export interface PaletteSection {
  heading: string;
  icon: LucideIcon;
  items: Destination[];
}

const REQUEST_PAGES: Destination[] = [
  ["Requests", routes.requests],
  ["Requests: Waiting for you", `${routes.requests}?show=waiting`],
];

/**
 * Lists the pages that the user may open. It needs only the session, so the palette finds pages even while Kafka is
 * down.
 */
export function pagesOf({ clusters, canManage, requests }: Session, current: Cluster | undefined): PaletteSection {
  const adminTabs = canManage ? (Object.keys(ADMIN_TITLES) as AdminTab[]) : [];
  const others = clusters.filter((cluster) => cluster !== current);
  const items: Destination[] = [
    ...(current ? clusterPages(current) : [])
      .filter(({ lacks }) => !lacks)
      .map(({ label, href }): Destination => [label, href]),
    ["My access", routes.me],
    ...(requests ? REQUEST_PAGES : []),
    ...others.map(({ name }): Destination => [`Cluster: ${name}`, routes.topics(name)]),
    ...adminTabs.map((tab): Destination => [`Admin: ${ADMIN_TITLES[tab]}`, routes.adminTab(tab)]),
  ];
  return { heading: "Pages", icon: ArrowRight, items };
}

export function foundDestinations({ topics, groups, subjects }: Found, cluster: string): PaletteSection[] {
  return [
    { heading: "Topics", icon: Layers, items: topics.map((topic) => [topic.name, firstAllowedTab(cluster, topic)]) },
    { heading: "Consumer groups", icon: Users, items: groups.map((id) => [groupLabel(id), routes.group(cluster, id)]) },
    {
      heading: "Subjects",
      icon: Braces,
      items: subjects.map((subject) => [subject, routes.subject(cluster, subject)]),
    },
  ];
}

/**
 * Keeps the items that match the search text, and puts any section with an exact match first. Results from the server
 * are filtered here too. They may be for what the user typed a moment ago, and Enter must not open an item that no
 * longer matches.
 */
export function matching(sections: PaletteSection[], search: string): PaletteSection[] {
  const matches = matcherFor(search);
  const hasExact = ({ items }: PaletteSection): number =>
    Number(items.some(([label]) => label.toLowerCase() === search.trim().toLowerCase()));
  return sections
    .map((section) => ({ ...section, items: section.items.filter(([label]) => matches(label)) }))
    .filter(({ items }) => items.length > 0)
    .sort((a, b) => hasExact(b) - hasExact(a));
}
