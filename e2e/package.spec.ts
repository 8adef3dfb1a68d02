import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { REGISTERED_BASE_PATH as BASE } from "@/dev/identity";
import { ensureInstall } from "@/dev/package/install";
import { expect, signIn, test } from "./support";
import { button, CLUSTER, inspector, messages, TOPICS } from "./support/pages";

const INSTALL_MS = 600_000;
const NO_LOGIN = { login: { enabled: false } };

test.use({ account: null });

async function serve(launch, from, config) {
  test.setTimeout(INSTALL_MS);
  const folder = await ensureInstall(from);
  const tyto = await launch({ config, command: join(folder, "node_modules/.bin/tyto") });
  return { ...tyto, installedIn: folder };
}

async function* search(url, topic, body) {
  const response = await fetch(`${url}/api/v1${TOPICS}/${topic}/search`, {
    method: "POST",
    body: JSON.stringify(body),
  });
  expect([response.status, response.headers.get("content-encoding")]).toEqual([200, null]);
  for await (const line of createInterface({ input: Readable.fromWeb(response.body) })) yield JSON.parse(line);
}

async function all(lines) {
  const taken = [];
  for await (const line of lines) taken.push(line);
  return taken;
}

/** The page links to the icon and the manifest, and all three files are served without a login. */
async function expectPublicFiles(root, html) {
  const basePath = new URL(root).pathname.replace(/\/$/, "");
  for (const file of ["icon.svg", "manifest.webmanifest"]) expect(html).toContain(`href="${basePath}/${file}"`);
  for (const [file, type] of Object.entries({
    "icon.svg": "image/svg+xml",
    "manifest.webmanifest": "application/manifest+json",
    "robots.txt": "text/plain",
  })) {
    const response = await fetch(`${root}/${file}`, { redirect: "manual" });
    expect(response.headers.get("content-type")).toContain(type);
    expect(await response.text()).toBe(readFileSync(join("public", file), "utf8"));
  }
}

for (const from of ["tarball", "git"]) {
  test(`installed from ${from}, it serves pages, filters each codec, and drains`, async ({ launch }) => {
    const { url, child, installedIn } = await serve(launch, from, NO_LOGIN);
    const { packages } = JSON.parse(readFileSync(join(installedIn, "package-lock.json"), "utf8"));
    expect(
      Object.keys(packages).filter((name) => packages[name].deprecated || packages[name].hasInstallScript),
    ).toEqual([]);

    const page = await fetch(`${url}${TOPICS}`);
    const html = await page.text();
    expect([page.status, page.headers.get("content-encoding")]).toEqual([200, "gzip"]);
    expect(html).toContain("orders.created");
    await expectPublicFiles(url, html);
    expect((await fetch(url + /src="(\/_next\/[^"]+)"/.exec(html)[1])).status).toBe(200);

    // Tyto itself runs this expression, with RE2. `Set` needs the QuickJS sandbox.
    const filters = ["/^(\\S+ )*WARN /.test(value)", "new Set(value.split(' ')).has('WARN')"];
    for (const [service, codec] of Object.entries({ checkout: "snappy", search: "lz4", warehouse: "zstd" })) {
      const filter = filters[Number(codec !== "snappy")];
      const lines = await all(search(url, `logs.${service}`, { from: "oldest", limit: 3, filter }));
      const records = lines.filter(({ type }) => type === "record");
      expect(records.map(({ compression, value }) => [compression, value.text])).toEqual(
        Array(3).fill([codec, expect.stringContaining(" WARN ")]),
      );
    }

    const metrics = await (await fetch(`${url}/admin/metrics`)).text();
    for (const line of [
      'tyto_http_request_duration_seconds_count{operation="searchMessages",status="200"} 3',
      'tyto_http_request_duration_seconds_count{operation="/clusters/[cluster]/topics",status="200"} 1',
      'tyto_kafka_request_duration_seconds_count{api="Fetch",outcome="answered"}',
      'tyto_searches_total{kind="search",outcome="limit"} 3',
      "process_resident_memory_bytes",
    ]) {
      expect(metrics).toContain(line);
    }
    expect(metrics).not.toMatch(/logs\.|orders/);

    const tail = search(url, "orders.dead-letter", { from: "live" });
    await tail.next();
    child.process.kill("SIGTERM");
    const last = (await all(tail)).at(-1);
    expect(last).toMatchObject({
      type: "end",
      message: expect.stringContaining("Tyto is stopping"),
      cursor: expect.any(String),
    });
    expect(await child.exited).toBe(0);
    for (const line of child.output().trimEnd().split("\n")) expect(JSON.parse(line)).toHaveProperty("time");
  });
}

test("under a base path: login, navigation, a write, a stream and an export", async ({ page, launch }) => {
  const { url, child, folder } = await serve(launch, "tarball", { server: { basePath: BASE } });
  const root = url + BASE;
  const strays = [];
  page.on(
    "request",
    (request) => request.url().startsWith(`${url}/`) && !request.url().startsWith(root) && strays.push(request.url()),
  );
  const dialog = page.getByRole("dialog");
  async function confirm(verb) {
    for (const name of ["Preview", verb]) await dialog.getByRole("button", { name, exact: true }).click();
  }

  await page.goto(`${root}${CLUSTER}/groups`);
  await expect(page).toHaveURL(`${root}/login?returnTo=%2Fclusters%2Fdefault%2Fgroups`);
  await expectPublicFiles(root, await page.content());
  await signIn(page, "admin");
  await expect(page).toHaveURL(`${root}${CLUSTER}/groups`);
  await page.waitForFunction(() => Object.hasOwn(history, "pushState"));
  await page.getByRole("link", { name: "Tyto", exact: true }).click();
  await expect(page).toHaveURL(`${root}${TOPICS}`);

  await button(page, "Create topic").click();
  await dialog.getByLabel("Name", { exact: true }).fill("package-notes");
  await confirm("Create topic");
  await button(page, "Produce").click();
  await dialog.getByLabel("Value", { exact: true }).fill("under a base path");
  await confirm("Produce message");
  await dialog.getByRole("link", { name: "Open the message at 0" }).click();
  await expect(inspector(page)).toContainText("under a base path");
  await page.keyboard.press("Escape");
  await messages(page).first().click();
  await expect(page).toHaveURL(new RegExp(`^${root}${TOPICS}/package-notes\\?.*record=`));
  await expect(page.getByRole("link", { name: "Messages", exact: true })).toHaveAttribute("aria-current", "page");

  await button(page, "Export").click();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("menuitem", { name: "CSV" }).click(),
  ]);
  expect(readFileSync(await download.path(), "utf8")).toContain("under a base path");
  const deleted = await page.request.delete(`${root}/api/v1${TOPICS}/package-notes`, { headers: { origin: url } });
  expect(deleted.status()).toBe(200);

  await page.goto(`${root}/brokers`);
  await expect(page).toHaveURL(`${root}${CLUSTER}`);
  await button(page, "Sign out").click();
  await expect(page).toHaveURL(`${root}/login?signedOut=1`);
  expect(strays).toEqual([]);

  child.process.kill("SIGTERM");
  expect(await child.exited).toBe(0);
  expect(readdirSync(folder).filter((name) => name.startsWith("tyto-pages-"))).toEqual([]);
});
