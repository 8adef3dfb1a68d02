import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { watched } from "@/app/watched";
import { routes } from "@/components/routes";
import { SubjectView } from "@/components/schemas/subject-view";
import { ProblemPage } from "@/components/ui/page/problem-view";
import { getSubject } from "@/lib/operations/schema-registry/subjects.operations";
import { load, type RouteProps } from "@/lib/server/next/page";

async function SubjectPage(props: RouteProps): Promise<ReactNode> {
  const [outcome, { cluster }] = await Promise.all([load(getSubject, props), addressOf(props)]);
  if (outcome.ok) return <SubjectView cluster={cluster} detail={outcome.data} />;
  const parents = [{ label: "Schemas", href: routes.schemas(cluster) }];
  return <ProblemPage parents={parents} title="Subject" problem={outcome.problem} />;
}

export default watched(SubjectPage);
