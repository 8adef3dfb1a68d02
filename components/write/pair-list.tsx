import { Plus, X } from "lucide-react";
import type { ReactNode } from "react";
import { Button, IconButton } from "@/components/ui/button";
import { Input } from "@/components/ui/input";

export interface Pair {
  name: string;
  value: string;
}

interface Props {
  /** What one pair is: "Header". */
  noun: string;
  pairs: Pair[];
  onChange: (pairs: Pair[]) => void;
  /** The id of a `datalist` of names. */
  suggestions?: string;
}

/** Names with values, in order. Names may repeat. */
export function PairList({ noun, pairs, onChange, suggestions }: Props): ReactNode {
  const edit = (index: number, change: Partial<Pair>): void =>
    onChange(pairs.map((pair, at) => (at === index ? { ...pair, ...change } : pair)));
  return (
    <fieldset className="flex min-w-0 flex-col gap-1.5">
      <legend className="mb-1 font-medium">{noun}s</legend>
      {pairs.map(({ name, value }, index) => (
        <div key={index} className="flex items-center gap-1.5 font-mono text-xs">
          <Input
            required
            autoFocus={name === ""}
            aria-label={`${noun} ${index + 1} name`}
            placeholder="name"
            list={suggestions}
            className="min-w-0 flex-1"
            value={name}
            onChange={(event) => edit(index, { name: event.target.value })}
          />
          <Input
            aria-label={`${noun} ${index + 1} value`}
            placeholder="value"
            className="min-w-0 flex-1"
            value={value}
            onChange={(event) => edit(index, { value: event.target.value })}
          />
          <IconButton
            label={`Remove ${noun.toLowerCase()} ${index + 1}`}
            onClick={() => onChange(pairs.filter((_, at) => at !== index))}
          >
            <X />
          </IconButton>
        </div>
      ))}
      <Button className="self-start" onClick={() => onChange([...pairs, { name: "", value: "" }])}>
        <Plus /> Add a {noun.toLowerCase()}
      </Button>
    </fieldset>
  );
}
