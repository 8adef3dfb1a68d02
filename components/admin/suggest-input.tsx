"use client";

import { type ComponentProps, type ReactNode, useEffect, useId, useState } from "react";
import { Input } from "@/components/ui/input";
import type { LiveResource, Suggestions } from "@/lib/console/shapes/admin-access";
import { adminApi } from "./addresses";

const TYPING_PAUSE_MS = 120;

type Props = ComponentProps<"input"> & { of: "who" | LiveResource; cluster?: string };

/** Takes any text, and offers what the server knows. Picking an offer submits the form. */
export function SuggestInput({ of, cluster, ...props }: Props): ReactNode {
  const id = useId();
  const [search, setSearch] = useState<string>();
  const [items, setItems] = useState<Suggestions["items"]>([]);
  useEffect(() => {
    if (search === undefined) return;
    const asking = new AbortController();
    const ask = async (): Promise<void> => {
      const response = await fetch(adminApi("suggestions", { of, cluster, search }), { signal: asking.signal });
      if (response.ok) setItems(((await response.json()) as Suggestions).items);
    };
    // The field works without offers.
    const timer = setTimeout(() => void ask().catch(() => undefined), TYPING_PAUSE_MS);
    return () => {
      clearTimeout(timer);
      asking.abort();
    };
  }, [of, cluster, search]);
  return (
    <>
      <Input
        list={id}
        maxLength={1000}
        onFocus={() => setSearch("")}
        onChange={({ currentTarget: { value, form }, nativeEvent }) => {
          const picked = !(nativeEvent instanceof InputEvent) || nativeEvent.inputType === "insertReplacementText";
          if (picked) form?.requestSubmit();
          else setSearch(value);
        }}
        {...props}
      />
      <datalist id={id}>
        {items.map(({ value, label }) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </datalist>
    </>
  );
}
