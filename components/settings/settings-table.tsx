import type { ReactNode } from "react";
import { plural } from "@/components/format";
import { Badge } from "@/components/ui/badge";
import { NoMatch } from "@/components/ui/empty-state";
import { Freshness } from "@/components/ui/freshness";
import { SearchBox } from "@/components/ui/search-box";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { Toolbar } from "@/components/ui/toolbar";
import type { SettingList } from "@/lib/console/shapes/topics";
import { EditSetting, type SettingsEdit } from "./edit-setting";
import { humanValue } from "./human-value";

type Setting = SettingList["items"][number];

const SOURCES: Record<Setting["source"], string> = {
  topic: "Topic",
  broker: "Broker",
  cluster: "Cluster default",
  file: "Broker’s file",
  default: "Kafka’s default",
  unknown: "Unknown",
};

interface Props {
  cluster: string;
  search: string;
  list: SettingList;
  edit?: SettingsEdit;
}

export function SettingsTable({ cluster, search, list, edit }: Props): ReactNode {
  const head = (
    <>
      <Th>Setting</Th>
      <Th>Value</Th>
      <Th secondary>Source</Th>
      {edit && (
        <Th>
          <span className="sr-only">Change</span>
        </Th>
      )}
    </>
  );
  const words = search.toLowerCase().split(/\s+/);
  const shown = list.items.filter(({ name, value }) =>
    words.every((word) => `${name} ${value ?? ""}`.toLowerCase().includes(word)),
  );
  const overrides = list.items.filter(({ overridden }) => overridden).length;
  return (
    <>
      <Toolbar>
        <SearchBox label="Filter settings" />
        <p className="text-xs text-muted sm:ml-auto">
          {plural(overrides, "override")} among {plural(list.items.length, "setting")}
        </p>
      </Toolbar>
      <Freshness cluster={cluster} of={list} />
      {search && shown.length === 0 ? (
        <NoMatch things="settings" />
      ) : (
        <Table fill label="Configuration" head={head}>
          {shown.map((setting) => (
            <SettingRow key={setting.name} setting={setting} edit={edit} />
          ))}
        </Table>
      )}
    </>
  );
}

function SettingRow({ setting, edit }: { setting: Setting; edit?: SettingsEdit }): ReactNode {
  const { name, value, overridden, inheritedValue, sensitive, source } = setting;
  const human = humanValue(name, value);
  return (
    <Tr>
      <Td className="md:pr-12 max-md:min-w-52 max-md:wrap-anywhere max-md:whitespace-normal">
        <code className={overridden ? "text-xs font-semibold" : "text-xs"}>{name}</code>
      </Td>
      <Td wrap className="w-full min-w-24 wrap-anywhere md:min-w-44">
        {value ? (
          <code className="mr-2.5 text-xs">{value}</code>
        ) : (
          <span className="text-muted italic">{sensitive ? "Sensitive" : value === null ? "Not set" : "Empty"}</span>
        )}
        {human && <span className="inline-block text-muted">{human}</span>}
      </Td>
      <Td secondary className="space-x-2 text-muted">
        {overridden ? <Badge tone="accent">Override</Badge> : SOURCES[source]}
        {overridden && inheritedValue && (
          <span>
            otherwise{" "}
            {humanValue(name, inheritedValue)?.replace(/^[A-Z]/, (first) => first.toLowerCase()) ?? inheritedValue}
          </span>
        )}
      </Td>
      {edit && <Td className="py-0!">{!setting.readOnly && <EditSetting setting={setting} {...edit} />}</Td>}
    </Tr>
  );
}
