import { Fragment, type ReactNode } from "react";
import type { RuleView } from "@/lib/operations/common/record-rules";

/** Record rules as a phrase, such as "headers.tenant is acme and value.region is /eu-.+/". Any one of them admits. */
export function RecordRules({ rules }: { rules: RuleView[] }): ReactNode {
  return joined(
    rules.map((rule) => joined(Object.entries(rule).map(conditionOf), " and ")),
    "; or where ",
  );
}

/** A line under a permission or a person's actions, if they cover only some of a topic's records. */
export function OnlyRecords({ rules }: { rules: RuleView[] | undefined }): ReactNode {
  if (!rules) return null;
  return (
    <p className="pt-1 text-xs/5 wrap-anywhere text-muted">
      Only messages where <RecordRules rules={rules} />
    </p>
  );
}

function conditionOf([path, values]: [string, string[]]): ReactNode {
  const code = (text: string): ReactNode => <code className="text-xs wrap-anywhere text-ink">{text}</code>;
  return (
    <>
      {code(path)} is {values.length === 1 ? "" : "one of "}
      {values.length === 0 ? "no values" : joined(values.map(code), ", ")}
    </>
  );
}

function joined(parts: ReactNode[], separator: string): ReactNode {
  return parts.map((part, index) => (
    <Fragment key={index}>
      {index > 0 && separator}
      {part}
    </Fragment>
  ));
}
