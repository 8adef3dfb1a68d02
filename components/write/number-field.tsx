import type { ComponentProps, ReactNode } from "react";
import { Field } from "@/components/ui/field";
import { Input } from "@/components/ui/input";

interface Props extends Omit<ComponentProps<"input">, "onChange"> {
  label: string;
  hint?: string;
  value: string;
  onChange: (digits: string) => void;
}

/** A whole number, kept as text so that an offset loses no digit. */
export function NumberField({ label, hint, onChange, ...props }: Props): ReactNode {
  return (
    <Field label={label} hint={hint}>
      <Input
        inputMode="numeric"
        pattern="\d+"
        title="A whole number"
        onChange={(event) => onChange(event.target.value.trim())}
        {...props}
      />
    </Field>
  );
}

export const numberOrAbsent = (digits: string): number | undefined => (digits === "" ? undefined : Number(digits));
