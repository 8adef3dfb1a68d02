import type { ReactNode } from "react";
import { addressOf } from "@/app/address";
import { watched } from "@/app/watched";
import { SettingsTable } from "@/components/settings/settings-table";
import { ProblemView } from "@/components/ui/page/problem-view";
import { getTopic, getTopicConfiguration } from "@/lib/operations/topics/topics.operations";
import { load, peek, type RouteProps } from "@/lib/server/next/page";

async function ConfigurationPage(props: RouteProps): Promise<ReactNode> {
  const outcome = await load(getTopicConfiguration, props);
  if (!outcome.ok) return <ProblemView problem={outcome.problem} />;
  const [address, topic] = await Promise.all([addressOf(props), peek(getTopic, { params: props.params })]);
  const edit = {
    owner: { cluster: address.cluster, topic: address.topic },
    needs: "editConfig",
    held: topic.ok ? topic.data.actions : [],
  };
  return <SettingsTable {...address} list={outcome.data} edit={edit} />;
}

export default watched(ConfigurationPage);
