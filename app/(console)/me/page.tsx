import type { ReactNode } from "react";
import { watched } from "@/app/watched";
import { MeView } from "@/components/admin/me-view";
import { ProblemPage } from "@/components/ui/page/problem-view";
import { getMe } from "@/lib/operations/session/me.operations";
import { load } from "@/lib/server/next/page";

async function MePage(): Promise<ReactNode> {
  const me = await load(getMe);
  return me.ok ? <MeView me={me.data} /> : <ProblemPage problem={me.problem} />;
}

export default watched(MePage);
