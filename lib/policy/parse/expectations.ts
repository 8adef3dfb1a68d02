import { identityOfWho, QuestionError, requestsOf } from "@/lib/policy/analysis/question";
import { ACTIONS, PRIMITIVE_ACTIONS, RESOURCE_OF } from "../actions";
import { GUARDABLE_ACTIONS } from "../approvals";
import type { Diagnostic, Place } from "../diagnostic";
import type { Identity } from "../identity";
import type { AccessRequest } from "../match";
import { DEFAULT_CLUSTER_NAME, type Policy } from "../policy";
import type { Region } from "../proofs/prover";
import type { SampleRecord } from "../record-rules";
import type { SelectorList } from "../selector";
import { findWord, quote, unknownWord } from "../vocabulary";
import { flatten, readFields, readInstant, readList, readText, readWord, type Text } from "./fields";
import { Report } from "./report";
import { readSampleRecord } from "./sample-record";
import { readSelectors } from "./selectors";
import { type PolicyFile, readTrees, type YamlNode } from "./tree";

interface CommonExpectation {
  place: Place;
  description?: string;
  who: string;
  identity: Identity;
  /** If true, the test passes when all that it asks is allowed. If false, it passes when all of it is denied. */
  allowed: boolean;
  /** The time at which the test must hold, in epoch milliseconds. By default it is the present. */
  at?: number;
}

/** A test of actions. */
export interface AccessExpectation extends CommonExpectation {
  kind: "action";
  requests: AccessRequest[];
  /**
   * Set if the test has selectors, and so needs a proof. Its `includes` and `excludes`, if it has them, stand in place of
   * each request's name, and its `clusters` in place of each request's cluster.
   */
  selectors?: Region;
  /** If set, a request counts as allowed only if this record is admitted. */
  record?: SampleRecord;
  needsApproval?: boolean;
}

/** A test of whether someone may ask for roles, or approve the requests of others for them. */
export interface RoleExpectation extends CommonExpectation {
  kind: "request" | "approve";
  roleNames: string[];
}

/** One test from a file of policy tests. */
export type Expectation = AccessExpectation | RoleExpectation;

const KINDS = ["action", "request", "approve"] as const;
const ACTION_KEYS = ["resource", "name", "every", "except", "cluster", "record", "needsApproval"] as const;
const FILE = { what: "a tests file", required: ["tests"] } as const;
const TEST = {
  what: "a test",
  required: ["who", "expect"],
  optional: ["description", "groups", "at", ...KINDS, ...ACTION_KEYS],
} as const;
type TestFields = Partial<Record<(typeof TEST)["required" | "optional"][number], YamlNode>>;

const LOOKS_LIKE_PATTERN = /\*|^\/.+\/$/;
const MAX_REQUESTS = 1_000_000;

/**
 * Parses a tests file. `policy` is needed to check the role names in it. If the file has any error, `expectations` is
 * undefined.
 */
export function parseExpectations(
  source: PolicyFile,
  policy: Policy,
): { expectations?: Expectation[]; diagnostics: Diagnostic[] } {
  const report = new Report();
  const start = { file: source.file, line: 1, column: 1 };
  const items = (readTrees(source, report) ?? []).flatMap(
    (document) => readList(readFields(document, FILE, report)?.tests, "tests", report) ?? [],
  );
  if (items.length === 0 && !report.hasErrors)
    report.error(start, "The file holds no test, so it would prove nothing.");
  const budget = { requests: MAX_REQUESTS };
  const expectations = items.flatMap((item) => readExpectation(item, policy, budget, report) ?? []);
  if (budget.requests < 0) report.error(start, "The tests make more than 1,000,000 checks. Split the file.");
  return { expectations: report.hasErrors ? undefined : expectations, diagnostics: report.diagnostics() };
}

function readExpectation(
  tree: YamlNode,
  policy: Policy,
  budget: { requests: number },
  report: Report,
): Expectation | undefined {
  const fields = readFields(tree, TEST, report);
  if (!fields) return undefined;
  const who = readText(fields.who, "who", report);
  const groups = readTexts(fields.groups, "groups", report).map(({ text }) => text);
  const identity = who && attempt(who.place, () => identityOfWho(who.text, groups, policy), report);
  const expected = readWord(fields.expect, "expectation", ["allowed", "denied"], report);
  const at = readInstant(fields.at, "at", report);
  const [kind, ...otherKinds] = KINDS.filter((key) => fields[key]);
  if (!kind || otherKinds.length > 0) {
    return report.error(tree.place, 'A test needs exactly one of the keys "action", "request" and "approve".');
  }
  if (fields.needsApproval && expected === "denied") {
    report.error(fields.needsApproval.place, 'What is denied is never approved. Use "expect: allowed" with this key.');
  }
  const question =
    kind === "action" ? readActionTest(fields, budget, report) : readRoleTest(kind, fields, policy, report);
  if (!who || !identity || !expected || !question) return undefined;
  return {
    ...question,
    place: tree.place,
    description: fields.description && flatten(fields.description),
    who: who.text,
    identity,
    allowed: expected === "allowed",
    at,
  };
}

function readActionTest(
  fields: TestFields,
  budget: { requests: number },
  report: Report,
): Omit<AccessExpectation, keyof CommonExpectation> | undefined {
  const resource = readText(fields.resource, "the resource", report)?.text;
  const cluster = readText(fields.cluster, "the cluster", report)?.text ?? DEFAULT_CLUSTER_NAME;
  const names = readNames(fields, report);
  const actions = readTexts(fields.action, "action", report);
  budget.requests -= actions.length * names.length;
  if (budget.requests < 0) return undefined;
  const requests = actions.flatMap(({ text: action, place }) => {
    const ask = (name?: string): AccessRequest[] =>
      requestsOf({ resource: resource ?? resourceOf(action), action, cluster, name });
    return attempt(place, () => names.flatMap(ask), report) ?? [];
  });

  if (fields.record && requests.some(({ action }) => action !== "viewMessages")) {
    report.error(
      fields.record.place,
      'Record rules narrow only viewMessages, so "record" goes with that action alone.',
    );
  }
  const unguardable = requests.find(({ action }) => !GUARDABLE_ACTIONS.includes(action));
  if (fields.needsApproval && unguardable) {
    report.error(fields.needsApproval.place, `No approval rule can guard ${unguardable.action}.`);
  }
  const needsApproval = readWord(fields.needsApproval, 'value of "needsApproval"', ["true", "false"], report);
  const namesTopics = requests.every(({ action }) => RESOURCE_OF[action] === "topics");
  const includes = readSelectorsOf(fields.every, "every", namesTopics, report);
  const excludes = readSelectorsOf(fields.except, "except", namesTopics, report);
  const clusters = LOOKS_LIKE_PATTERN.test(cluster)
    ? readSelectorsOf(fields.cluster, "cluster", false, report)
    : undefined;
  return {
    kind: "action",
    requests,
    selectors: includes || clusters ? { includes, excludes, clusters } : undefined,
    record: fields.record && readSampleRecord(fields.record, report),
    needsApproval: needsApproval && needsApproval === "true",
  };
}

/** With `every`, the one name returned is a placeholder, which lets `requestsOf` check that the action takes names. */
function readNames({ name, every, except }: TestFields, report: Report): (string | undefined)[] {
  if (except && !every) report.error(except.place, '"except" narrows "every", which this test lacks.');
  if (every && name) report.error(every.place, '"every" stands in place of "name". Give only one of them.');
  if (every) return [every.kind === "text" ? every.text : "every"];
  if (!name) return [undefined];
  return readTexts(name, "name", report).map(({ text, place }) => {
    if (LOOKS_LIKE_PATTERN.test(text)) {
      report.warning(place, `${quote(text)} is taken as one name. For a pattern, use "every" in place of "name".`);
    }
    return text;
  });
}

/** Reads a key whose value may be either one selector or a list of them. */
function readSelectorsOf(
  tree: YamlNode | undefined,
  key: string,
  namesTopics: boolean,
  report: Report,
): SelectorList | undefined {
  const list: YamlNode | undefined = tree?.kind === "text" ? { kind: "list", items: [tree], place: tree.place } : tree;
  if (key === "every" && list?.kind === "list" && list.items.length === 0) {
    report.error(list.place, 'With an empty "every", nothing is tested.');
  }
  return readSelectors(list, { key, namesTopics }, report);
}

function readRoleTest(
  kind: RoleExpectation["kind"],
  fields: TestFields,
  policy: Policy,
  report: Report,
): Omit<RoleExpectation, keyof CommonExpectation> {
  for (const key of ACTION_KEYS) {
    const surplus = fields[key];
    if (surplus) report.error(surplus.place, `"${key}" goes with "action", and not with "${kind}".`);
  }
  const roleNames = readTexts(fields[kind], kind, report).map(({ text, place }) => {
    if (!policy.roles.has(text)) report.error(place, unknownWord("role", text, [...policy.roles.keys()]));
    return text;
  });
  return { kind, roleNames };
}

function attempt<Value>(place: Place, read: () => Value, report: Report): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof QuestionError)) throw error;
    return report.error(place, error.message);
  }
}

/** Reads a key whose value may be either one string or a list of strings. */
function readTexts(tree: YamlNode | undefined, key: string, report: Report): Text[] {
  const items = tree?.kind === "list" ? tree.items : [tree];
  if (tree && items.length === 0 && key !== "groups")
    report.error(tree.place, `With an empty "${key}", nothing is tested.`);
  return items.flatMap((item) => readText(item, `"${key}"`, report) ?? []);
}

function resourceOf(typed: string): string {
  const action = findWord(typed, ACTIONS);
  if (action) return RESOURCE_OF[action];
  if (findWord(typed, PRIMITIVE_ACTIONS))
    throw new QuestionError(`Every resource has ${quote(typed)}. Add "resource".`);
  throw new QuestionError(unknownWord("action", typed, ACTIONS));
}
