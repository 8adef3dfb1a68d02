import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { watched } from "@/app/watched";
import { SubjectsView } from "@/components/schemas/subjects-view";
import { ProblemPage } from "@/components/ui/page/problem-view";
import { listSubjects } from "@/lib/operations/schema-registry/subjects.operations";
import { load, type RouteProps } from "@/lib/server/next/page";

async function SchemasPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(listSubjects, props);
  if (!outcome.ok) return <ProblemPage title="Schemas" problem={outcome.problem} />;
  const topic = String((await props.searchParams)?.topic ?? "");
  return <SubjectsView {...await addressOf(props)} topic={topic} list={outcome.data} />;
}

export default watched(SchemasPage);
