import { randomUUID } from "node:crypto";
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { afterAll, afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { freePort, LOOPBACK } from "@/dev/system/ports";
import { serve } from "@/dev/system/serve";
import { openConsole } from "@/dev/testing/console/console";
import { caughtUp, companyWith, openCompany, signIn } from "@/dev/testing/console/logins";
import { providersOf } from "@/lib/auth/providers";
import { installRuntime } from "@/lib/gate/runtime";
import { backchannelLogout } from "./backchannel-logout";

// e2e/interop tests this with Keycloak. The provider here signs the faulty tokens that a real one would not.
const port = await freePort();
const issuer = `http://${LOOPBACK}:${port}`;
const ENV = { LOGIN_OIDC_ISSUERURL: issuer };
const [current, next, spare] = await Promise.all(
  ["current", "next", "spare"].map(async (kid) => {
    const { publicKey, privateKey } = await generateKeyPair("ES256");
    return { kid, privateKey, jwk: { ...(await exportJWK(publicKey)), kid } };
  }),
);
const endpoints = ["authorization_endpoint", "token_endpoint", "userinfo_endpoint", "jwks_uri"];
const discovery = { issuer, ...Object.fromEntries(endpoints.map((name) => [name, `${issuer}/${name}`])) };
let published, keyFetches;
beforeEach(() => void ([published, keyFetches] = [[spare, current], 0]));
afterEach(() => vi.useRealTimers());
afterAll(
  await serve(port, async ({ url }, response) => {
    if (url !== "/jwks_uri") return void response.end(JSON.stringify(discovery));
    keyFetches++;
    response.writeHead(published ? 200 : 503).end(JSON.stringify({ keys: published?.map(({ jwk }) => jwk) }));
  }),
);

const EVENT = "http://schemas.openid.net/event/backchannel-logout";
const seconds = () => Math.floor(Date.now() / 1000);
const claimsWith = (changes) => ({
  ...{ iss: issuer, aud: "tyto", iat: seconds(), exp: seconds() + 120, jti: randomUUID() },
  ...{ events: { [EVENT]: {} }, sub: "analyst", ...changes },
});
const tokenWith = (changes = {}, header = {}, key = current) =>
  new SignJWT(claimsWith(changes))
    .setProtectedHeader({ alg: "ES256", typ: "logout+jwt", kid: key.kid, ...header })
    .sign(key.privateKey);

async function post(replica, token, providerId = "oidc") {
  const body = new URLSearchParams({ logout_token: await token });
  installRuntime(replica.runtime);
  return backchannelLogout(new Request("http://localhost/", { method: "POST", body }), providerId);
}

async function signInAs(replica, sub, sid) {
  const { describe } = await providersOf(replica.runtime.config)[0].connect();
  return signIn(replica, await describe({ idToken: { sub, sid, groups: ["finance"] }, needsGroups: true }));
}

test("sid ends one session's login on every replica, and sub alone ends all of a person's", async () => {
  const { first, second } = await openCompany(ENV);
  const browsers = [];
  for (const sid of ["laptop", "phone", "tablet"]) browsers.push(await signInAs(first, "analyst", sid));
  browsers.push(await signInAs(first, "colleague", "desk"));
  async function statusesAfter(claims) {
    const answer = await post(first, tokenWith(claims));
    expect([answer.status, answer.headers.get("cache-control")]).toEqual([200, "no-store"]);
    await caughtUp(second);
    return (await Promise.all(browsers.map((browser) => browser.statusOn(second)))).flat();
  }
  expect(await statusesAfter({ sid: "laptop" })).toEqual([401, 200, 200, 200]);
  expect(await statusesAfter({ sid: "phone", sub: undefined })).toEqual([401, 401, 200, 200]);
  expect(await statusesAfter({})).toEqual([401, 401, 401, 200]);
  expect((await first.get("/api/v1/admin/audit?event=logout")).items[0]).toMatchObject({
    who: { provider: "OIDC", name: "analyst" },
    details: { by: "OIDC", ends: "every login", shared: true },
  });
});

test("a token that is sent again writes nothing, and spares a later login", async () => {
  const { first, second, topic } = await openCompany(ENV);
  const token = tokenWith();
  await post(first, token);
  const later = await signInAs(first, "analyst", "laptop");
  await caughtUp(second);
  const written = topic.records.length;
  expect((await post(second, token)).status).toBe(200);
  expect(topic.records).toHaveLength(written);
  expect(await later.statusOn(first, second)).toEqual([200, 200]);
});

test("a faulty token is refused with the reason, and ends nothing", async () => {
  const { first } = await openCompany(ENV);
  const browser = await signInAs(first, "analyst", "laptop");
  const withSecret = new SignJWT(claimsWith({}))
    .setProtectedHeader({ alg: "HS256" })
    .sign(Buffer.from("client-secret"));
  for (const [token, reason] of [
    ["", "one field logout_token"],
    ["x".repeat(40_000), "at most 32 KiB"],
    ["not a token", "Invalid Compact JWS"],
    [new UnsecuredJWT(claimsWith({})).encode(), '"alg"'],
    [withSecret, '"alg"'],
    [tokenWith({}, { kid: "current" }, next), "none of the provider's keys"],
    [tokenWith({}, { typ: "at+jwt" }), '"typ"'],
    [tokenWith({}, { typ: ["JWT"] }), '"typ"'],
    [tokenWith({ iss: "https://other.example" }), '"iss"'],
    [tokenWith({ aud: "another-client" }), '"aud"'],
    [tokenWith({ aud: ["tyto", "another-client"] }), '"azp"'],
    [tokenWith({ exp: seconds() - 120 }), '"exp"'],
    [tokenWith({ iat: undefined }), '"iat"'],
    [tokenWith({ iat: seconds() - 3600, exp: undefined }), '"iat"'],
    [tokenWith({ iat: seconds() + 3600 }), '"iat"'],
    [tokenWith({ jti: undefined }), '"jti"'],
    [tokenWith({ events: undefined }), '"events"'],
    [tokenWith({ events: { [EVENT]: [] } }), '"events"'],
    [tokenWith({ nonce: "n" }), '"nonce"'],
    [tokenWith({ sub: undefined }), "neither"],
    [tokenWith({ sid: 7 }), '"sid"'],
  ]) {
    const answer = await post(first, token);
    expect([answer.status, (await answer.json()).error_description]).toEqual([400, expect.stringContaining(reason)]);
  }
  expect((await post(first, tokenWith(), "keycloak")).status).toBe(404);
  expect(await browser.statusOn(first)).toEqual([200]);
  expect(keyFetches).toBe(1);
});

test("follows the provider through an outage and a change of keys", async () => {
  const { first } = await openCompany(ENV);
  vi.useFakeTimers({ toFake: ["Date"] });
  async function statusLater(token) {
    vi.advanceTimersByTime(10_000);
    return (await post(first, token)).status;
  }
  published = undefined;
  expect(await statusLater(tokenWith())).toBe(503);
  published = [spare, current];
  expect(await statusLater(tokenWith({}, { kid: undefined, typ: undefined }))).toBe(200);
  published = [next];
  expect(await statusLater(tokenWith({}, {}, next))).toBe(200);
  expect(await statusLater(tokenWith())).toBe(400);
});

test("answers 503 if the logout cannot be shared", async () => {
  const { first, topic } = await openCompany(ENV);
  const browser = await signInAs(first, "analyst", "laptop");
  topic.setReachable(false);
  expect((await post(first, tokenWith())).status).toBe(503);
  expect(await browser.statusOn(first)).toEqual([401]);

  const alone = await openConsole(companyWith(ENV));
  onTestFinished(alone.close);
  expect((await (await post(alone, tokenWith())).json()).error_description).toContain("business.state");
});
