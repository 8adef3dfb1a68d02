import { Download } from "lucide-react";
import { type ReactNode, useMemo, useState } from "react";
import { formatBytes } from "@/components/format";
import { IconButton } from "@/components/ui/button";
import { CopyButton } from "@/components/ui/copy-button";
import { Notice } from "@/components/ui/notice";
import { Segments } from "@/components/ui/segments";
import type { Payload } from "@/lib/console/shapes/messages";
import { bytesOf, hexDump } from "./bytes";
import { JsonText } from "./json-text";
import { PayloadPreview } from "./payload-preview";

type Mode = "JSON" | "Text" | "Hex";

const MAX_DUMPED_BYTES = 64 * 1024;

function modesOf({ format }: Payload): [Mode, ...Mode[]] {
  return format === "json" ? ["JSON", "Text", "Hex"] : format === "hex" ? ["Hex"] : ["Text", "Hex"];
}

function download(payload: Payload, fileName: string): void {
  const href = URL.createObjectURL(new Blob([bytesOf(payload)]));
  const extension = payload.format === "json" ? "json" : payload.format === "text" ? "txt" : "bin";
  Object.assign(document.createElement("a"), { href, download: `${fileName}.${extension}` }).click();
  URL.revokeObjectURL(href);
}

export function PayloadView({
  name,
  payload,
  fileName,
}: {
  name: string;
  payload: Payload;
  fileName: string;
}): ReactNode {
  const [preferred, setPreferred] = useState<Mode>();
  const modes = modesOf(payload);
  const mode = modes.find((each) => each === preferred) ?? modes[0];
  const { text, size, truncated, error } = payload;
  if (!text) {
    return (
      <h3 className="flex h-8 items-center gap-2">
        <span className="font-semibold">{name}</span> <PayloadPreview payload={payload} />
      </h3>
    );
  }
  return (
    <div role="group" aria-label={name} className="space-y-1">
      <div className="flex h-8 items-center">
        <h3 className="mr-auto font-semibold">
          {name} <span className="ml-1 text-xs font-normal text-muted">{formatBytes(size)}</span>
        </h3>
        <Segments label={`Show the ${name.toLowerCase()} as`} options={modes} value={mode} onChange={setPreferred} />
        <CopyButton label={`Copy the ${name.toLowerCase()}`} text={text} disabled={truncated} />
        <IconButton
          label={`Download the ${name.toLowerCase()}`}
          disabled={truncated}
          onClick={() => download(payload, fileName)}
        >
          <Download />
        </IconButton>
      </div>
      {error && <Notice tone="warn">{error}</Notice>}
      <pre className="rounded-md border bg-canvas px-3 py-2 text-xs wrap-anywhere whitespace-pre-wrap">
        {mode === "JSON" ? <JsonText text={text} /> : mode === "Hex" ? <HexText payload={payload} /> : text}
        {truncated && "…"}
      </pre>
    </div>
  );
}

function HexText({ payload }: { payload: Payload }): ReactNode {
  return useMemo(() => {
    const bytes = bytesOf(payload);
    const rest = bytes.length - MAX_DUMPED_BYTES;
    return (
      hexDump(bytes.subarray(0, MAX_DUMPED_BYTES)) +
      (rest > 0 ? `\nDownload it for the other ${formatBytes(rest)}.` : "")
    );
  }, [payload]);
}
