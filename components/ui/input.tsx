import clsx from "clsx";
import { ChevronDown } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";

const FIELD =
  "h-7.5 rounded-md border border-line-strong bg-surface px-2.5 placeholder:text-muted user-invalid:border-bad";

export function Input({ className, ...props }: ComponentProps<"input">): ReactNode {
  return <input autoComplete="off" spellCheck={false} className={clsx(FIELD, className)} {...props} />;
}

export function Select({ className, ...props }: ComponentProps<"select">): ReactNode {
  return (
    <span className={clsx("relative inline-flex items-center", className)}>
      <select className={clsx(FIELD, "field-sizing-content w-full appearance-none pr-7 hover:bg-hover")} {...props} />
      <ChevronDown className="pointer-events-none absolute right-2 text-muted" />
    </span>
  );
}
