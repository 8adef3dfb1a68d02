import type { ReactNode } from "react";
import { MeView } from "@/components/admin/me-view";
import { ProblemPage } from "@/components/ui/problem-view";
import { getMe } from "@/lib/console/me";
import { load } from "@/lib/console/page";

export default async function MePage(): Promise<ReactNode> {
  const me = await load(getMe);
  return me.ok ? <MeView me={me.data} /> : <ProblemPage problem={me.problem} />;
}
