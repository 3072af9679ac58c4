import type { V1OwnerReference } from '@kubernetes/client-node';
import type { Logger } from 'pino';
import { milliseconds } from '../crds/units.ts';
import { renew } from './certificates/renew.ts';
import { pause } from './kube/back-off.ts';
import type { Client } from './kube/client.ts';
import { Queue } from './kube/queue.ts';
import { typeOf } from './kube/resources.ts';
import { dataOf, entriesOf } from './kube/secret.ts';
import { Reconciler } from './reconcile/reconciler.ts';
import { leaderWatches } from './reconcile/watches.ts';
import type { Replica } from './replica.ts';
import type { Settings } from './settings.ts';

/** How often collectors are asked how they are, and certificates checked. Changes are acted on at once. */
const RESYNC = 6000;

interface Term {
  client: Client;
  log: Logger;
  settings: Settings;
  replica: Replica;
  ownerReferences: V1OwnerReference[];
  term: AbortSignal;
}

/** Does the leader's work until its term ends. */
export async function lead(term: Term): Promise<void> {
  await Promise.all([keepWebhook(term), keepPipelines(term)]);
}

async function keepPipelines({ client, log, settings, replica, term }: Term): Promise<void> {
  const watches = leaderWatches(client, log, settings.watchNamespace);
  const caches = [watches.ConfigMap, watches.Service, watches.Deployment, watches.Secret, watches.Pod];
  await Promise.all(caches.map((cache) => cache.start(term)));
  const reconcilers = new Map<string, Reconciler>();
  const queue: Queue = new Queue(
    (namespace) => {
      const means = { client, settings, watches, term, cover: replica.cover, again: queue.add };
      const reconciler = reconcilers.get(namespace) ?? new Reconciler(namespace, means);
      if (replica.levelOf(namespace)) reconcilers.set(namespace, reconciler);
      return reconciler.run(replica.pipelinesIn(namespace));
    },
    log,
    term,
  );
  for (const cache of [replica.pipelines, ...caches]) cache.on('change', queue.add);
  watches.Pod.namespaces.forEach(queue.add);
  while (!term.aborted) {
    replica.pipelines.namespaces.forEach(queue.add);
    for (const namespace of reconcilers.keys()) if (!replica.levelOf(namespace)) reconcilers.delete(namespace);
    await pause(RESYNC, term);
  }
  replica.pipelines.off('change', queue.add);
}

/** Keeps the webhook's certificate, the API server's trust in it, and the namespaces that it is asked about. */
async function keepWebhook({ client, log, settings, replica, ownerReferences, term }: Term): Promise<void> {
  const { name, namespace } = settings;
  const lifetime = milliseconds(settings.certificateLifetime);
  let changedAt = performance.now();

  async function authorities(): Promise<string | undefined> {
    const stored = entriesOf(replica.secret ?? {});
    const entries = await renew(stored, { tls: { host: `${name}.${namespace}.svc` } }, Date.now(), lifetime);
    const data = dataOf(entries);
    if (entries !== stored) {
      const metadata = {
        name: `${name}-webhook`,
        namespace,
        ownerReferences,
        resourceVersion: replica.secret?.metadata?.resourceVersion,
      };
      await client.apply({ ...typeOf('Secret'), metadata, data });
      log.info("the webhook's certificate is renewed");
    }
    return data['ca.crt'];
  }

  const queue = new Queue(
    async () => {
      const caBundle = settings.certManager ? undefined : await authorities();
      const namespaces = replica.pipelines.namespaces.filter((each) =>
        replica.pipelinesIn(each).some(({ plan }) => plan?.selector),
      );
      // Another replica widens the scope just before a pipeline is stored, so it is narrowed only after a quiet time.
      const narrow = performance.now() - changedAt > RESYNC;
      await replica.registration.ensure({ caBundle, namespaces, narrow });
    },
    log,
    term,
  );
  const changed = (): void => {
    changedAt = performance.now();
    queue.add('webhook');
  };
  replica.certificate.on('change', changed);
  replica.webhooks.on('change', changed);
  while (!term.aborted) {
    queue.add('webhook');
    await pause(RESYNC, term);
  }
  replica.certificate.off('change', changed);
  replica.webhooks.off('change', changed);
}
