import { EXPECTED } from "@/dev/testing/operations";
import { sampleRequest } from "@/dev/testing/operations/expectation";
import { OPERATIONS } from "@/lib/operations";

/** The changes that have a dry run. Asking for a role and deciding on a request have none. */
export const WRITES = Object.keys(OPERATIONS).filter(
  (name) => OPERATIONS[name].audit?.event === "write" && !EXPECTED[name].refusedWith,
);

/** An operation's sample request, aimed at these topic, group and Connect cluster names. */
export const fieldsFor = (name, names) => sampleRequest(EXPECTED[name], names);

export async function call(url, template, method, fields, headers) {
  const rest = Object.fromEntries(Object.entries(fields).filter(([name]) => !template.includes(`{${name}}`)));
  const path = template.replaceAll(/\{(\w+)\}/g, (_, name) => fields[name]);
  const { id, ...others } = rest;
  const hasBody = method !== "GET";
  const query = new URLSearchParams(hasBody ? { ...(id && { id }) } : rest);
  const response = await fetch(`${url}${path}?${query}`, {
    method,
    redirect: headers.rsc ? "follow" : "manual",
    headers: { ...headers, "accept-encoding": "identity" },
    body: hasBody ? JSON.stringify(others) : undefined,
  });
  return { status: response.status, location: response.headers.get("location"), text: await response.text() };
}

export function callApi(url, name, fields, headers) {
  return call(url, `/api/v1${OPERATIONS[name].path}`, OPERATIONS[name].method, fields, headers);
}
