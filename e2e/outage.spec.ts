import { expect, test } from "./support";
import { CLUSTER } from "./support/pages";

const PAGES = [
  "",
  "/topics",
  "/topics/orders.paid",
  "/topics/orders.paid/partitions",
  "/groups",
  "/group?id=hr-export",
  "/acls",
];

test("with Kafka stopped every page says so, and comes back by itself", async ({
  page,
  request,
  broker,
  browserErrors,
}) => {
  browserErrors.allow(/503/);
  for (const path of PAGES) expect((await request.get(CLUSTER + path)).status()).toBe(200);

  await page.goto(`${CLUSTER}/topics`);

  await broker.kill();
  for (const path of PAGES) {
    const response = await request.get(CLUSTER + path, { timeout: 5000 });
    expect([path, response.status()]).toEqual([path, 503]);
  }
  expect((await request.get("/admin/health")).status()).toBe(200);
  expect((await request.get("/admin/roles")).status()).toBe(200);
  await expect(page.getByText("Kafka is unreachable")).toBeVisible();

  await broker.restart();
  await expect(page.getByRole("link", { name: "finance-invoices" })).toBeVisible({ timeout: 30_000 });
});

test("a frozen Kafka does not hang a page", async ({ request, broker }) => {
  const status = async () => (await request.get(`${CLUSTER}/topics`, { timeout: 10_000 })).status();
  await broker.freeze();
  await expect.poll(status, { timeout: 20_000 }).toBe(503);
  await broker.thaw();
  await expect.poll(status, { timeout: 20_000 }).toBe(200);
});
