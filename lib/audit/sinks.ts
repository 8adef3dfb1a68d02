import { closeSync, openSync } from "node:fs";
import type { Config } from "@/lib/config/schema";
import type { SearchEngine } from "@/lib/search/engine";
import type { AuditSink } from "./entry";
import { fileSink } from "./file-sink";
import { stdoutSink } from "./local-sinks";
import { topicSink } from "./topic-sink";

/** The topic comes first, since it holds the entries of all replicas and so is the one to search. */
export function auditSinks(
  { business }: Config,
  cluster: Parameters<typeof topicSink>[1],
  engine: SearchEngine,
): AuditSink[] {
  const { enabled, topic, filepath, stdout = !topic && !filepath } = business.auditLog;
  if (!enabled) return [];
  if (filepath) requireWritable(filepath);
  return [topic && topicSink(topic, cluster, engine), filepath && fileSink(filepath), stdout && stdoutSink].flatMap(
    (sink) => sink || [],
  );
}

function requireWritable(path: string): void {
  try {
    closeSync(openSync(path, "a", 0o600));
  } catch (cause) {
    throw new Error(`business.auditLog.filepath cannot be written to: ${(cause as Error).message}`, { cause });
  }
}
