"use client";

import { useRef, useState } from "react";
import { CONNECTION_LOST, type Failure, failureOf, post } from "@/components/request";
import type { Plan } from "@/lib/console/shapes/reassign";
import { reassignApi } from "./addresses";

/** In base64, this fills a request. */
const MAX_FILE_BYTES = 3_000_000;

export interface Planning {
  plan?: Plan;
  /** Counts the plans made or imported, so that what was typed into one does not pass to the next. */
  serial: number;
  /** Whether the server has yet to accept the plan as it was last edited. */
  unchecked: boolean;
  failure?: Failure;
  busy: boolean;
  make: (goal: object) => void;
  importFile: (file: File) => void;
  edit: (partitions: Plan["partitions"]) => void;
  save: (partitions: Plan["partitions"], filename: string) => void;
  discard: () => void;
}

type State = Pick<Planning, "plan" | "serial" | "unchecked" | "failure" | "busy">;

export function usePlan(cluster: string): Planning {
  const [state, setState] = useState<State>({ serial: 0, unchecked: false, busy: false });
  const latest = useRef<AbortController>(undefined);
  const update = (changes: Partial<State>): void => setState((old) => ({ ...old, ...changes }));

  async function ask(step: "/plan" | "/review", body: object, isNew: boolean): Promise<void> {
    latest.current?.abort();
    const { signal } = (latest.current = new AbortController());
    update({ busy: true });
    try {
      const response = await post(reassignApi(cluster, step), body, signal);
      if (!response.ok) return update({ busy: false, failure: await failureOf(response) });
      const plan = (await response.json()) as Plan;
      setState(({ serial }) => ({ plan, serial: serial + Number(isNew), unchecked: false, busy: false }));
    } catch {
      if (!signal.aborted) update({ busy: false, failure: CONNECTION_LOST });
    }
  }

  async function save(partitions: Plan["partitions"], download: string): Promise<void> {
    const response = await post(reassignApi(cluster, "/export"), { partitions }, new AbortController().signal);
    if (!response.ok) return update({ failure: await failureOf(response) });
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement("a"), { href, download }).click();
    URL.revokeObjectURL(href);
  }

  return {
    ...state,
    make: (goal) => void ask("/plan", goal, true),
    importFile(file) {
      const refuse = (detail: string): void => update({ failure: { title: "That file cannot be imported", detail } });
      if (file.size > MAX_FILE_BYTES) return refuse("A plan may hold 3 MB at most.");
      // The server gets the bytes, since it knows more encodings than UTF-8.
      const reader = new FileReader();
      reader.onload = () => void ask("/review", { fileBase64: (reader.result as string).split(",")[1] ?? "" }, true);
      reader.onerror = () => refuse("The browser could not read it.");
      reader.readAsDataURL(file);
    },
    edit(partitions) {
      setState((old) => ({ ...old, unchecked: true, plan: old.plan && { ...old.plan, partitions } }));
      void ask("/review", { partitions }, false);
    },
    save: (partitions, filename) => void save(partitions, filename).catch(() => update({ failure: CONNECTION_LOST })),
    discard() {
      latest.current?.abort();
      setState(({ serial }) => ({ serial, unchecked: false, busy: false }));
    },
  };
}
