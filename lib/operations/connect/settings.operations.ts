import { z } from "zod";
import type { ConnectorSettings, Info } from "@/lib/connect/answers";
import type { ConnectClient } from "@/lib/connect/client";
import { undefinedIfConnectFailed } from "@/lib/connect/failure";
import { keepSecrets, secretNames, withoutSecrets } from "@/lib/connect/secrets";
import { validate } from "@/lib/connect/validation";
import { type ClusterContext, defineOperation } from "@/lib/gate/operation";
import { ProblemError } from "@/lib/gate/problem";
import { defineWrite } from "@/lib/gate/write";
import { readBack } from "@/lib/kafka/client/read-back";
import * as schemas from "./connect.schemas";
import {
  clientFor,
  CONNECT_PATH,
  CONNECTOR_PATH,
  connectorDetails,
  connectorTarget,
  existingConnector,
  revisionOf,
} from "./connectors";

// Plugins get a path of their own. A path such as `/connect/{connectCluster}/plugins` would clash with a connector that
// is named "plugins".
const PLUGINS_PATH = "/clusters/{cluster}/connect-plugins/{connectCluster}";
const EDIT = { on: "connect", action: "editConnectCluster" } as const;
const MAX_ERRORS_QUOTED = 5;

interface Sent {
  connector?: string;
  config: z.output<typeof schemas.settingsField>;
}

const newName = schemas.connectorName.regex(
  /^(?!\.\.?$|\s)[^\p{Cc}/\\%]*(?<!\s)$/u,
  'cannot be "." or "..", start or end with a space, or hold /, \\, % or a control character',
);

const details = (input: Sent & { connectCluster: string; connector: string }): Record<string, unknown> => ({
  ...connectorDetails(input),
  settings: Object.keys(input.config),
});

function draftOf(
  { connector, config }: Sent,
  saved: ConnectorSettings,
  client: ConnectClient,
): ReturnType<typeof keepSecrets> {
  const sent = Object.fromEntries(Object.entries(config).map(([name, value]) => [name, String(value)]));
  if (connector !== undefined) sent.name ??= connector;
  if (connector !== undefined && sent.name !== connector) {
    throw new ProblemError(
      "invalid-input",
      "The setting name differs from the connector's name, which cannot be changed.",
    );
  }
  return keepSecrets(sent, saved, client);
}

async function validDraftOf(
  sent: Sent,
  saved: ConnectorSettings,
  client: ConnectClient,
): ReturnType<typeof keepSecrets> {
  const draft = await draftOf(sent, saved, client);
  const errors = (await validate(draft, client, "change")).flatMap(({ name, errors }) =>
    errors.map((each) => `${name}: ${each}`),
  );
  if (errors.length > 0) throw new ProblemError("invalid-input", errors.slice(0, MAX_ERRORS_QUOTED).join(" · "));
  return draft;
}

/**
 * Reads a connector's saved settings. `revision` is the hash of the settings that the caller started editing from.
 * Throws a 409 if someone has changed them since: the caller's edit would undo that change, and could send a newly
 * saved secret to the host that the old settings named.
 */
async function savedConnector(
  name: string,
  { connectCluster, revision }: { connectCluster: string; revision?: string },
  context: ClusterContext,
): Promise<Info & { shown: ConnectorSettings }> {
  // Only a caller who may view the settings may send a revision. A revision is a hash of the settings, so anyone else
  // could use it to confirm a guess at them.
  if (revision !== undefined) context.require("viewConnectCluster", connectCluster);
  const client = clientFor(connectCluster, context);
  const info = await existingConnector(name, client);
  const shown = withoutSecrets(info.config, await secretNames(info.config, client));
  if (revision === undefined || revision === revisionOf(shown)) return { ...info, shown };
  throw new ProblemError(
    "conflict",
    "This connector's settings have changed since you read them. Start the edit again.",
  );
}

export const listConnectorPlugins = defineOperation({
  summary: "The connector plugins that a Connect cluster has",
  method: "GET",
  path: PLUGINS_PATH,
  permission: EDIT,
  input: z.object(schemas.connectFields),
  output: schemas.pluginListSchema,
  run: async ({ connectCluster }, context) => ({ items: await clientFor(connectCluster, context).plugins() }),
});

export const validateConnector = defineOperation({
  summary: "Validate a connector's settings with its plugin, and return the errors for each setting",
  method: "POST",
  path: `${PLUGINS_PATH}/validate`,
  permission: EDIT,
  input: z.object({
    ...schemas.connectFields,
    connector: schemas.connectorName
      .optional()
      .describe("The connector being edited. A setting sent as `[hidden]` takes this connector's saved secret."),
    config: schemas.settingsField,
    revision: schemas.revisionField,
  }),
  output: schemas.validationSchema,
  audit: { event: "read", details: ({ connector = "", ...input }) => details({ ...input, connector }) },
  async run(input, context) {
    // Refused on a read-only cluster: validation is only a step towards a change, and a plugin may connect to an
    // external system with the saved secrets while it validates.
    if (context.readOnly) throw new ProblemError("read-only", "Tyto is configured to change nothing on this cluster.");
    const client = clientFor(input.connectCluster, context);
    const saved = input.connector === undefined ? {} : (await savedConnector(input.connector, input, context)).config;
    return { settings: await validate(await draftOf(input, saved, client), client, "form") };
  },
});

export const createConnector = defineWrite({
  summary: "Create a connector",
  method: "POST",
  path: CONNECT_PATH,
  permission: EDIT,
  input: z.object({ ...schemas.connectFields, connector: newName, config: schemas.settingsField }),
  output: schemas.savedConnectorSchema,
  details,
  auditsDryRuns: true,
  async prepare(input, context) {
    const name = input.connector;
    const client = clientFor(input.connectCluster, context);
    if (await client.info(name)) throw new ProblemError("conflict", "A connector of this name already exists.");
    const { settings, secrets } = await validDraftOf(input, {}, client);
    const shown = Object.entries(withoutSecrets(settings, secrets));
    const preview = { name, changes: shown.map(([setting, after]) => ({ name: setting, before: null, after })) };
    return {
      preview,
      // The change rests only on the name being free, which was checked above.
      target: () => ({ facts: {} }),
      async apply() {
        await client.create(name, settings);
        await readBack(() => client.status(name), Boolean).catch(undefinedIfConnectFailed);
        return preview;
      },
    };
  },
});

export const updateConnector = defineWrite({
  summary: "Replace a connector's settings. A setting sent as [hidden] keeps its saved secret",
  method: "PUT",
  path: CONNECTOR_PATH,
  permission: EDIT,
  input: z.object({ ...schemas.connectorFields, config: schemas.settingsField, revision: schemas.revisionField }),
  output: schemas.savedConnectorSchema,
  details,
  auditsDryRuns: true,
  async prepare(input, context) {
    const name = input.connector;
    const client = clientFor(input.connectCluster, context);
    const { config: saved, shown: before, nulls } = await savedConnector(name, input, context);
    const { settings, secrets } = await validDraftOf(input, saved, client);
    const after = withoutSecrets(settings, secrets);
    // Compare the request with the saved settings as they are displayed, with secrets hidden. If the real values were
    // compared, a caller could send a guess at a secret, and a response of "nothing changed" would confirm it.
    const sent: Sent["config"] = { name, ...input.config };
    const changes = [...new Set([...Object.keys(before), ...Object.keys(after)])]
      .filter((key) => before[key] !== sent[key]?.toString())
      .map((key) => ({ name: key, before: before[key] ?? null, after: after[key] ?? null }));
    // An update replaces the whole configuration, so it also removes any setting whose saved value is null. Add those
    // settings to the list of changes.
    const dropped = changes.length > 0 ? nulls.filter((key) => !(key in after)) : [];
    changes.push(...dropped.map((key) => ({ name: key, before: null, after: null })));
    context.auditDetails.changed = changes.filter((each) => each.after !== null).map((each) => each.name);
    context.auditDetails.removed = changes.filter((each) => each.after === null).map((each) => each.name);

    const mayView = context.may("viewConnectCluster", input.connectCluster);
    const preview = { name, changes: mayView ? changes : null };
    if (mayView && changes.length === 0) return { preview };
    return {
      preview,
      target: () => connectorTarget(saved),
      async apply() {
        await client.change("PUT", name, "/config", settings);
        await readBack(
          () => client.info(name),
          (info) => Object.entries(settings).every(([key, value]) => info?.config[key] === value),
        ).catch(undefinedIfConnectFailed);
        return preview;
      },
    };
  },
});
