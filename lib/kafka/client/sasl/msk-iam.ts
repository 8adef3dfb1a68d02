import { createHash, createHmac, type Hash, type Hmac } from "node:crypto";
import type { Config } from "@/lib/config/schema";
import { SaslError } from "./mechanism";
import type { TokenSource } from "./oauth-bearer";

type Settings = Config["kafka"]["sasl"]["awsMskIam"];

interface Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
}

const LIFETIME_SECONDS = 900;
const REGION_IN_HOST = /\.kafka(?:-serverless)?\.([a-z\d-]+)\.(?:amazonaws\.com(?:\.cn)?|api\.aws)\.?:\d+$/i;

/**
 * Makes OAUTHBEARER tokens for Amazon MSK. A token is a URL for the action `kafka-cluster:Connect`, presigned with AWS
 * Signature Version 4.
 */
export function mskTokens(settings: Settings, brokers: readonly string[]): TokenSource {
  const region = regionOf(settings, brokers);
  const hostname = `kafka.${region}.amazonaws.com`;
  const findCredentials = credentialsOf(settings, region);

  return async () => {
    // Imported here, so that AWS's libraries are loaded only when MSK is used.
    const { SignatureV4 } = await import("@smithy/signature-v4");
    const credentials = await findCredentials();
    const signer = new SignatureV4({ service: "kafka-cluster", region, credentials, sha256: Sha256 });
    const request = { method: "GET", protocol: "https:", hostname, path: "/", headers: { host: hostname } };
    const { query } = await signer.presign(
      { ...request, query: { Action: "kafka-cluster:Connect" } },
      { expiresIn: LIFETIME_SECONDS },
    );
    const pairs = Object.entries({ ...query, "User-Agent": settings.userAgent });
    const search = pairs.map(([key, value]) => `${key}=${encodeURIComponent(value)}`).join("&");
    return Buffer.from(`https://${hostname}/?${search}`).toString("base64url");
  };
}

function regionOf({ region }: Settings, brokers: readonly string[]): string {
  const inHosts = brokers.map((broker) => REGION_IN_HOST.exec(broker)?.[1]);
  const found = [region, ...inHosts, process.env.AWS_REGION, process.env.AWS_DEFAULT_REGION].find(Boolean);
  if (!found)
    throw new SaslError(
      "The AWS region cannot be derived from the brokers' host names. Set kafka.sasl.awsMskIam.region.",
    );
  return found.toLowerCase();
}

function credentialsOf({ accessKey, secretKey, sessionToken }: Settings, region: string): () => Promise<Credentials> {
  if (accessKey) {
    const given = { accessKeyId: accessKey, secretAccessKey: secretKey.trim(), sessionToken: sessionToken.trim() };
    return () => Promise.resolve(given);
  }
  let chain: (() => Promise<Credentials>) | undefined;
  return async () => {
    const { defaultProvider } = await import("@aws-sdk/credential-provider-node");
    // Use a constant role session name. The name is part of the Kafka principal, and the principal must not change when
    // a connection re-authenticates.
    chain ??= defaultProvider({
      roleSessionName: process.env.AWS_ROLE_SESSION_NAME ?? "tyto",
      clientConfig: { region },
    });
    return chain().catch((cause: Error) => {
      throw new SaslError(`AWS's credential chain gave no credentials (${cause.name})`, { cause });
    });
  };
}

/** Adapts Node's SHA-256 to the hash interface of AWS's signer. */
class Sha256 {
  private readonly hash: Hash | Hmac;

  constructor(key?: string | ArrayBuffer | ArrayBufferView) {
    this.hash = key === undefined ? createHash("sha256") : createHmac("sha256", key as string | Uint8Array);
  }

  update(data: string | ArrayBuffer | ArrayBufferView): void {
    this.hash.update(data as string | Uint8Array);
  }

  digest(): Promise<Uint8Array> {
    return Promise.resolve(this.hash.digest());
  }
}
