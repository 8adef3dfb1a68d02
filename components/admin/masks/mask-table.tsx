import type { ReactNode } from "react";
import { PlaceCell, PlaceHeading } from "@/components/admin/labels";
import { formatCount } from "@/components/format";
import { Badge, type Tone } from "@/components/ui/badge";
import { Section } from "@/components/ui/page/section";
import { Table, Td, Th, Tr } from "@/components/ui/table/table";
import type { MaskCheck, MaskView, PathState } from "@/lib/operations/admin/masks.schemas";

/** A mask, with what the sample says of it once that has arrived. */
type MaskRow = MaskView & Partial<MaskCheck["masks"][number]>;

const STATES: Record<PathState, { tone: Tone; label: string; meaning: string }> = {
  matches: { tone: "good", label: "Matches", meaning: "A sampled record has this field." },
  "matches-nothing": { tone: "warn", label: "Matches nothing", meaning: "No sampled record has this field." },
  "no-topic": { tone: "warn", label: "No such topic", meaning: "The mask covers no topic on this cluster." },
  "no-fields": {
    tone: "warn",
    label: "Withholds all",
    meaning: "The sampled payloads have no fields, or cannot be decoded, so the mask withholds them whole.",
  },
  unknown: { tone: "neutral", label: "Not sampled", meaning: "Its topics are empty, left out, or hidden from you." },
};

export function isDead(state: PathState): boolean {
  return STATES[state].tone === "warn";
}

export function MaskTable({ masks }: { masks: MaskRow[] }): ReactNode {
  const head = (
    <>
      <Th className="w-1/3">Topics</Th>
      <Th>Paths</Th>
      <Th numeric className="w-0">
        Topics sampled
      </Th>
      <PlaceHeading />
    </>
  );
  return (
    <Section title="Masks">
      <Table stacked label="Masks" head={head}>
        {masks.map((mask, index) => (
          <Tr key={index} className="align-top">
            <Td wrap>
              <Topics mask={mask} />
            </Td>
            <Td wrap className="max-md:w-full">
              <Paths mask={mask} />
            </Td>
            <Td wrap numeric data-label="Topics sampled" className="whitespace-nowrap">
              {mask.topics !== undefined && `${formatCount(mask.sampledTopics ?? 0)} of ${formatCount(mask.topics)}`}
            </Td>
            <PlaceCell place={mask.place} />
          </Tr>
        ))}
      </Table>
    </Section>
  );
}

function Topics({ mask: { includes, excludes, namesHiddenTopics } }: { mask: MaskRow }): ReactNode {
  return (
    <div className="wrap-anywhere">
      <code className="text-xs">{includes.join(", ")}</code>
      {excludes.length > 0 && (
        <>
          <span className="text-muted"> except </span>
          <code className="text-xs">{excludes.join(", ")}</code>
        </>
      )}
      {namesHiddenTopics && <p className="text-muted">Names a topic that your roles do not show</p>}
    </div>
  );
}

function Paths({ mask: { kind, paths, states } }: { mask: MaskRow }): ReactNode {
  if (paths.length === 0) return <span className="text-muted">Hides {kind === "keep" ? "everything" : "nothing"}</span>;
  return (
    <div className="flex gap-2">
      <span className="w-12 shrink-0 text-muted">{kind === "keep" ? "keeps" : "hides"}</span>
      <ul className="min-w-0 space-y-1">
        {paths.map((path, index) => {
          const state = states?.[index];
          return (
            <li key={index} className="flex min-h-5 flex-wrap items-center gap-x-2">
              <code className="text-xs wrap-anywhere">{path}</code>
              {state && (
                <Badge tone={STATES[state].tone} title={STATES[state].meaning}>
                  {STATES[state].label}
                </Badge>
              )}
            </li>
          );
        })}
      </ul>
    </div>
  );
}
