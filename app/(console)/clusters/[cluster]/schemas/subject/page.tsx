import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { routes } from "@/components/routes";
import { SchemaProblem } from "@/components/schemas/schema-problem";
import { SubjectView } from "@/components/schemas/subject-view";
import { load, type RouteProps } from "@/lib/console/page";
import { getSubject } from "@/lib/console/schemas";

export default async function SubjectPage(props: RouteProps): Promise<ReactNode> {
  const [outcome, { cluster }] = await Promise.all([load(getSubject, props), addressOf(props)]);
  if (outcome.ok) return <SubjectView cluster={cluster} detail={outcome.data} />;
  const parents = [{ label: "Schemas", href: routes.schemas(cluster) }];
  return <SchemaProblem parents={parents} title="Subject" problem={outcome.problem} />;
}
