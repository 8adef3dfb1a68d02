import { encode } from "next-auth/jwt";
import type { Cookies } from "./cookies";
import { type Person, personSchema, unseal } from "./session";

// Someone with no permission gets no login. This sealed note only lets the login page say who was refused.

const LIFETIME_SECONDS = 600;
/** Keeps the note within one cookie. */
const MAX_GROUP_BYTES = 1200;

export async function refusalCookie(person: Person, cookies: Cookies, secret: string): Promise<string> {
  let bytes = 0;
  const groups = person.groups.filter((group) => (bytes += Buffer.byteLength(group) + 3) <= MAX_GROUP_BYTES);
  const salt = cookies.name("refusal");
  const sealed = await encode({ token: { ...person, groups }, secret, salt, maxAge: LIFETIME_SECONDS });
  return cookies.write("refusal", sealed, LIFETIME_SECONDS);
}

export function refusedPerson(headers: Headers, cookies: Cookies, secret: string): Promise<Person | undefined> {
  return unseal(personSchema, { token: cookies.read(headers, "refusal"), secret, salt: cookies.name("refusal") });
}
