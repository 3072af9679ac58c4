import type { IncomingMessage } from 'node:http';
import { Agent, request, type RequestOptions } from 'node:https';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { KubeConfig } from '@kubernetes/client-node';
import { MANAGER } from '../names.ts';
import { pathOf, type Manifest } from './resources.ts';

const TIMEOUT = 15_000;

export class ApiError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export function hasStatus(error: unknown, status: number): boolean {
  return error instanceof ApiError && error.status === status;
}

interface Call {
  body?: object;
  type?: string;
  timeout?: number;
  signal?: AbortSignal;
}

/**
 * Plain JSON to and from the API server, with the official client's configuration and credentials.
 * That client's generated models drop fields that they do not know, which an update must keep.
 */
export class Client {
  readonly #config = new KubeConfig();
  readonly #agent = new Agent({ keepAlive: true, timeout: 30_000 });

  constructor() {
    this.#config.loadFromDefault();
  }

  async call<Result>(method: string, path: string, options: Call = {}): Promise<Result> {
    return JSON.parse(await text(await this.#send(method, path, options))) as Result;
  }

  async find<Result>(path: string, options?: Call): Promise<Result | undefined> {
    try {
      return await this.call<Result>('GET', path, options);
    } catch (error) {
      if (hasStatus(error, 404)) return undefined;
      throw error;
    }
  }

  /** Server-side apply. A `resourceVersion` or `uid` in the manifest makes it conditional. */
  apply<Result>(manifest: Manifest, subresource = ''): Promise<Result> {
    const path = pathOf(manifest.kind, manifest.metadata.namespace, manifest.metadata.name) + subresource;
    const options = { body: manifest, type: 'application/apply-patch+yaml' };
    return this.call('PATCH', `${path}?fieldManager=${MANAGER}&force=true`, options);
  }

  async *watch<Event>(path: string, options: Call): AsyncGenerator<Event> {
    const input = await this.#send('GET', path, options);
    try {
      for await (const line of createInterface({ input })) yield JSON.parse(line) as Event;
    } finally {
      input.destroy();
    }
  }

  async #send(method: string, path: string, call: Call): Promise<IncomingMessage> {
    const { body, type = 'application/json', timeout = TIMEOUT, signal } = call;
    const options: RequestOptions = { method, signal, headers: { 'user-agent': MANAGER, 'content-type': type } };
    await this.#config.applyToHTTPSOptions(options);
    const url = `${this.#config.getCurrentCluster()?.server ?? ''}${path}`;
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const sent = request(url, { ...options, agent: this.#agent }, resolve).on('error', reject);
      const timer = setTimeout(() => sent.destroy(new Error(`the API server did not answer ${path} in time`)), timeout);
      sent.on('close', () => {
        clearTimeout(timer);
      });
      sent.end(body && JSON.stringify(body));
    });
    const { statusCode = 0 } = response;
    if (statusCode < 300) return response;
    const answer = await text(response);
    const isStatus = response.headers['content-type']?.startsWith('application/json');
    throw new ApiError(statusCode, isStatus ? (JSON.parse(answer) as { message: string }).message : answer);
  }
}
