import net from "node:net";
import tls from "node:tls";
import KafkajsConnection from "kafkajs/src/network/connection.js";
import Encoder from "kafkajs/src/protocol/encoder.js";
import { failed, failureOf } from "../failure";
import type { SaslLogin } from "../sasl/login";
import { apiVersions } from "./cluster-apis";
import { ErrorCode } from "./errors";
import { FrameReader } from "./frames";
import { describeSocketEnd, describeSocketError } from "./socket-errors";
import { type Api, skipTaggedFields } from "./wire";

export interface ClientOptions {
  clientId: string;
  tls?: tls.ConnectionOptions;
  sasl?: SaslLogin;
}

export interface Address {
  host: string;
  port: number;
}

export function formatAddress({ host, port }: Address): string {
  return net.isIPv6(host) ? `[${host}]:${port}` : `${host}:${port}`;
}

/** A session is renewed this long before its end, or for a short one, when this share of it is left. */
const RENEW_EARLY = { ms: 10_000, share: 0.2 };
const ignore = (): void => undefined;
const silentLogger = {
  namespace: (): object => silentLogger,
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
};

// Every socket reads into this, and its frame reader copies the bytes out before the next read.
const readBuffer = Buffer.allocUnsafeSlow(512 * 1024);

/** One socket to one broker. kafkajs frames the requests and speaks SASL; deadlines are the caller's. */
export class Connection {
  private readonly inner: KafkajsConnection;
  private socket: net.Socket | undefined;
  private versions = new Map<number, { minVersion: number; maxVersion: number }>();
  private readonly waiting = new Set<(error: Error) => void>();
  private closedBy: Error | undefined;

  /** `carriesRecords` puts large answers in pooled memory, which the reader recycles. */
  constructor(
    private readonly address: Address,
    private readonly options: ClientOptions,
    private readonly carriesRecords = false,
    private readonly onLost: () => void = ignore,
  ) {
    this.inner = new KafkajsConnection({
      ...address,
      clientId: options.clientId,
      sasl: options.sasl && { ...options.sasl },
      logger: silentLogger,
      socketFactory: ({ onConnect }) => this.openSocket(onConnect),
      connectionTimeout: 30_000,
      enforceRequestTimeout: false,
    });
    // Nothing ever queues here, and kafkajs would poll its empty queue every millisecond.
    this.inner.requestQueue.scheduleCheckPendingRequests = ignore;
  }

  get closed(): boolean {
    return this.closedBy !== undefined;
  }

  /** Connects and learns which requests the broker takes. */
  async greet(): Promise<void> {
    await this.untilClosed(this.inner.connect());
    const { apis } = await this.exchange(apiVersions, {});
    this.versions = new Map(apis.map(({ key, ...bounds }) => [key, bounds]));
  }

  async authenticate(): Promise<void> {
    this.inner.setVersions(Object.fromEntries(this.versions));
    this.inner.setSupportAuthenticationProtocol(true);
    try {
      await this.untilClosed(this.inner.authenticate());
    } catch (error) {
      // A session that is half renewed takes no other request.
      this.end(failureOf(error) ? (error as Error) : refusedLogin(error as Error));
      throw this.closedBy as Error;
    }
    const lifetimeMs = this.inner.sessionLifetime.toNumber();
    this.inner.reauthenticationThreshold = Math.min(RENEW_EARLY.ms, Math.ceil(lifetimeMs * RENEW_EARLY.share));
  }

  supports({ key, version }: { key: number; version: number }): boolean {
    const bounds = this.versions.get(key);
    return bounds !== undefined && bounds.minVersion <= version && version <= bounds.maxVersion;
  }

  async send<Request, Response>(api: Api<Request, Response>, request: Request): Promise<Response> {
    if (!this.supports(api)) {
      throw failed({ kind: "unsupported", message: `This cluster does not offer ${api.name} version ${api.version}.` });
    }
    // A broker ends SASL sessions after a time of its choosing; this renews one that is about to end.
    if (this.options.sasl) await this.authenticate();
    return this.exchange(api, request);
  }

  close(reason: string): void {
    this.end(failed({ kind: "unreachable", message: `Broker ${formatAddress(this.address)}: ${reason}.` }));
  }

  private end(error: Error): void {
    if (this.closedBy) return;
    this.closedBy = error;
    for (const reject of this.waiting) reject(error);
    // An error on the socket is what makes kafkajs drop its own timer and requests.
    this.socket?.destroy(error);
  }

  private exchange<Request, Response>(api: Api<Request, Response>, request: Request): Promise<Response> {
    const flexible = api.flexible ?? false;
    const encoder = new Encoder();
    // kafkajs writes only the classic header; a flexible one adds its tagged fields here.
    if (flexible) encoder.writeUVarInt(0);
    api.request.write({ encoder, flexible }, request);

    const parse = ({ payload }: { payload: Buffer }): Response => {
      const reader = { buffer: payload, at: 0, flexible };
      try {
        if (flexible) skipTaggedFields(reader);
        return api.response.read(reader);
      } catch {
        throw failed({ kind: "refused", message: `Kafka's answer to ${api.name} is malformed.` });
      }
    };
    return this.untilClosed(
      this.inner.send({
        request: { apiKey: api.key, apiVersion: api.version, apiName: api.name, encode: () => encoder },
        response: { decode: (payload) => ({ payload }), parse },
      }),
    );
  }

  /** kafkajs leaves some promises pending for good when a socket closes under them. */
  private untilClosed<Result>(work: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.closedBy) reject(this.closedBy);
      this.waiting.add(reject);
      work.then(resolve, reject).finally(() => this.waiting.delete(reject));
    });
  }

  private openSocket(onConnect: () => void): net.Socket {
    const frames = new FrameReader(this.carriesRecords, (frame) => {
      const response = { correlationId: frame.readInt32BE(), payload: frame.subarray(4), size: frame.length };
      this.inner.requestQueue.fulfillRequest(response);
    });
    const callback = (length: number): boolean => {
      try {
        frames.push(readBuffer.subarray(0, length));
      } catch (error) {
        this.lose(`${(error as Error).message}; check the port and kafka.tls.enabled`);
      }
      return true;
    };
    const { host } = this.address;
    const target = { ...this.address, onread: { buffer: readBuffer, callback } };
    const socket = this.options.tls
      ? tls.connect({ ...(net.isIP(host) ? {} : { servername: host }), ...this.options.tls, ...target }, onConnect)
      : net.connect(target, onConnect);
    socket.setNoDelay(true).setKeepAlive(true, 60_000);
    const awaitsTls = (): boolean => !!this.options.tls && this.versions.size === 0;
    socket.on("error", (error: NodeJS.ErrnoException) => this.lose(describeSocketError(error, awaitsTls())));
    socket.on("end", () => this.lose(describeSocketEnd(awaitsTls())));
    return (this.socket = socket);
  }

  private lose(reason: string): void {
    if (this.closedBy) return;
    this.close(reason);
    this.onLost();
  }
}

function refusedLogin({ code, message }: Error & { code?: number }): Error {
  const reason =
    code === ErrorCode.illegalSaslState ? "this port takes none; check it and kafka.sasl.enabled." : message;
  return failed({ kind: "refused", message: `Kafka refused Tyto's SASL login: ${reason}` });
}
