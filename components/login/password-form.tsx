import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { Input } from "@/components/ui/input";
import type { LoginView } from "@/lib/console/login/view";

interface Props {
  form: NonNullable<LoginView["passwordForm"]>;
  autoFocus: boolean;
}

const LABEL = "flex flex-col gap-1.5";

export function PasswordForm({ form: { action, returnTo }, autoFocus }: Props): ReactNode {
  return (
    <form action={action} method="post" className="flex flex-col gap-3">
      <input type="hidden" name="returnTo" value={returnTo} />
      <label className={LABEL}>
        <span className="font-medium">Username</span>
        <Input
          name="username"
          autoComplete="username"
          autoCapitalize="none"
          autoFocus={autoFocus}
          required
          className="h-9!"
        />
      </label>
      <label className={LABEL}>
        <span className="font-medium">Password</span>
        <Input name="password" type="password" autoComplete="current-password" required className="h-9!" />
      </label>
      <Button type="submit" variant="primary" size="large" className="mt-1">
        Sign in
      </Button>
    </form>
  );
}
