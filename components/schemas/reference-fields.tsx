import { Plus, X } from "lucide-react";
import type { ReactNode } from "react";
import { Button, IconButton } from "@/components/ui/button";
import { Input } from "@/components/ui/input";

export type ReferenceDraft = Record<"name" | "subject" | "version", string>;

const COLUMNS = [
  { field: "name", placeholder: "type name or import path", className: "min-w-0 flex-1" },
  { field: "subject", placeholder: "subject", className: "min-w-0 flex-1" },
  { field: "version", placeholder: "version", className: "w-20" },
] as const;

interface Props {
  references: ReferenceDraft[];
  onChange: (references: ReferenceDraft[]) => void;
}

export function ReferenceFields({ references, onChange }: Props): ReactNode {
  return (
    <fieldset className="min-w-0 space-y-1.5">
      <legend className="font-medium">
        References <span className="ml-1 text-xs font-normal text-muted">Name, subject and version of each</span>
      </legend>
      {references.map((reference, index) => (
        <div key={index} className="flex items-center gap-1.5">
          {COLUMNS.map(({ field, ...look }) => (
            <Input
              key={field}
              required
              aria-label={`Reference ${index + 1} ${field}`}
              value={reference[field]}
              onChange={({ target }) => onChange(references.with(index, { ...reference, [field]: target.value }))}
              {...look}
            />
          ))}
          <IconButton label={`Remove reference ${index + 1}`} onClick={() => onChange(references.toSpliced(index, 1))}>
            <X />
          </IconButton>
        </div>
      ))}
      <Button onClick={() => onChange([...references, { name: "", subject: "", version: "1" }])}>
        <Plus /> Add a reference
      </Button>
    </fieldset>
  );
}
