import { connect, isIP, type Socket } from 'node:net';
import KafkajsConnection from 'kafkajs/src/network/connection.js';
import protocol from 'kafkajs/src/protocol/requests/index.js';
import type { KafkaConfig } from '../../../crds/schema/kafka.ts';
import { milliseconds } from '../../../crds/units.ts';
import { reasonOf } from '../../runtime/errors.ts';
import type { Secrets } from '../../runtime/secrets.ts';
import { PRODUCE, VERSIONS, type ApiVersion, type Replies } from './apis.ts';
import { frames } from './frames.ts';

const CLIENT_ID = 'millrace';
const CONNECT_TIMEOUT_MS = 10_000;
const KEEP_ALIVE_MS = 60_000;

const ignore = (): void => undefined;
const silent = { namespace: () => silent, debug: ignore, info: ignore, warn: ignore, error: ignore };

/**
 * One kafkajs connection to a broker, opened by its first request. Any failure, a late reply too, ends it for good and
 * destroys its socket: a request that was given up is never sent afterwards, and its bytes may be reused.
 */
export class Connection {
  readonly address: string;
  readonly #config: KafkaConfig;
  readonly #secrets: Secrets;
  readonly #timeout: number;
  readonly #waiting = new Set<(error: Error) => void>();
  #opening: Promise<KafkajsConnection> | undefined;
  #socket: Socket | undefined;
  #failure: Error | undefined;
  /** A listener that misses something hangs up without a word. This is what it would be missing at this step. */
  #suspect: string | undefined;

  constructor(address: string, config: KafkaConfig, secrets: Secrets) {
    this.address = address;
    this.#config = config;
    this.#secrets = secrets;
    this.#timeout = milliseconds(config.requestTimeout);
  }

  get closed(): boolean {
    return this.#failure !== undefined;
  }

  /** `patience` is how long the broker may rightly hold this request back. */
  async ask<Api extends keyof Replies>(api: Api, fields: object, patience = 0): Promise<Replies[Api]> {
    const inner = await this.#open();
    const reply = await this.#within(this.#timeout + patience, () => send(inner, api, fields));
    this.#suspect = undefined;
    return reply;
  }

  async supports({ key, version }: ApiVersion): Promise<boolean> {
    return ((await this.#open()).versions[key]?.maxVersion ?? -1) >= version;
  }

  /** Sends a request's body as it is, where kafkajs would copy it three times. Gives the reply's body. */
  async sendBytes(api: ApiVersion, body: readonly Buffer[]): Promise<Buffer> {
    const inner = await this.#open();
    return this.#within(this.#timeout, async () => {
      await inner.authenticate();
      const correlationId = inner.nextCorrelationId();
      const pieces = [requestHeader(api, correlationId, body), ...body];
      const sendRequest = (): void => {
        this.#socket?.cork();
        for (const piece of pieces) this.#socket?.write(piece);
        this.#socket?.uncork();
      };
      const { payload } = await new Promise<{ payload: Buffer }>((resolve, reject) => {
        inner.requestQueue.push({ entry: { correlationId, resolve, reject }, expectResponse: true, sendRequest });
      });
      this.#suspect = undefined;
      if (api === PRODUCE) inner.requestQueue.maybeThrottle(payload.readInt32BE(payload.length - 4));
      return payload;
    });
  }

  close(reason = 'the connection was closed'): void {
    const hint = this.#suspect ? ` (it may be going down, or need ${this.#suspect})` : '';
    this.#failure ??= new Error(`broker ${this.address}: ${reason}${hint}`);
    // With an error, kafkajs stops its own timer for connecting.
    this.#socket?.destroy(this.#failure);
    for (const reject of this.#waiting) reject(this.#failure);
  }

  #open(): Promise<KafkajsConnection> {
    return (this.#opening ??= this.#within(Math.min(CONNECT_TIMEOUT_MS, this.#timeout), async () => {
      const { tls, sasl } = this.#config;
      const inner = await this.#dial();
      this.#suspect = tls ? 'a client certificate' : 'tls';
      const { apiVersions } = await send(inner, 'ApiVersions', {});
      this.#suspect = sasl ? undefined : 'sasl';
      const versions = Object.fromEntries(apiVersions.map((api) => [api.apiKey, api]));
      if ((versions[PRODUCE.key]?.maxVersion ?? 0) < PRODUCE.version) throw new Error('it is older than Kafka 2.1');
      inner.setVersions(versions);
      inner.setSupportAuthenticationProtocol(true);
      await inner.authenticate();
      return inner;
    }));
  }

  async #dial(): Promise<KafkajsConnection> {
    const { tls, sasl } = this.#config;
    const colon = this.address.lastIndexOf(':');
    const host = this.address.slice(0, colon).replace(/^\[|\]$/g, '');
    const port = Number(this.address.slice(colon + 1));
    const secure = tls && (await import('node:tls'));
    const onread = frames(
      (frame) => {
        inner.requestQueue.fulfillRequest({ correlationId: frame.readInt32BE(), payload: frame.subarray(4) });
      },
      () => {
        this.close("it does not answer in Kafka's protocol");
      },
    );
    const socketFactory = ({ onConnect }: { onConnect: () => void }): Socket => {
      if (this.#failure) throw this.#failure;
      const place = { host, port, onread };
      const named = isIP(host) ? {} : { servername: host };
      this.#socket = secure
        ? secure.connect({ ...place, ...named, ...this.#secrets.tls(tls) }, onConnect)
        : connect(place, onConnect);
      return this.#socket
        .setNoDelay()
        .setKeepAlive(true, KEEP_ALIVE_MS)
        .on('close', () => {
          inner.requestQueue.destroy();
          this.close('it closed the connection');
        });
    };
    const inner = new KafkajsConnection({
      host,
      port,
      socketFactory,
      clientId: CLIENT_ID,
      logger: silent,
      connectionTimeout: CONNECT_TIMEOUT_MS,
      // Its way to enforce time-outs is a 100 ms interval for as long as the connection lives.
      enforceRequestTimeout: false,
      sasl: sasl && {
        mechanism: sasl.mechanism,
        username: sasl.username,
        password: this.#secrets.read(sasl.password),
      },
    });
    restWhenIdle(inner);
    await inner.connect();
    return inner;
  }

  #within<T>(timeout: number, work: () => Promise<T>): Promise<T> {
    if (this.#failure) return Promise.reject(this.#failure);
    return new Promise<T>((resolve, reject) => {
      const settle = (): void => {
        clearTimeout(timer);
        this.#waiting.delete(fail);
      };
      const fail = (error: Error): void => {
        settle();
        reject(error);
      };
      const timer = setTimeout(() => {
        this.close(`no answer within ${timeout / 1000}s`);
      }, timeout);
      this.#waiting.add(fail);
      work().then(
        (result) => {
          settle();
          resolve(result);
        },
        (error: unknown) => {
          this.close(reasonOf(error));
        },
      );
    });
  }
}

/** kafkajs's own check of a reply throws at the first error code, and hides which partitions were written. */
function send<Api extends keyof Replies>(inner: KafkajsConnection, api: Api, fields: object): Promise<Replies[Api]> {
  const { request, response } = protocol.requests[api].protocol({ version: VERSIONS[api] })(fields);
  const decode = (payload: Buffer): unknown =>
    api === 'Fetch' ? { payload, clientSideThrottleTime: payload.readInt32BE() } : response.decode(payload);
  return inner.send({ request, response: { decode, parse: (reply) => reply } }) as Promise<Replies[Api]>;
}

/** After its first reply, kafkajs would look at its empty queue every millisecond. */
function restWhenIdle({ requestQueue: queue }: KafkajsConnection): void {
  const schedule = queue.scheduleCheckPendingRequests.bind(queue);
  queue.scheduleCheckPendingRequests = () => {
    if (queue.pending.length > 0) schedule();
  };
}

function requestHeader(api: ApiVersion, correlationId: number, body: readonly Buffer[]): Buffer {
  const header = Buffer.allocUnsafe(14 + CLIENT_ID.length);
  header.writeInt32BE(body.reduce((size, piece) => size + piece.length, header.length - 4));
  header.writeInt16BE(api.key, 4);
  header.writeInt16BE(api.version, 6);
  header.writeInt32BE(correlationId, 8);
  header.writeInt16BE(CLIENT_ID.length, 12);
  header.write(CLIENT_ID, 14);
  return header;
}
