// Tyto's API and HTTP server without the pages, so that a test can run and kill a replica without a Next.js build.
import { pino } from "pino";
import { loadConfig } from "@/lib/config/load";
import { installRuntime } from "@/lib/gate/runtime";
import { policySourceOf } from "@/lib/policy/loading/source";
import { createApp } from "@/lib/server/app";
import { createRuntime } from "@/lib/server/create-runtime";
import { listen } from "@/lib/server/http/server";

const { config, errors } = await loadConfig([], process.env);
if (!config) throw new Error(errors.join("\n"));
const runtime = createRuntime(config, policySourceOf(config).load().policy, pino({ level: "fatal" }), process.argv[2]);
installRuntime(runtime);
await runtime.state.start();
const noPages = { routeOf: () => undefined, handle: (_request, response) => response.writeHead(404).end() };
const { address } = await listen(runtime, createApp(runtime, noPages));
process.send(address.port);
process.on("disconnect", () => process.exit());
