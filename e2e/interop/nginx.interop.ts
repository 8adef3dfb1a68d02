import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { NGINX_EXAMPLE, startBareNginx } from "@/dev/proxies/nginx";
import { freePort } from "@/dev/system/ports";
import { button, cell, heading, messages, OFFSET, open, TOPICS } from "../support/pages";
import { AS_OPERATOR, createTopic, numbered, signIn, site } from "./site";

/**
 * A topic name of the greatest length that Kafka allows. It differs each time, because Playwright loads this file again
 * after a failure.
 */
const TOPIC = randomUUID().padEnd(249, "x");
const PATH = `${TOPICS}/${TOPIC}`;
/** The longest text that the search box accepts. Each character takes nine characters when encoded in a URL. */
const TEXT = numbered(500, (index) => String.fromCodePoint(0x4e00 + index * 37)).join("");
const linkTo = (query) => `${site().url}${PATH}?${new URLSearchParams(query)}`;
const filterOf = (length) => "value.n >= 0 //".padEnd(length, "x");

/**
 * This nginx speaks HTTP/1.0 to Tyto, as nginx does by default. Its limits are lower than the defaults only to keep the
 * tests quick.
 */
let bare, bareUrl;

test.beforeAll(async () => {
  const parcels = numbered(200, (n) => ({ value: JSON.stringify({ n, note: TEXT }) }));
  await createTopic(TOPIC, parcels.slice(0, 100), parcels.slice(100));
  const port = await freePort();
  const directives = "proxy_read_timeout 29s; client_max_body_size 1k;";
  bare = await startBareNginx(port, Number(new URL(site().directUrl).port), { directives });
  bareUrl = `http://localhost:${port}`;
});
test.afterAll(() => bare?.stop());

test("the docs show the configuration that runs here", async ({ request }) => {
  expect(readFileSync("docs/guides/deployment.md", "utf8")).toContain(readFileSync(NGINX_EXAMPLE, "utf8"));
  expect((await request.get(`${site().url}/admin/metrics`)).status()).toBe(404);
});

for (const [name, query] of Object.entries({
  "a short filter": { filter: filterOf(68) },
  "the longest filter that a link holds": { filter: filterOf(1480) },
  "a filter that is mostly escapes": { filter: `value.n >= 0 //${"{}".repeat(240)}` },
  "the longest text and filter": { text: TEXT, filter: filterOf(1480), columns: "value.".padEnd(1650, "x") },
})) {
  test(`a link with ${name} signs in and returns`, async ({ page }) => {
    await signIn(page, "architect", linkTo(query));
    await expect(page).toHaveURL(linkTo(query));
    await button(page, "Run the filter").click();
    await expect(messages(page).first()).toBeVisible();
  });
}

test("the longest link that the explorer makes survives the end of a login", async ({ page, context }) => {
  await signIn(page, "analyst");
  await open(page, linkTo({ columns: numbered(300, (index) => `value.f${index}`).join("\n") }));
  await page.getByRole("searchbox").fill(TEXT);
  await page.keyboard.press("Enter");
  await button(page, "Filter").click();
  await page.getByRole("textbox", { name: "Filter" }).fill(filterOf(1480));
  await page.keyboard.press("Control+Enter");
  await button(page, "Next page").click();
  await expect(page).toHaveURL(/cursor=/);
  const link = page.url();
  expect(link.length).toBeGreaterThan(6000);
  // A request of Next.js's router is the largest: it has the link as its URL and as its Referer, and headers of its
  // own. The page has not changed, so the tab has to be told to send one.
  await page.route("**/api/tab-check", (route) => route.fulfill({ json: { state: "refresh" } }), { times: 1 });
  expect((await page.waitForResponse(/cursor=.*_rsc=/)).status()).toBe(200);

  // End Tyto's login but not Keycloak's session. The page notices at its next refresh, and goes to sign in again.
  await context.clearCookies({ name: /tyto/ });
  await page.getByRole("button", { name: "Sign in with Keycloak" }).click();
  await expect(page).toHaveURL(link);
  await expect(cell(page, 0, OFFSET)).toHaveText("149");
});

test("for a client that runs no script, a query that cannot fit is dropped", async ({ request }) => {
  const response = await request.get(linkTo({ text: TEXT }), { maxRedirects: 0 });
  expect(response.headers().location).toBe(`/login?${new URLSearchParams({ returnTo: PATH })}`);
});

test("a body that nginx refuses is put down to a proxy, in a search and in an export", async ({ page }) => {
  await page.setExtraHTTPHeaders(AS_OPERATOR);
  await open(page, `${bareUrl}${PATH}?${new URLSearchParams({ text: TEXT })}`);
  await expect(heading(page, "The request is too large for a proxy")).toBeVisible();
  await button(page, "Export").click();
  await page.getByRole("menuitem", { name: /CSV/ }).click();
  await expect(page.getByText(/The export did not start.*A proxy in front of Tyto refused it/)).toBeVisible();
});

function exported(body) {
  const init = { method: "POST", headers: AS_OPERATOR, body: JSON.stringify(body) };
  return fetch(`${bareUrl}/api/v1${PATH}/export`, init);
}

test("an export that breaks off does not pass for whole", async () => {
  const response = await exported({ filter: "if (offset > 190) new ArrayBuffer(1 << 30); return true" });
  expect(response.status).toBe(200);
  await expect(response.text()).rejects.toThrow();
});

test("an export that finds nothing for longer than nginx waits finishes, with the same records", async () => {
  test.setTimeout(90_000);
  const filter = "offset == 199";
  // 200 records at 160 ms each take 32 s.
  const slow = `for (const end = Date.now() + 160; Date.now() < end; ); return ${filter}`;
  const texts = (source) =>
    Promise.all(["csv", "jsonl"].map(async (format) => (await exported({ format, filter: source })).text()));
  const [csv, jsonl] = await texts(filter);
  expect(JSON.parse(jsonl).offset).toBe("199");
  expect(await texts(slow)).toEqual([csv, expect.stringMatching(/^ +\{.*\}\n$/)]);
});
