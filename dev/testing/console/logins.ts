import { encode } from "next-auth/jwt";
import { OIDC } from "@/lib/config/testing/load";
import { installRuntime } from "@/lib/gate/runtime";
import { policyOf } from "@/lib/policy/testing/policies";
import { handleApiRequest } from "@/lib/server/api/api";
import { sessionIfAllowed } from "@/lib/server/login/outcome";
import { signOut } from "@/lib/server/login/sign-out";
import { MemoryTopic } from "@/lib/state/testing/memory-topic";
import { conforming } from "./conformance";
import { openReplicas } from "./replicas";

const ORIGIN = "http://localhost";
const FINANCE = { kind: "group", provider: "OIDC", name: "finance" };

export const ANALYST = { provider: "OIDC", name: "analyst", id: "id-analyst", groups: ["finance", "choir"] };
export const COLLEAGUE = { provider: "OIDC", name: "colleague", id: "id-colleague", groups: ["finance"] };

/** The options of `openConsole` for a company whose group `finance` may view everything, and ask to edit. */
export const companyWith = (env = {}) => ({
  brokers: ["127.0.0.1:1"],
  env: { ...OIDC, ...env },
  roles: [{ name: "auditor" }],
  policy: policyOf(
    [{ name: "auditor", permissions: [{ resource: "application", allowedActions: ["view"] }] }],
    JSON.stringify({
      roleBindings: [
        { roleName: "viewer", subjects: [FINANCE] },
        ...["admin", "auditor"].map((name) => ({ roleName: name, subjects: [{ kind: "serviceAccount", name }] })),
      ],
      requestableRoles: [{ roleName: "editor", subjects: [FINANCE], approvers: [FINANCE], maxDuration: "4h" }],
    }),
  ),
});

/** Runs two replicas of that company's Tyto, without Kafka. They share a state topic in memory. */
export async function openCompany(env = {}) {
  const topic = new MemoryTopic();
  // Each replica needs a connection of its own, so `stateLog` is a getter.
  const replicas = await openReplicas({
    ...companyWith(env),
    get stateLog() {
      return topic.connect();
    },
  });
  return { ...replicas, topic };
}

/** Ends a sign-in on `replica`, as if the provider had vouched for `person`. Returns undefined if they are refused. */
export async function signIn(replica, person = ANALYST) {
  installRuntime(replica.runtime);
  const token = sessionIfAllowed(person);
  if (!token) return undefined;
  return browserWith(await encode({ token, secret: OIDC.LOGIN_JWTSECRET, salt: "tyto.session", maxAge: 12 * 3600 }));
}

/** A browser that keeps sending this login cookie, even after signing out, as someone with a copy of it would. */
export function browserWith(cookie) {
  const headers = { cookie: `tyto.session=${cookie}`, host: "localhost", origin: ORIGIN };
  const on = (replica) => ({
    send(method, path, body?, init = {}) {
      installRuntime(replica.runtime);
      const request = new Request(ORIGIN + path, { method, body: JSON.stringify(body), ...init, headers });
      return handleApiRequest(request).then(conforming);
    },
  });
  return {
    cookie,
    headers: new Headers(headers),
    on,
    /** The HTTP status that each of the replicas gives this browser. */
    async statusOn(...replicas) {
      const statuses = [];
      for (const replica of replicas) statuses.push((await on(replica).send("GET", "/api/v1/session")).status);
      return statuses;
    },
    /** Returns the response that redirects to the login page. */
    signOut(replica) {
      installRuntime(replica.runtime);
      return signOut(new Request(`${ORIGIN}/logout`, { method: "POST", headers }));
    },
  };
}

export const revoke = (caller, { provider, name }, more = {}) =>
  caller.send("POST", "/api/v1/admin/users/revoke", { provider, name, ...more });

/** Waits until each of the replicas has read all that the topic holds. */
export const caughtUp = (...replicas) => Promise.all(replicas.map(({ runtime }) => runtime.state.catchUp()));
