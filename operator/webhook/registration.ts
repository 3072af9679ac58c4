import { isDeepStrictEqual } from 'node:util';
import type { V1MutatingWebhook, V1MutatingWebhookConfiguration } from '@kubernetes/client-node';
import { hasStatus, type Client } from '../kube/client.ts';
import { pathOf } from '../kube/resources.ts';

const ANNOTATED = 'annotated-pods.millrace.dev';
const SELECTED = 'selected-pods.millrace.dev';

export interface Wanted {
  /** Left as it is when not given. */
  caBundle?: string;
  /** Namespaces in which a pipeline has a selector. */
  namespaces: string[];
  /** Also stop asking about other namespaces. */
  narrow?: boolean;
}

export function coveredNamespaces(webhooks: V1MutatingWebhook[]): string[] {
  return webhooks.find(({ name }) => name === SELECTED)?.namespaceSelector?.matchExpressions?.at(-1)?.values ?? [];
}

/**
 * The chart's webhook is asked only about annotated pods. For namespaces that have a selector, this adds a copy
 * that is asked about the others. Being an entry of its own, it never conflicts with what Helm owns.
 */
export function registeredWebhooks(present: V1MutatingWebhook[], wanted: Wanted): V1MutatingWebhook[] {
  const { caBundle, narrow } = wanted;
  const webhooks = present
    .filter(({ name }) => name !== SELECTED)
    .map((webhook) => (caBundle ? { ...webhook, clientConfig: { ...webhook.clientConfig, caBundle } } : webhook));
  const values = [...new Set([...wanted.namespaces, ...(narrow ? [] : coveredNamespaces(present))])].sort();
  const model = webhooks.find(({ name }) => name === ANNOTATED);
  if (!model || values.length === 0) return webhooks;
  const inThese = { key: 'kubernetes.io/metadata.name', operator: 'In', values };
  const { namespaceSelector: selector, matchConditions = [] } = model;
  const copy = {
    ...model,
    name: SELECTED,
    namespaceSelector: { ...selector, matchExpressions: [...(selector?.matchExpressions ?? []), inThese] },
    matchConditions: matchConditions.map((condition) =>
      condition.name === 'annotated' ? { name: 'not-annotated', expression: `!(${condition.expression})` } : condition,
    ),
  };
  return [...webhooks, copy];
}

/** Keeps the operator's part of the MutatingWebhookConfiguration. Any replica may call it. */
export class Registration {
  readonly #client: Client;
  readonly #path: string;
  readonly #cached: () => V1MutatingWebhook[];
  #last: Promise<unknown> = Promise.resolve();

  constructor(client: Client, name: string, cached: () => V1MutatingWebhook[]) {
    this.#client = client;
    this.#path = pathOf('MutatingWebhookConfiguration', undefined, name);
    this.#cached = cached;
  }

  /** Calls the API server only when something is amiss. */
  async ensure(wanted: Wanted): Promise<void> {
    const cached = this.#cached();
    if (isDeepStrictEqual(registeredWebhooks(cached, wanted), cached)) return;
    const update = this.#last.then(() => this.#update(wanted));
    this.#last = update.catch(() => undefined);
    await update;
  }

  async #update(wanted: Wanted): Promise<void> {
    for (let conflicts = 0; ; conflicts++) {
      const stored = await this.#client.call<V1MutatingWebhookConfiguration>('GET', this.#path);
      const webhooks = registeredWebhooks(stored.webhooks ?? [], wanted);
      if (isDeepStrictEqual(webhooks, stored.webhooks)) return;
      try {
        await this.#client.call('PUT', this.#path, { body: { ...stored, webhooks } });
        return;
      } catch (error) {
        if (!hasStatus(error, 409) || conflicts === 5) throw error;
      }
    }
  }
}
