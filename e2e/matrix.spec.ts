import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { OPERATIONS } from "@/lib/console/operations";
import { ACTIONS, hasNames, RESOURCE_OF } from "@/lib/policy/actions";
import { EXPECTED, expectedStatus } from "./matrix/expected";
import { MARKERS, NAMES, plantMarkers } from "./matrix/plant";
import { expect, stack, startConsole, test } from "./support";

// Some operations need two actions at once, and so would otherwise never be seen to succeed.
const PAIRS = [
  ["seeTopic", "viewAcl"],
  ["seeTopic", "seeConsumerGroup"],
];
const HOLDERS = [...ACTIONS.map((action) => [action]), ...PAIRS];
const nameOf = (held) => held.join("-and-");

let tyto;
test.use({ account: null });

test.beforeAll(async () => {
  await plantMarkers(stack().brokers);
  const block = (action) => {
    const resource = RESOURCE_OF[action];
    return { resource, allowedActions: [action], ...(hasNames(resource) && { includes: ["/matrix-ok.*/"] }) };
  };
  const names = HOLDERS.map(nameOf);
  const serviceAccounts = names.map((name) => ({
    name,
    tokenSha256: createHash("sha256").update(`tyto_${name}`).digest("hex"),
  }));
  tyto = await startConsole({
    config: { login: { serviceAccounts } },
    roles: { roles: HOLDERS.map((held) => ({ name: nameOf(held), permissions: held.map(block) })) },
    bindings: {
      roleBindings: names.map((name) => ({
        roleName: name,
        metadata: { note: "qx-binding-note" },
        subjects: [{ kind: "serviceAccount", name }],
      })),
    },
  });
});
test.afterAll(() => tyto.stop());

async function call(held, template, method, fields, headers = {}) {
  const rest = Object.fromEntries(Object.entries(fields).filter(([name]) => !template.includes(`{${name}}`)));
  const path = template.replaceAll(/\{(\w+)\}/g, (_, name) => fields[name]);
  const { id, ...others } = rest;
  const hasBody = method !== "GET" && method !== "DELETE";
  const query = new URLSearchParams(hasBody ? { ...(id && { id }) } : rest);
  const response = await fetch(`${tyto.url}${path}?${query}`, {
    method,
    redirect: headers.rsc ? "follow" : "manual",
    headers: { ...headers, ...(held.length > 0 && { authorization: `Bearer tyto_${nameOf(held)}` }) },
    body: hasBody ? JSON.stringify(others) : undefined,
  });
  return { status: response.status, location: response.headers.get("location"), text: await response.text() };
}

/** The operation as JSON, and, where it has a page, as HTML and as a server-component payload. */
async function visit(held, name, names) {
  const { path, page, method } = OPERATIONS[name];
  const { about, input } = EXPECTED[name];
  const fields = {
    ...(about !== "console" && { cluster: "default" }),
    ...(about === "topics" && { topic: names.topic }),
    ...(about === "consumerGroups" && { id: names.id }),
    ...input,
  };
  const [json, html, payload] = await Promise.all([
    call(held, `/api/v1${path}`, method, fields),
    page && call(held, page, "GET", fields),
    page && call(held, page, "GET", fields, { rsc: "1" }),
  ]);
  return { json, html, payload };
}

const markersIn = (answers) =>
  Object.keys(MARKERS).filter((marker) => Object.values(answers).some((answer) => answer?.text.includes(marker)));

test("the matrix knows every operation and every page", () => {
  expect(Object.keys(EXPECTED).sort()).toEqual(Object.keys(OPERATIONS).sort());
  const pages = readdirSync("app/(console)", { recursive: true })
    .filter((file) => file.endsWith("page.tsx"))
    .map((file) => `/${file}`.replace("/page.tsx", "").replaceAll(/\[(\w+)\]/g, "{$1}"));
  const declared = Object.values(OPERATIONS).flatMap(({ page }) => page ?? []);
  // /admin only redirects.
  expect(pages.sort()).toEqual([...new Set(declared), "/admin"].sort());
});

for (const held of [[], ...HOLDERS]) {
  test(`every route, holding ${held.join(" and ") || "no login"}`, async () => {
    const revealed = new Set();
    for (const [name, expected] of Object.entries(EXPECTED)) {
      const isNamed = expected.about === "topics" || expected.about === "consumerGroups";
      const visits = {};
      for (const target of isNamed ? ["covered", "forbidden", "absent"] : ["covered"]) {
        const answers = (visits[target] = await visit(held, name, NAMES[target]));
        const status = expectedStatus(expected, held, target === "covered");
        const label = `${name} on the ${target} name`;
        expect(answers.json.status, `${label}: ${answers.json.text}`).toBe(status);
        if (answers.html && status === 401) expect(answers.html.location, label).toMatch(/^\/login/);
        else if (answers.html) expect(answers.html.status, `${label}, as a page`).toBe(status);
        if (status === 403)
          for (const answer of Object.values(answers))
            expect(answer?.text ?? expected.action, label).toContain(expected.action);

        // A page's payload repeats the address that was asked for, which tells its sender nothing.
        const asked =
          target === "forbidden" ? NAMES.forbidden[expected.about === "topics" ? "topic" : "id"] : undefined;
        for (const marker of markersIn(answers).filter((each) => each !== asked)) {
          expect(
            MARKERS[marker].some((action) => held.includes(action)),
            `${label} reveals ${marker}`,
          ).toBe(true);
          revealed.add(marker);
        }
      }
      if (!isNamed) continue;
      expect(visits.forbidden.json.text, name).toBe(visits.absent.json.text);
      expect(visibleText(visits.forbidden.html), name).toBe(visibleText(visits.absent.html));
    }
    // Finding no marker proves something only if the same search finds those that may be seen.
    const due = Object.keys(MARKERS).filter((marker) => MARKERS[marker].some((action) => held.includes(action)));
    expect([...revealed].sort()).toEqual(due.sort());
  });
}

function visibleText(answer) {
  return answer?.text.replaceAll(/<script.*?<\/script>|<[^>]*>/gs, "").replaceAll(/matrix-no-\w+/g, "NAME");
}

test("a write from another site, or with a cookie and no origin, is refused", async ({ pageAs }) => {
  const { request } = await pageAs("admin");
  const { url } = stack();
  for (const [name, { method, path }] of Object.entries(OPERATIONS)) {
    if (method === "GET") continue;
    const address = `${url}/api/v1${path.replace("{cluster}", "default").replaceAll(/\{\w+\}/g, NAMES.covered.topic)}`;
    for (const headers of [{}, { origin: "https://elsewhere.example" }, { origin: "null" }]) {
      expect(await (await request.fetch(address, { method, headers })).json(), name).toMatchObject({
        code: "foreign-origin",
      });
    }
  }
  expect((await request.post(`${url}/api/v1/clusters/default/refresh`, { headers: { origin: url } })).status()).toBe(
    200,
  );
});
