"use client";

import clsx from "clsx";
import {
  Braces,
  Cable,
  Gauge,
  Layers,
  type LucideIcon,
  Settings2,
  ShieldCheck,
  Timer,
  Users,
  Shuffle,
} from "lucide-react";
import { useParams, usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { routes } from "@/components/routes";
import { Link } from "@/components/ui/link";
import { Locked } from "@/components/ui/values";
import type { Session } from "@/lib/console/shapes/session";
import { ClusterSwitcher } from "./cluster-switcher";

export function Navigation({ session: { clusters, canManage } }: { session: Session }): ReactNode {
  const pathname = usePathname();
  const asked = useParams().cluster;
  const cluster = clusters.find(({ name }) => encodeURIComponent(name) === asked) ?? clusters[0];
  const under = (href: string): boolean => pathname === href || pathname.startsWith(`${href}/`);
  const item = (href: string): { href: string; current: boolean } => ({ href, current: under(href) });
  return (
    <nav aria-label="Main" className="flex flex-1 flex-col gap-px">
      {cluster && (
        <>
          <ClusterSwitcher current={cluster.name} names={clusters.map(({ name }) => name)} />
          <Item icon={Gauge} href={routes.cluster(cluster.name)} current={pathname === routes.cluster(cluster.name)}>
            Overview
          </Item>
          <Item icon={Layers} {...item(routes.topics(cluster.name))}>
            Topics
          </Item>
          <Item
            icon={Users}
            href={routes.groups(cluster.name)}
            current={under(routes.groups(cluster.name)) || routes.group(cluster.name, "").startsWith(`${pathname}?`)}
          >
            Consumer groups
          </Item>
          {cluster.registryActions && (
            <Item icon={Braces} {...item(routes.schemas(cluster.name))}>
              <span className="flex-1">Schemas</span>
              {!cluster.registryActions.includes("viewSchemas") && <Locked action="viewSchemas" />}
            </Item>
          )}
          {cluster.connectClusters.length > 0 && (
            <Item icon={Cable} {...item(routes.connect(cluster.name))}>
              Connect
            </Item>
          )}
          <Item icon={Shuffle} {...item(routes.reassignments(cluster.name))}>
            <span className="flex-1">Reassignments</span>
            {!cluster.actions.includes("reassignPartitions") && <Locked action="reassignPartitions" />}
          </Item>
          <Item icon={ShieldCheck} {...item(routes.acls(cluster.name))}>
            <span className="flex-1">ACLs</span>
            {!cluster.actions.includes("viewAcl") && <Locked action="viewAcl" />}
          </Item>
          <Item icon={Timer} {...item(routes.quotas(cluster.name))}>
            <span className="flex-1">Quotas</span>
            {!cluster.actions.includes("viewQuotas") && <Locked action="viewQuotas" />}
          </Item>
        </>
      )}
      {canManage && (
        <>
          {cluster && <hr className="mx-2 my-2" />}
          <Item icon={Settings2} {...item(routes.admin)}>
            Admin
          </Item>
        </>
      )}
    </nav>
  );
}

interface ItemProps {
  icon: LucideIcon;
  href: string;
  current: boolean;
  children: ReactNode;
}

function Item({ icon: Icon, href, current, children }: ItemProps): ReactNode {
  return (
    <Link
      href={href}
      aria-current={current ? "page" : undefined}
      className={clsx(
        "flex h-7.5 items-center gap-2.5 rounded-md px-2.5 font-medium",
        current ? "bg-active" : "text-muted hover:bg-active/60 hover:text-ink",
      )}
    >
      <Icon className={clsx("size-4", current && "text-accent")} strokeWidth={1.75} />
      {children}
    </Link>
  );
}
