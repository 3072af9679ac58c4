import { EventEmitter, once } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import type { Logger } from 'pino';
import { backOff, pause } from './back-off.ts';
import { ApiError, hasStatus, type Client } from './client.ts';
import { pathOf, type Kind, type KubeObject } from './resources.ts';

const PAGE = 250;
const WATCH_SECONDS = 240;

export interface Query<Stored, Kept> {
  kind: Kind;
  namespace?: string;
  labelSelector?: string;
  fieldSelector?: string;
  /** Reduces an object to what is worth remembering. A change that this hides is not announced. */
  keep: (stored: Stored) => Kept;
}

interface Page<Stored> {
  metadata: { resourceVersion: string; continue?: string };
  items: Stored[];
}

type WatchEvent<Stored> =
  | { type: 'ADDED' | 'MODIFIED' | 'DELETED' | 'BOOKMARK'; object: Stored }
  | { type: 'ERROR'; object: { code: number; message: string } };

/**
 * A copy of some objects that a watch keeps current. It lists in pages and keeps only a digest of each object,
 * so that its memory follows their number and not their size. While the API server is away it serves what it has.
 */
export class Cache<Stored extends KubeObject, Kept> extends EventEmitter<{ change: [namespace: string]; filled: [] }> {
  readonly #client: Client;
  readonly #log: Logger;
  readonly #query: Query<Stored, Kept>;
  readonly #byNamespace = new Map<string, Map<string, Kept>>();

  constructor(client: Client, log: Logger, query: Query<Stored, Kept>) {
    super();
    this.#client = client;
    this.#log = log.child({ kind: query.kind });
    this.#query = query;
    this.setMaxListeners(0);
  }

  /** Objects of the whole cluster have the namespace ''. */
  get(namespace: string, name: string): Kept | undefined {
    return this.#byNamespace.get(namespace)?.get(name);
  }

  in(namespace: string): Kept[] {
    return [...(this.#byNamespace.get(namespace)?.values() ?? [])];
  }

  get namespaces(): string[] {
    return [...this.#byNamespace.keys()];
  }

  /** Resolves once the first list is in, and goes on watching until `signal` aborts. */
  async start(signal: AbortSignal): Promise<void> {
    void this.#run(signal);
    await once(this, 'filled', { signal });
  }

  async #run(signal: AbortSignal): Promise<void> {
    for (let failures = 0; ; failures++) {
      try {
        let version = await this.#list(signal);
        this.emit('filled');
        for (;;) {
          version = await this.#watch(version, signal);
          failures = 0;
          await pause(backOff(0), signal);
        }
      } catch (error) {
        if (signal.aborted) return;
        if (!hasStatus(error, 410)) this.#log.warn(`cannot watch, and will list again: ${(error as Error).message}`);
        await pause(backOff(failures), signal);
      }
    }
  }

  async #list(signal: AbortSignal): Promise<string> {
    const seen = new Set<string>();
    for (let next = ''; ;) {
      const path = this.#path({ limit: PAGE, continue: next });
      const { metadata, items } = await this.#client.call<Page<Stored>>('GET', path, { signal, timeout: 60_000 });
      for (const item of items) {
        const { namespace = '', name = '' } = item.metadata ?? {};
        seen.add(`${namespace}/${name}`);
        this.#store(namespace, name, this.#query.keep(item));
      }
      next = metadata.continue ?? '';
      if (next) continue;
      for (const [namespace, objects] of this.#byNamespace) {
        for (const name of objects.keys()) if (!seen.has(`${namespace}/${name}`)) this.#store(namespace, name);
      }
      return metadata.resourceVersion;
    }
  }

  /** Gives the version to go on from. The deadline finds a connection that has died in silence. */
  async #watch(resourceVersion: string, signal: AbortSignal): Promise<string> {
    const path = this.#path({
      watch: 'true',
      allowWatchBookmarks: 'true',
      timeoutSeconds: WATCH_SECONDS,
      resourceVersion,
    });
    const timeout = (WATCH_SECONDS + 30) * 1000;
    for await (const { type, object } of this.#client.watch<WatchEvent<Stored>>(path, { signal, timeout })) {
      if (type === 'ERROR') throw new ApiError(object.code, object.message);
      const { namespace = '', name = '' } = object.metadata ?? {};
      if (type !== 'BOOKMARK') this.#store(namespace, name, type === 'DELETED' ? undefined : this.#query.keep(object));
      resourceVersion = object.metadata?.resourceVersion ?? resourceVersion;
    }
    return resourceVersion;
  }

  #store(namespace: string, name: string, kept?: Kept): void {
    const objects = this.#byNamespace.get(namespace) ?? new Map<string, Kept>();
    if (isDeepStrictEqual(objects.get(name), kept)) return;
    if (kept === undefined) objects.delete(name);
    else objects.set(name, kept);
    if (objects.size === 0) this.#byNamespace.delete(namespace);
    else this.#byNamespace.set(namespace, objects);
    this.emit('change', namespace);
  }

  #path(parameters: Record<string, string | number>): string {
    const { kind, namespace, labelSelector = '', fieldSelector = '' } = this.#query;
    const given = Object.entries({ labelSelector, fieldSelector, ...parameters }).filter(([, value]) => value);
    return `${pathOf(kind, namespace)}?${given.map(([key, value]) => `${key}=${encodeURIComponent(value)}`).join('&')}`;
  }
}
