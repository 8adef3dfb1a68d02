import { KeyRound } from "lucide-react";
import type { ReactNode } from "react";
import { Notice } from "@/components/ui/notice";
import type { LoginView } from "@/lib/console/login-view";
import { LoginCard } from "./login-card";
import { ProviderButton } from "./provider-button";

export function SignIn({ providers, notice }: LoginView): ReactNode {
  return (
    <LoginCard title="Sign in to Tyto" lead="The console for your Apache Kafka clusters.">
      {notice && <Notice tone={notice.tone}>{notice.text}</Notice>}
      {providers.map((provider) => (
        <ProviderButton key={provider.startUrl} provider={provider} variant="primary">
          <KeyRound />
          <span className="truncate">Sign in with {provider.displayName}</span>
        </ProviderButton>
      ))}
      {providers.length === 0 && (
        <Notice>
          This console has no login for people. Send a service account&apos;s token in an{" "}
          <code>Authorization: Bearer</code> header, or ask an operator to enable a provider.
        </Notice>
      )}
    </LoginCard>
  );
}
