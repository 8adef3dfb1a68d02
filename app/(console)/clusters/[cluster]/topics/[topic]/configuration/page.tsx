import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { SettingsTable } from "@/components/settings/settings-table";
import { ProblemView } from "@/components/ui/problem-view";
import { getTopicConfiguration } from "@/lib/console/topics";
import { load, type RouteProps } from "@/lib/console/page";

export default async function ConfigurationPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(getTopicConfiguration, props);
  if (!outcome.ok) return <ProblemView problem={outcome.problem} />;
  return <SettingsTable {...await addressOf(props)} list={outcome.data} />;
}
