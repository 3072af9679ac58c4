import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { hostname } from 'node:os';
import type { Logger } from 'pino';
import { pause } from './back-off.ts';
import { hasStatus, type Client } from './client.ts';
import { pathOf, typeOf, type KubeObject, type Manifest } from './resources.ts';

const DURATION = 15_000;
/** A leader that cannot renew for this long stands down, before anyone else may take over. */
const RENEW_DEADLINE = 10_000;
const PERIOD = 2000;
const PROMPT = { timeout: 3000 };

interface Lease extends KubeObject {
  spec?: { holderIdentity?: string; acquireTime?: string; leaseTransitions?: number };
}

/** Elects one replica through a Lease. A lease expires by how long it is seen unchanged, so clocks need not agree. */
export class Election {
  readonly #identity = `${hostname()}_${randomUUID()}`;
  readonly #client: Client;
  readonly #log: Logger;
  readonly #metadata: Manifest['metadata'];
  readonly #path: string;
  #seen = { version: '', at: 0 };
  #term?: AbortController;

  constructor(client: Client, log: Logger, metadata: Manifest['metadata']) {
    this.#client = client;
    this.#log = log;
    this.#metadata = metadata;
    this.#path = pathOf('Lease', metadata.namespace, metadata.name);
  }

  get isLeader(): boolean {
    return this.#term?.signal.aborted === false;
  }

  /** Calls `lead` for each term, with a signal that aborts at its end. When `stop` aborts, hands the lease on. */
  async run(lead: (term: AbortSignal) => void, stop: AbortSignal): Promise<void> {
    let deadline: NodeJS.Timeout | undefined;
    while (!stop.aborted) {
      const began = performance.now();
      if (await this.#claim()) {
        clearTimeout(deadline);
        deadline = setTimeout(this.#standDown, began + RENEW_DEADLINE - performance.now());
        if (!this.isLeader) {
          this.#log.info('this replica leads');
          this.#term = new AbortController();
          setMaxListeners(0, this.#term.signal);
          lead(this.#term.signal);
        }
      }
      await pause(PERIOD, stop);
    }
    clearTimeout(deadline);
    this.#standDown();
    await this.#release().catch(() => undefined);
  }

  readonly #standDown = (): void => {
    if (this.isLeader) this.#log.info('this replica no longer leads');
    this.#term?.abort();
  };

  async #claim(): Promise<boolean> {
    try {
      const lease = await this.#client.find<Lease>(this.#path, PROMPT);
      const version = lease?.metadata?.resourceVersion ?? '';
      if (version !== this.#seen.version) this.#seen = { version, at: performance.now() };
      const { holderIdentity, acquireTime, leaseTransitions = 0 } = lease?.spec ?? {};
      const isOurs = holderIdentity === this.#identity;
      if (holderIdentity && !isOurs && performance.now() - this.#seen.at < DURATION) {
        this.#standDown();
        return false;
      }
      const now = new Date().toISOString().replace('Z', '000Z');
      const spec = {
        holderIdentity: this.#identity,
        leaseDurationSeconds: DURATION / 1000,
        renewTime: now,
        acquireTime: isOurs ? acquireTime : now,
        leaseTransitions: leaseTransitions + (isOurs ? 0 : 1),
      };
      // An update of a Lease that is not there makes it. Of two that race, one gets a conflict.
      const body = { ...typeOf('Lease'), metadata: this.#metadata, ...lease, spec };
      await this.#client.call('PUT', this.#path, { ...PROMPT, body });
      return true;
    } catch (error) {
      if (!hasStatus(error, 409)) this.#log.warn(`cannot claim the Lease: ${(error as Error).message}`);
      return false;
    }
  }

  async #release(): Promise<void> {
    const lease = await this.#client.find<Lease>(this.#path, PROMPT);
    if (lease?.spec?.holderIdentity !== this.#identity) return;
    const body = { ...lease, spec: { ...lease.spec, holderIdentity: '' } };
    await this.#client.call('PUT', this.#path, { ...PROMPT, body });
  }
}
