import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import type { Payload } from "@/lib/console/shapes/messages";

const WIDEST_ROW = 400;

/** Null and zero bytes are labels, so that no text can be taken for them. */
export function PayloadPreview({ payload, whole }: { payload: Payload; whole?: boolean }): ReactNode {
  const { format, text, size } = payload;
  if (text === null || size === 0) {
    return (
      <span
        title={text === null ? "No value at all" : "Zero bytes"}
        className="rounded border border-dashed border-line-strong px-1.5 text-xs text-muted italic"
      >
        {text === null ? "null" : "empty"}
      </span>
    );
  }
  return (
    <span className="font-mono text-xs">
      {format === "hex" && (
        <span className="mr-1.5">
          <Badge>hex</Badge>
        </span>
      )}
      {whole ? text : text.slice(0, WIDEST_ROW)}
      {payload.truncated && "…"}
    </span>
  );
}
