import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import type { Address } from '../runtime/address.ts';
import type { Context } from '../runtime/context.ts';
import { AvroReader, ProtocolError } from './avro.ts';
import { MessageReader, writeMessage } from './framing.ts';
import { readLinkCertificates } from './link-tls.ts';
import { checkWelcome, GREETING, HEARTBEAT_SERIAL } from './protocol.ts';

const MOST_REPLY_BYTES = 2 ** 20;
const KEEP_ALIVE_MS = 60_000;

export interface ClientOptions {
  address: Address;
  /** One of the host's addresses, to use in place of looking it up. */
  ip?: string | undefined;
  /** How long the server may be silent while it owes an answer. */
  timeoutMs: number;
  /** Hears why the server has not answered yet. */
  onWait: (reason: string) => void;
}

/** One connection to a collector or to Flume's Avro source, for one call at a time. After an error it is closed. */
export class RpcClient {
  readonly #socket: Socket;
  readonly #reader: MessageReader;
  readonly #signal: AbortSignal;
  readonly #options: ClientOptions;
  #serial = 0;

  private constructor(socket: Socket, signal: AbortSignal, options: ClientOptions) {
    this.#socket = socket.on('error', () => undefined);
    this.#reader = new MessageReader(socket, MOST_REPLY_BYTES);
    this.#signal = signal;
    this.#options = options;
  }

  static async connect(context: Context, options: ClientOptions): Promise<RpcClient> {
    const { host, port } = options.address;
    const certificates = readLinkCertificates(context);
    const target = { host: options.ip ?? host, port };
    const socket = certificates
      ? (await import('node:tls')).connect({ ...target, ...certificates, ...(!isIP(host) && { servername: host }) })
      : connect(target);
    socket.setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS);
    const client = new RpcClient(socket, context.signal, options);
    await client.#guarded(async () => {
      await once(socket, certificates ? 'secureConnect' : 'connect');
      checkWelcome(await client.call([GREETING]));
    });
    return client;
  }

  get ip(): string | undefined {
    return this.#socket.remoteAddress;
  }

  get isClosed(): boolean {
    return !this.#socket.writable;
  }

  /** Gives the reply. The parts are the caller's again once it has settled. */
  call(parts: readonly Buffer[]): Promise<Buffer> {
    const serial = (this.#serial = (this.#serial + 1) & 0x7fffffff);
    return this.#guarded(async (silence) => {
      void writeMessage(this.#socket, serial, parts);
      for (;;) {
        const message = await this.#reader.read();
        if (!message) throw new Error('it closed the connection');
        if (message.serial === serial) return message.payload;
        if (message.serial !== HEARTBEAT_SERIAL) throw new ProtocolError('it answered a call that was not made');
        silence.refresh();
        const reason = new AvroReader(message.payload).text();
        if (reason) this.#options.onWait(reason);
      }
    });
  }

  close(): void {
    this.#socket.destroy();
  }

  async #guarded<T>(work: (silence: NodeJS.Timeout) => Promise<T>): Promise<T> {
    const { timeoutMs } = this.#options;
    const abort = (): void => void this.#socket.destroy(new Error('there is no more time to deliver'));
    const silence = setTimeout(() => this.#socket.destroy(new Error(`no answer for ${timeoutMs / 1000} s`)), timeoutMs);
    this.#signal.addEventListener('abort', abort);
    try {
      this.#signal.throwIfAborted();
      return await work(silence);
    } catch (error) {
      this.close();
      throw error;
    } finally {
      clearTimeout(silence);
      this.#signal.removeEventListener('abort', abort);
    }
  }
}
