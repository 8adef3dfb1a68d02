import type { ReactNode } from "react";
import { InlineRoleOffers } from "@/components/ui/locks/role-offers";
import { Locked } from "@/components/ui/values";

export function MaskedFields({ fields }: { fields: string[] }): ReactNode {
  if (fields.length === 0) return null;
  return (
    <p className="shrink-0 px-gutter pb-2.5 text-xs wrap-anywhere text-muted">
      <Locked action="viewUnmasked" /> Masked for you, in searches and exports too: <code>{fields.join(", ")}</code>.
      Seeing them needs viewUnmasked.
      <InlineRoleOffers action="viewUnmasked" />
    </p>
  );
}
