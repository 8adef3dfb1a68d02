import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { pino } from "pino";
import { hasLogin } from "@/lib/config/login-mode";
import type { Config } from "@/lib/config/schema";
import { sampleLag } from "@/lib/kafka/lag-sampler";
import { closeRuntime, createRuntime } from "./create-runtime";
import { formatDiagnostic } from "./policy-files";
import { policySourceOf, reportReload } from "./policy-source";
import { installRuntime } from "./runtime";
import { drain, listen } from "./server";
import { prepareNext } from "./server-next";

/** Runs the console, and returns the way to stop it. Throws, in words for the operator, what keeps it from starting. */
export async function startConsole(
  config: Config,
  { packageRoot, warnings }: { packageRoot: string; warnings: readonly string[] },
): Promise<() => Promise<void>> {
  const log = pino({
    level: config.logger.level,
    base: null,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
  });
  for (const warning of warnings) log.warn(warning);

  const source = policySourceOf(config);
  const version = source.version();
  const { policy, diagnostics } = source.load();
  if (!policy) throw new Error(diagnostics.map(formatDiagnostic).join("\n"));
  for (const diagnostic of diagnostics) log.warn(formatDiagnostic(diagnostic));

  const runtime = createRuntime(config, policy, log, join(packageRoot, "dist", "search-worker.js"));
  installRuntime(runtime);
  for (const { kafka } of runtime.clusters.values()) kafka.warmUp();
  runtime.policy.watch(source, version, (result) => reportReload(result, runtime));
  await runtime.directories.follow(policy);

  const handler = await prepareNext(packageRoot, config.server.listenPort);
  const server = await listen(runtime, handler).catch((cause: Error) => {
    throw new Error(`Cannot listen (${cause.message}). Check server.listenAddress and server.listenPort.`, { cause });
  });
  const samplers = [...runtime.clusters.values()].map(({ kafka }) => sampleLag(kafka));
  if (!hasLogin(config)) log.warn(`No login is configured: every visitor is ${config.login.anonymousRole ?? "admin"}.`);
  log.info(`Tyto is ready at ${config.server.publicUrl ?? urlOf(server.address() as AddressInfo)}`);

  return async () => {
    log.info("Tyto is stopping");
    for (const stop of samplers) stop();
    await drain(server);
    await closeRuntime(runtime);
  };
}

function urlOf({ address, family, port }: AddressInfo): string {
  const host = address === "::" || address === "0.0.0.0" ? "localhost" : family === "IPv6" ? `[${address}]` : address;
  return `http://${host}:${port}`;
}
