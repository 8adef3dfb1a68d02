import clsx from "clsx";
import { X } from "lucide-react";
import { type ReactNode, useId } from "react";
import { IconButton } from "@/components/ui/button";
import { Input } from "@/components/ui/input";
import type { Validation } from "@/lib/console/shapes/connect";
import { HIDDEN } from "./values";

interface Props {
  name: string;
  value: string | undefined;
  /** Absent where the plugin does not know the setting. */
  checked?: Validation["settings"][number];
  /** A secret is saved under this name, and an empty field keeps it. */
  hasSaved: boolean;
  onChange: (value: string | undefined) => void;
}

export function SettingField({ name, value, checked, hasSaved, onChange }: Props): ReactNode {
  const id = useId();
  const errors = checked?.errors ?? [];
  const isKept = hasSaved && value === HIDDEN;
  const isSecret = hasSaved || checked?.secret;
  const whenEmpty = hasSaved ? HIDDEN : undefined;
  return (
    <div className="grid gap-x-4 gap-y-1 sm:grid-cols-[14rem_minmax(0,1fr)]">
      <label htmlFor={id} className="font-mono text-xs font-medium wrap-anywhere sm:pt-1.5">
        {name}
      </label>
      <div className="space-y-1">
        <div className="flex items-center gap-1">
          <Input
            id={id}
            type={isSecret ? "password" : "text"}
            // Or the browser offers the user's own login.
            autoComplete={isSecret ? "new-password" : "off"}
            aria-invalid={errors.length > 0}
            aria-required={checked?.required}
            aria-describedby={`${id}-about`}
            className="min-w-0 flex-1 font-mono text-xs"
            placeholder={isKept ? "Kept as saved. Type to replace it." : (checked?.default ?? undefined)}
            value={isKept ? "" : (value ?? "")}
            onChange={({ target }) => onChange(target.value || whenEmpty)}
          />
          <IconButton
            label={`Remove ${name}`}
            className={clsx(value === undefined && "invisible")}
            onClick={() => onChange(undefined)}
          >
            <X />
          </IconButton>
        </div>
        <div id={`${id}-about`} className="pr-8 text-xs wrap-anywhere">
          <p aria-live="polite" className="text-bad">
            {errors.join(" ")}
          </p>
          <p className="line-clamp-2 text-muted" title={checked?.documentation}>
            {checked?.documentation}
          </p>
        </div>
      </div>
    </div>
  );
}
