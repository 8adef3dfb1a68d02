import { randomUUID } from "node:crypto";
import { startChild } from "@/dev/system/child";
import { LOOPBACK } from "@/dev/system/ports";
import { ensureKeycloak, KEYCLOAK_ENV } from "./install";

const START_MS = 240_000;

/** Starts Keycloak on loopback, with its data in memory, and creates `realm` (in the admin API's format). Returns its stop. */
export async function startKeycloak(port: number, realm: object): Promise<() => Promise<void>> {
  const url = `http://${LOOPBACK}:${port}`;
  const admin = { username: "admin", password: randomUUID() };
  const listen = ["--http-enabled=true", `--http-host=${LOOPBACK}`, `--http-port=${port}`, `--hostname=${url}`];
  const child = startChild(await ensureKeycloak(), ["start", "--optimized", "--cache=local", ...listen], {
    env: { ...KEYCLOAK_ENV, KC_BOOTSTRAP_ADMIN_USERNAME: admin.username, KC_BOOTSTRAP_ADMIN_PASSWORD: admin.password },
  });

  async function adminToken(): Promise<string | undefined> {
    const body = new URLSearchParams({ grant_type: "password", client_id: "admin-cli", ...admin });
    const answer = await fetch(`${url}/realms/master/protocol/openid-connect/token`, { method: "POST", body });
    return ((await answer.json()) as { access_token?: string }).access_token;
  }

  try {
    // It opens its port before it has made its tables.
    await child.waitUntil(
      async () => child.output().includes("Listening on") && Boolean(await adminToken().catch(() => "")),
      START_MS,
    );
    const headers = { authorization: `Bearer ${await adminToken()}`, "content-type": "application/json" };
    const answer = await fetch(`${url}/admin/realms`, { method: "POST", headers, body: JSON.stringify(realm) });
    if (!answer.ok) throw new Error(`Keycloak refused the realm with ${answer.status}: ${await answer.text()}`);
  } catch (error) {
    await child.kill();
    throw error;
  }
  return child.kill;
}
