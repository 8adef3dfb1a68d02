import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes, timingSafeEqual } from "node:crypto";
import type { SignedRecord } from "./state-log";

const CIPHER = "aes-256-gcm";
const KEY_BYTES = 32;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const SEAL_VERSION = "1";

/**
 * Signs records and seals text with keys that are derived from the configured secrets. The topic's name goes into each
 * key, so nothing that is copied from another topic is valid, even if the two share a secret.
 */
export class StateKeys {
  // These fields are private to JavaScript too, so that a logger that is given this object cannot print them.
  readonly #signing: Buffer[];
  readonly #sealing: Buffer[];

  constructor(topic: string, secrets: readonly string[]) {
    const keysFor = (purpose: string): Buffer[] =>
      secrets.map((secret) => Buffer.from(hkdfSync("sha256", secret, topic, purpose, KEY_BYTES)));
    this.#signing = keysFor("tyto state signing");
    this.#sealing = keysFor("tyto state sealing");
  }

  sign(value: Buffer): SignedRecord {
    return { value, signatures: this.#signing.map((key) => signatureOf(value, key)) };
  }

  /** Says which of the secrets signed the record, or returns undefined if none did. */
  signerOf({ value, signatures }: SignedRecord): "first-secret" | "other-secret" | undefined {
    const given = signatures.map((signature) => Buffer.from(signature));
    const index = this.#signing.findIndex((key) => {
      const expected = Buffer.from(signatureOf(value, key));
      return given.some((each) => each.length === expected.length && timingSafeEqual(each, expected));
    });
    if (index < 0) return undefined;
    return index === 0 ? "first-secret" : "other-secret";
  }

  /** Encrypts the text with a random key, and that key with each secret, so that any one of the secrets opens it. */
  seal(text: string, context: string): string {
    const textKey = randomBytes(KEY_BYTES);
    const wrappedKeys = this.#sealing.map((key) => encrypt(textKey, key, context));
    return [SEAL_VERSION, encrypt(Buffer.from(text), textKey, context), ...wrappedKeys].join(".");
  }

  open(sealed: string, context: string): string | undefined {
    const [version, body = "", ...wrappedKeys] = sealed.split(".");
    if (version !== SEAL_VERSION) return undefined;
    const textKey = wrappedKeys
      .flatMap((wrapped) => this.#sealing.map((key) => decrypt(wrapped, key, context)))
      .find((key) => key?.length === KEY_BYTES);
    return textKey && decrypt(body, textKey, context)?.toString();
  }
}

function signatureOf(value: Buffer, key: Buffer): string {
  return createHmac("sha256", key).update(value).digest("base64url");
}

function encrypt(plain: Buffer, key: Buffer, context: string): string {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, key, nonce).setAAD(Buffer.from(context));
  return Buffer.concat([nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]).toString("base64url");
}

function decrypt(encrypted: string, key: Buffer, context: string): Buffer | undefined {
  const bytes = Buffer.from(encrypted, "base64url");
  if (bytes.length < NONCE_BYTES + TAG_BYTES) return undefined;
  const decipher = createDecipheriv(CIPHER, key, bytes.subarray(0, NONCE_BYTES));
  decipher.setAAD(Buffer.from(context)).setAuthTag(bytes.subarray(-TAG_BYTES));
  const plain = decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES));
  try {
    return Buffer.concat([plain, decipher.final()]);
  } catch {
    // Node reports a wrong key, a wrong context and altered bytes alike, with a plain Error.
    return undefined;
  }
}
