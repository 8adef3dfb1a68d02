import { CircleAlert, SearchX, Unplug } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { EmptyState } from "@/components/ui/empty-state";
import type { Search } from "./use-search";
import type { ChangeView, View } from "./view-state";

const SKELETON_WIDTHS = [72, 55, 80, 64, 48, 76, 58, 68];

interface Props {
  search: Search;
  view: View;
  change: ChangeView;
  restart: () => void;
}

/** Why the list has no rows: it is loading, it failed, the range is empty, or the topic is. */
export function NoRecords({ search: { end, failure }, view, change, restart }: Props): ReactNode {
  const retry = <Button onClick={restart}>Try again</Button>;
  const reset = (
    <Button onClick={() => change({ from: null, offset: null, time: null, partitions: null, limit: null })}>
      Show the newest messages
    </Button>
  );
  if (failure?.code === "kafka-unreachable") {
    return (
      <EmptyState icon={Unplug} tone="bad" title={failure.title}>
        <p>{failure.detail}</p>
        <p>Tyto keeps trying. The messages come back by themselves.</p>
      </EmptyState>
    );
  }
  if (failure) {
    return (
      <EmptyState
        icon={CircleAlert}
        tone="warn"
        title={failure.title}
        action={failure.code === "invalid-input" ? reset : retry}
      >
        {failure.detail}
      </EmptyState>
    );
  }
  if (!end) return <Skeleton />;
  if (end.reason === "error" || end.reason === "partial") {
    return (
      <EmptyState icon={CircleAlert} tone="warn" title="No messages could be read" action={retry}>
        The read stopped early, so the topic may still hold some.
      </EmptyState>
    );
  }
  if (view.from === "offset" || view.from === "time" || view.partitions || view.cursor) {
    return (
      <EmptyState icon={SearchX} title="No messages in this range" action={reset}>
        Try another start, or other partitions.
      </EmptyState>
    );
  }
  return (
    <EmptyState title="This topic has no messages" action={<Button onClick={restart}>Read again</Button>}>
      None has been {view.uncommitted ? "written" : "committed"} yet, or retention has removed them.
    </EmptyState>
  );
}

function Skeleton(): ReactNode {
  return (
    <div aria-hidden className="flex-1 overflow-hidden">
      <div className="h-8 border-b bg-canvas" />
      {SKELETON_WIDTHS.map((width) => (
        <div key={width} className="flex h-8 items-center gap-6 border-b px-gutter motion-safe:animate-pulse">
          <div className="h-2 w-36 rounded-full bg-active" />
          <div className="h-2 rounded-full bg-active" style={{ width: `${width}%` }} />
        </div>
      ))}
    </div>
  );
}
