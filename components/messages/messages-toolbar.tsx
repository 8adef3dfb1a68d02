import type { ReactNode } from "react";
import { plural } from "@/components/format";
import { Select } from "@/components/ui/input";
import { Switch } from "@/components/ui/switch";
import { Toolbar } from "@/components/ui/toolbar";
import { PartitionPicker } from "./partition-picker";
import { StartPicker } from "./start-picker";
import type { ChangeView, View } from "./view-state";

const LIMITS = [50, 200, 1000, 10_000];

interface Props {
  view: View;
  change: ChangeView;
  partitions: number[] | null;
}

export function MessagesToolbar({ view, change, partitions }: Props): ReactNode {
  return (
    <Toolbar>
      <StartPicker view={view} change={change} />
      <PartitionPicker
        all={partitions}
        chosen={view.partitions}
        onChange={(chosen) => change({ partitions: chosen })}
      />
      <Select
        aria-label="Messages on a page"
        value={view.limit}
        onChange={({ target }) => change({ limit: target.value })}
      >
        {[...new Set([...LIMITS, view.limit])].map((limit) => (
          <option key={limit} value={String(limit)}>
            {plural(limit, "message")}
          </option>
        ))}
      </Select>
      <Switch checked={view.uncommitted} onChange={(on) => change({ uncommitted: on ? "true" : null })}>
        Aborted and open transactions
      </Switch>
    </Toolbar>
  );
}
