import type { ReactNode } from "react";

/** Two blocks of text, however long the schema: the line numbers and the lines. */
export function SchemaText({ text }: { text: string }): ReactNode {
  const numbers = text.split("\n").map((_, index) => index + 1);
  return (
    <div
      role="group"
      aria-label="Schema"
      tabIndex={0}
      className="flex min-h-40 flex-1 items-start overflow-auto py-2 font-mono text-xs/5 -outline-offset-2"
    >
      <pre aria-hidden className="min-w-12 shrink-0 px-3 text-right text-muted select-none">
        {numbers.join("\n")}
      </pre>
      <pre className="pr-4 pl-2">{text}</pre>
    </div>
  );
}
