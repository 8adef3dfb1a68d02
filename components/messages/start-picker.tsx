import { type ReactNode, useRef } from "react";
import { Select } from "@/components/ui/input";
import { useHotkeys } from "@/components/ui/use-hotkeys";
import { AppliedInput } from "./applied-input";
import { localIso, useInBrowser, zoneAt, zoneName } from "./local-time";
import type { ChangeView, Start, View } from "./view-state";

const LABELS: Record<Start, string> = {
  newest: "Newest first",
  oldest: "Oldest first",
  offset: "From an offset",
  time: "From a time",
};

const anHourAgo = (): string => String((Math.floor(Date.now() / 60_000) - 60) * 60_000);

export function StartPicker({ view, change }: { view: View; change: ChangeView }): ReactNode {
  const inBrowser = useInBrowser();
  const picker = useRef<HTMLDivElement>(null);
  useHotkeys({
    "/": () => (picker.current?.querySelector("input") ?? picker.current?.querySelector("select"))?.focus(),
  });
  const start = (from: string): void =>
    change({ from: from === "newest" ? null : from, offset: null, time: from === "time" ? anHourAgo() : null });
  return (
    <div ref={picker} className="contents">
      <Select aria-label="Start" value={view.from} onChange={({ target }) => start(target.value)}>
        {Object.entries(LABELS).map(([from, label]) => (
          <option key={from} value={from}>
            {label}
          </option>
        ))}
      </Select>
      {view.from === "offset" && (
        <AppliedInput
          aria-label="Offset"
          title="A whole number, such as 1200"
          inputMode="numeric"
          required
          pattern="\s*\d[\d,]*\s*"
          className="w-36 tabular-nums"
          applied={view.offset}
          onApply={(offset) => change({ offset: offset.replaceAll(",", "") })}
        />
      )}
      {view.from === "time" && inBrowser && (
        <span className="flex items-center gap-2">
          <AppliedInput
            aria-label="Time"
            type="datetime-local"
            step={1}
            required
            applied={localIso(view.time).slice(0, -4)}
            onApply={(time) => change({ time: String(new Date(time).getTime()) })}
          />
          <span title={zoneName()} className="pr-1 text-xs text-muted">
            {zoneAt(view.time)}
          </span>
        </span>
      )}
    </div>
  );
}
