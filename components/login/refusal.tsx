import type { ReactNode } from "react";
import type { LoginView } from "@/lib/console/login/view";
import { Choices } from "./choices";
import { LoginCard } from "./login-card";

interface Props {
  person: NonNullable<LoginView["refused"]>;
  view: LoginView;
}

export function Refusal({ person: { provider, name, displayName, groups }, view }: Props): ReactNode {
  const facts = Object.entries({ Provider: [provider], Name: [name], Groups: groups });
  return (
    <LoginCard
      title="You have no access yet"
      lead={`You signed in as ${displayName ?? name}, but no role gives you any permission in Tyto.`}
    >
      <section className="rounded-lg border bg-canvas">
        <h2 className="border-b px-3 py-2 font-medium">Give this to an operator</h2>
        <dl className="grid grid-cols-[auto_1fr] gap-x-5 gap-y-1.5 px-3 py-2.5">
          {facts.map(([label, values]) => (
            <div key={label} className="contents">
              <dt className="text-muted">{label}</dt>
              <dd className="min-w-0 font-mono wrap-anywhere">
                {values.length > 0 ? values.join(", ") : <span className="font-sans text-muted">None</span>}
              </dd>
            </div>
          ))}
        </dl>
      </section>
      <Choices {...view} />
    </LoginCard>
  );
}
