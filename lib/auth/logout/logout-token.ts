import { createLocalJWKSet, errors, type JWTVerifyOptions, type JWTVerifyResult, jwtVerify } from "jose";
import { z } from "zod";
import { expectedError } from "@/lib/errors/expected-error";
import type { TokenIssuer } from "../login-provider";

// The checks in this file are those of OpenID Connect Back-Channel Logout 1.0, section 2.6.

const LOGOUT_EVENT = "http://schemas.openid.net/event/backchannel-logout";
/** Only signatures with a public key. That rules out `none`, and a token that uses the public key as a shared secret. */
const ALGORITHMS = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512", "EdDSA"];
const MAX_AGE_SECONDS = 600;
const CLOCK_TOLERANCE_SECONDS = 60;
/** The specification recommends the type `logout+jwt`, but providers also send `JWT`, or no type. */
const tokenTypeSchema = z
  .string()
  .regex(/^(application\/)?(logout\+)?jwt$/i)
  .optional();

const identifier = z.string().min(1);
const claimsSchema = z.object({
  jti: identifier,
  sub: identifier.optional(),
  sid: identifier.optional(),
  events: z.object({ [LOGOUT_EVENT]: z.object({}) }),
});
export type LogoutClaims = Omit<z.infer<typeof claimsSchema>, "events">;

/** The message says what is wrong with the token. */
export class LogoutTokenError extends expectedError("logout-token") {}

/**
 * Verifies a provider's logout token, and returns the claims that say whose logins end. `issuerOf` gives the provider's
 * keys, and is called again with `lacksKey` if none of them fits the token.
 */
export async function verifyLogoutToken(
  token: string,
  issuerOf: (lacksKey: boolean) => Promise<TokenIssuer>,
): Promise<LogoutClaims> {
  let issuer = await issuerOf(false);
  let verified = await verifyJwt(token, issuer);
  if (!verified) {
    issuer = await issuerOf(true);
    verified = await verifyJwt(token, issuer);
  }
  if (!verified) throw new LogoutTokenError("none of the provider's keys signed it");

  const { payload, protectedHeader } = verified;
  if (!tokenTypeSchema.safeParse(protectedHeader.typ).success)
    throw new LogoutTokenError('its "typ" is not logout+jwt');
  // An ID token has the same issuer, audience and signature, but always a nonce.
  if ("nonce" in payload) throw new LogoutTokenError('it has a "nonce" claim, which a logout token must not have');
  const needsParty = [payload.aud].flat().length > 1;
  if ((needsParty || "azp" in payload) && payload.azp !== issuer.clientId) {
    throw new LogoutTokenError(`its "azp" claim does not name Tyto's client`);
  }
  const { data, error } = claimsSchema.safeParse(payload);
  if (!data) throw new LogoutTokenError(`it has no valid "${String(error.issues[0]?.path[0])}" claim`);
  const { jti, sub, sid } = data;
  if (sub === undefined && sid === undefined) throw new LogoutTokenError('it has neither a "sub" nor a "sid" claim');
  return { jti, sub, sid };
}

/** Checks the signature, the issuer, the audience and the times. Returns undefined if no key fits the signature. */
async function verifyJwt(token: string, { issuer, clientId, keys }: TokenIssuer): Promise<JWTVerifyResult | undefined> {
  const options: JWTVerifyOptions = {
    issuer,
    audience: clientId,
    algorithms: ALGORITHMS,
    maxTokenAge: MAX_AGE_SECONDS,
    clockTolerance: CLOCK_TOLERANCE_SECONDS,
  };
  // Offer the keys one by one, because a token need not name its key, and jose refuses to choose among several.
  for (const key of keys) {
    try {
      return await jwtVerify(token, createLocalJWKSet({ keys: [key] }), options);
    } catch (error) {
      if (error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWSSignatureVerificationFailed) continue;
      // jose is parsing untrusted bytes here, and throws errors of many classes for them.
      throw new LogoutTokenError((error as Error).message.slice(0, 200));
    }
  }
  return undefined;
}
