import { ACTIONS, CATALOGUE, hasNames } from "../actions";
import { GUARDABLE_ACTIONS } from "../approvals";
import { PROVIDERS } from "../identity";
import { MAX_APPROVALS } from "../parse/requestable";
import { actionsOfWord, RESOURCE_WORDS, resourceOfWord } from "../vocabulary";

// This file is the source of the JSON Schemas in schemas/*.json. schemas.test.ts checks that those files are up to
// date, and `vitest -u` regenerates them.

/**
 * A schema for one of `words`. The `enum` gives editors their completions, and the pattern accepts any letter case, as
 * the parser does.
 */
const word = (words: readonly string[], ...alsoAccepted: string[]) => {
  const anyCase = [...words, ...alsoAccepted].map((each) =>
    each.replace(/[a-z]/gi, (letter) => `[${letter.toLowerCase()}${letter.toUpperCase()}]`),
  );
  return { anyOf: [{ enum: words }, { type: "string", pattern: `^(${anyCase.join("|")})$` }] };
};
const about = (description: string, schema: object) => ({ description, ...schema });
const text = { type: ["string", "number", "boolean"], minLength: 1 };
const list = (items: object) => ({ type: "array", items });
const oneOrMore = (item: object) => ({ anyOf: [item, { ...list(item), minItems: 1 }] });
const mapping = (required: string[], properties: object) => ({
  type: "object",
  required,
  properties,
  additionalProperties: false,
});
const when = (key: string, value: object, then: object) => ({
  if: { required: [key], properties: { [key]: value } },
  then,
});
const file = (title: string, schema: object) => ({
  $schema: "http://json-schema.org/draft-07/schema#",
  title,
  ...schema,
});

const ACTION_WORDS = ["view", "edit", "admin", ...ACTIONS];
const OTHER_SPELLINGS = ["viewer", "editor", "viewConsoleUsers"];
const ABSENT_FEATURES = ["(view|create|delete)(KafkaUser|RedpandaRole|Transform|Pipeline)", "updatePipeline"];

const selectors = (what: string) =>
  about(`${what} Each is an exact name, an /RE2 expression/ over the whole name, or "*".`, list(text));
const scope = {
  includes: selectors("The names covered."),
  excludes: selectors("Names left out of this entry alone."),
  clusters: selectors("Where it applies; by default everywhere."),
};

const fieldPath = {
  type: "string",
  pattern: word(["key", "value", "headers"]).anyOf[1].pattern.replace("$", "($|[.\\[])"),
};

const records = about("Narrows viewMessages to the records in which every path holds one of its values.", {
  type: "object",
  minProperties: 1,
  maxProperties: 32,
  propertyNames: fieldPath,
  additionalProperties: list(text),
});
const VIEWING_WORDS = ["view", ...CATALOGUE.topics.view];

const permission = {
  ...mapping(["resource", "allowedActions"], {
    resource: about("The kind of thing that it is about.", word(RESOURCE_WORDS, "secrets")),
    allowedActions: about("Single actions, or view, edit and admin, each of which holds the one before.", {
      type: "array",
    }),
    ...scope,
    records,
  }),
  dependencies: {
    records: {
      properties: {
        resource: word(["topics"]),
        allowedActions: list(word(VIEWING_WORDS, "viewer", ...ABSENT_FEATURES)),
      },
    },
  },
  allOf: RESOURCE_WORDS.map((resource) => {
    const valid = (words: string[]) => words.filter((each) => actionsOfWord(resource, each));
    return when("resource", word([resource]), {
      properties: {
        allowedActions: list(word(valid(ACTION_WORDS), ...valid(OTHER_SPELLINGS), ...ABSENT_FEATURES)),
        ...(!hasNames(resourceOfWord(resource)) && { excludes: { maxItems: 0 } }),
        ...(resource === "application" && { clusters: false }),
      },
    });
  }),
};

const role = mapping(["name", "permissions"], {
  name: about("What bindings call it.", { ...text, not: { enum: ["viewer", "editor", "admin"] } }),
  description: about("Shown to its holders and in the admin panel.", {}),
  permissions: about("A request is allowed when one of these covers it whole.", list(permission)),
});

const paths = list({
  type: "string",
  pattern: word(["key", "value", "headers"]).anyOf[1].pattern.replace("$", "($|[.\\[])"),
});
const mask = {
  ...mapping(["includes"], {
    ...scope,
    fields: about("The paths to hide, such as value.cards[*].number, or value..email for any depth.", paths),
    keep: about("In place of fields: the paths that stay visible. Everything else is hidden.", paths),
  }),
  oneOf: [{ required: ["fields"] }, { required: ["keep"] }],
};

const approvalRule = mapping(["actions"], {
  actions: about("The changes that wait for a second person.", list(word(GUARDABLE_ACTIONS))),
  ...scope,
});

const subject = {
  ...mapping(["kind", "name"], {
    kind: word(["user", "group", "serviceAccount"]),
    provider: about("The login provider that knows this name.", word(PROVIDERS)),
    name: about("As the provider writes it.", text),
    organization: about("Of a GitHub team.", text),
  }),
  allOf: [
    when("kind", word(["user", "group"]), { required: ["provider"] }),
    when("kind", word(["serviceAccount"]), { properties: { provider: false } }),
    when("kind", word(["group"]), {
      ...when("provider", word(["GitHub"]), { required: ["organization"] }),
      properties: { provider: { not: word(["Plain"]) } },
    }),
  ],
};

const bindings = (key: string, holder: object) =>
  list(
    mapping(["roleName", key], {
      roleName: about("A role of the roles file, or viewer, editor or admin.", text),
      metadata: about("Any keys. The admin panel shows them.", { type: ["object", "null"] }),
      expiresAt: about("When the binding ends, such as 2030-01-31 or 2030-01-31T18:00:00Z. UTC by default.", {
        type: "string",
        pattern: "^\\d{4}-\\d\\d-\\d\\d",
      }),
      [key]: list(holder),
    }),
  );
const requestableRole = mapping(["roleName", "subjects"], {
  roleName: about("The role that may be asked for.", text),
  subjects: about("Who may ask.", list(subject)),
  approvers: about(
    "Who may approve. They need not hold the role.",
    list({ allOf: [subject, { properties: { kind: word(["user", "group"]) } }] }),
  ),
  approvals: about("How many approvers must agree. 1 by default; 0 is for emergencies.", {
    type: ["integer", "string"],
    minimum: 0,
    maximum: MAX_APPROVALS,
    pattern: "^\\d+$",
  }),
  maxDuration: about("The longest grant, such as 4h or 1h30m. 1h by default, and 30d at most.", {
    type: "string",
    pattern: "^(\\d+(\\.\\d+)?([mM][sS]|[dhmsDHMS]))+$",
  }),
});
const console3User = mapping(["loginType", "name"], { loginType: word(["basic", "OIDC"]), name: text });

const testKeys = mapping(["who", "expect"], {
  description: about("Printed when the test fails.", {}),
  who: about("PROVIDER:NAME, group:PROVIDER:NAME, serviceAccount:NAME or role:NAME.", {
    type: "string",
    pattern: "^[^:]+:.",
  }),
  groups: about("The user's groups. A GitHub team is ORGANIZATION/TEAM.", { anyOf: [text, list(text)] }),
  resource: about("Needed only with view, edit and admin.", word(RESOURCE_WORDS)),
  action: oneOrMore(word(ACTION_WORDS, ...OTHER_SPELLINGS)),
  name: about("Of a topic, group or Connect cluster. For a pattern, use every.", oneOrMore(text)),
  every: about("In place of name: selectors. The test must hold on every name that they could match.", oneOrMore(text)),
  except: about("Selectors of the names to leave out of every.", { anyOf: [text, list(text)] }),
  record: about("A record that must be admitted, or not. It goes with viewMessages.", {
    ...mapping([], { key: {}, value: {}, headers: { type: "object" } }),
  }),
  needsApproval: about("Whether the change must wait for a second person.", {
    anyOf: [{ type: "boolean" }, word(["true", "false"])],
  }),
  request: about("In place of action: roles to ask for.", oneOrMore(text)),
  approve: about("In place of action: roles for which to approve requests.", oneOrMore(text)),
  at: about("When the test must hold, such as 2030-01-31T18:00:00Z. By default, now.", { type: "string" }),
  cluster: about('A name or a selector, such as "*". By default "default".', text),
  expect: about("What must hold for every action on every name.", word(["allowed", "denied"])),
});

const test = {
  ...testKeys,
  oneOf: ["action", "request", "approve"].map((key) => ({ required: [key] })),
  not: { required: ["name", "every"] },
  dependencies: {
    except: ["every"],
    ...Object.fromEntries(
      ["resource", "name", "every", "cluster", "record", "needsApproval"].map((key) => [key, ["action"]]),
    ),
  },
};

export const SCHEMAS = {
  roles: file("Tyto roles", {
    ...mapping([], { roles: list(role), masks: list(mask), approvals: list(approvalRule) }),
    minProperties: 1,
  }),
  "role-bindings": file("Tyto role bindings", {
    if: { required: ["authorization"], not: { required: ["roleBindings"] } },
    then: { properties: { authorization: { properties: { roleBindings: bindings("users", console3User) } } } },
    else: {
      ...mapping([], { roleBindings: bindings("subjects", subject), requestableRoles: list(requestableRole) }),
      minProperties: 1,
    },
  }),
  tests: file("Tyto policy tests", mapping(["tests"], { tests: { ...list(test), minItems: 1 } })),
};
