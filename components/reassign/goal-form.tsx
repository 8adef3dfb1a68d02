"use client";

import { Upload } from "lucide-react";
import { type ReactNode, type SubmitEvent, useRef, useState } from "react";
import { apiRequest, type ApiRequest } from "@/components/api/request";
import { plural } from "@/components/format";
import { Button } from "@/components/ui/button";
import { Field } from "@/components/ui/form/field";
import { Input, Select } from "@/components/ui/form/input";
import { useQuery } from "@/components/ui/query/use-query";
import { afterRefresh } from "@/components/ui/refresh/page-refresh";
import type { Reassignments } from "@/lib/operations/reassign/reassign.schemas";
import { Picker } from "./picker";

/**
 * If the URL would be longer than this, the chosen topics are left out of it, because servers refuse very long URLs.
 */
const MAX_QUERY_CHARACTERS = 4000;
const GOALS = {
  balance: ["Balance", "Evens replicas and leaders, copying as little as it can."],
  drain: ["Drain brokers", "Moves their replicas to the other brokers."],
  replicas: ["Change the replication factor", "Adds or drops replicas, across racks."],
  current: ["Edit by hand", "Lists the present assignment."],
} as const;
type Goal = keyof typeof GOALS;

interface Form extends Record<"topics" | "brokers" | "drain", string[]> {
  goal: Goal;
  factor: string;
}

function formOf(query: URLSearchParams): Form {
  const listIn = (name: string): string[] => query.get(name)?.split(",").filter(Boolean) ?? [];
  return {
    goal: (Object.keys(GOALS).find((each) => each === query.get("goal")) ?? "balance") as Goal,
    topics: listIn("topics"),
    brokers: listIn("brokers"),
    drain: listIn("drain"),
    factor: query.get("factor") ?? "",
  };
}

interface Props extends Pick<Reassignments, "topics" | "brokers"> {
  cluster: string;
  busy: boolean;
  onPlan: (request: ApiRequest<"planReassignment">) => void;
  onImport: (file: File) => void;
}

/**
 * Moves internal topics, whose names start with `_`, to the end of the list. They would otherwise sort first and fill
 * the top of the topic picker.
 */
function internalLast(topics: Props["topics"]): Props["topics"] {
  return topics.toSorted((a, b) => Number(a.name.startsWith("_")) - Number(b.name.startsWith("_")));
}

export function GoalForm({ cluster, topics, brokers, busy, onPlan, onImport }: Props): ReactNode {
  const { query, locationWith } = useQuery();
  const [edited, setEdited] = useState<Form>();
  // The sidebar's link to this page clears the query string without remounting the form, so reset the form when that
  // happens.
  const [wasBlank, setWasBlank] = useState(query.size === 0);
  if (wasBlank !== (query.size === 0)) {
    setWasBlank(!wasBlank);
    if (!wasBlank) setEdited(undefined);
  }
  const form = edited ?? formOf(query);
  const { goal } = form;
  const fileInput = useRef<HTMLInputElement>(null);

  function change(changes: Partial<Form>): void {
    const next = { ...form, ...changes };
    setEdited(next);
    const address = locationWith(
      Object.fromEntries(Object.entries(next).map(([name, value]) => [name, String(value)])),
    );
    const fitting = address.length > MAX_QUERY_CHARACTERS ? locationWith({ topics: null, goal: next.goal }) : address;
    afterRefresh(() => history.replaceState(null, "", fitting));
  }

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const request = apiRequest("planReassignment", {
      cluster,
      goal,
      topics: form.topics.length > 0 ? form.topics : undefined,
      brokers: form.brokers.length > 0 && goal !== "current" ? form.brokers.map(Number) : undefined,
      drain: goal === "drain" ? form.drain.map(Number) : undefined,
      replicationFactor: goal === "replicas" ? Number(form.factor) : undefined,
    });
    onPlan(request);
  }

  const optionsFor = (some: typeof brokers): { value: string; label: string; note: string }[] =>
    some.map(({ id, rack, online }) => ({
      value: `${id}`,
      label: `Broker ${id}`,
      note: online ? (rack ?? "") : "offline",
    }));
  return (
    <form onSubmit={submit} className="flex shrink-0 flex-col gap-3 px-gutter py-3 max-lg:border-b lg:w-80 lg:border-r">
      <Field label="Goal" hint={GOALS[goal][1]}>
        <Select value={goal} onChange={(event) => change({ goal: event.target.value as Goal })}>
          {Object.entries(GOALS).map(([value, [label]]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </Select>
      </Field>
      {goal === "replicas" && (
        <Field label="Replication factor">
          <Input
            type="number"
            required
            min={1}
            value={form.factor}
            onChange={(event) => change({ factor: event.target.value })}
          />
        </Field>
      )}
      {goal === "drain" && (
        <Picker
          label="Drain"
          none="Choose a broker"
          options={optionsFor(brokers)}
          chosen={form.drain}
          onChange={(drain) => change({ drain })}
        />
      )}
      <Picker
        label="Topics"
        none="All that you can see"
        options={internalLast(topics).map(({ name, partitions }) => ({
          value: name,
          label: name,
          note: plural(partitions, "partition"),
        }))}
        chosen={form.topics}
        onChange={(topics) => change({ topics })}
      />
      {goal !== "current" && (
        <Picker
          label="Target brokers"
          none={goal === "drain" ? "All others" : "All"}
          options={optionsFor(
            brokers.filter(({ id, online }) => online && !(goal === "drain" && form.drain.includes(`${id}`))),
          )}
          chosen={form.brokers}
          onChange={(brokers) => change({ brokers })}
        />
      )}
      <div className="flex gap-2">
        <Button
          type="submit"
          variant="primary"
          className="flex-1"
          unavailable={busy || (goal === "drain" && form.drain.length === 0)}
        >
          Make a plan
        </Button>
        <Button onClick={() => fileInput.current?.click()}>
          <Upload />
          Import
        </Button>
        <input
          ref={fileInput}
          hidden
          type="file"
          onChange={({ target }) => {
            if (target.files?.[0]) onImport(target.files[0]);
            // Clear the input, or choosing the same file again after correcting it would fire no change event.
            target.value = "";
          }}
        />
      </div>
    </form>
  );
}
