import type { V1Deployment, V1Pod, V1Secret } from '@kubernetes/client-node';
import type { Logger } from 'pino';
import { Cache } from '../kube/cache.ts';
import type { Client } from '../kube/client.ts';
import type { KubeObject } from '../kube/resources.ts';
import { LABELS, LINK_SECRET, MANAGER } from '../names.ts';
import { summarise, type PodSummary } from './pods.ts';

/** What only the leader needs to see. */
export interface Watches {
  ConfigMap: Cache<KubeObject, KubeObject>;
  Service: Cache<KubeObject, KubeObject>;
  Deployment: Cache<V1Deployment, V1Deployment>;
  Secret: Cache<V1Secret, V1Secret>;
  Pod: Cache<V1Pod, PodSummary>;
}

export function leaderWatches(client: Client, log: Logger, namespace: string): Watches {
  const ours = { namespace, labelSelector: `${LABELS.managedBy}=${MANAGER}` };
  return {
    ConfigMap: new Cache(client, log, { kind: 'ConfigMap', ...ours, keep: identity }),
    Service: new Cache(client, log, { kind: 'Service', ...ours, keep: identity }),
    Deployment: new Cache<V1Deployment, V1Deployment>(client, log, {
      kind: 'Deployment',
      ...ours,
      keep: (stored) => ({
        ...identity(stored),
        spec: { replicas: stored.spec?.replicas, selector: {}, template: {} },
        status: stored.status,
      }),
    }),
    Secret: new Cache<V1Secret, V1Secret>(client, log, {
      kind: 'Secret',
      namespace,
      fieldSelector: `metadata.name=${LINK_SECRET}`,
      keep: (stored) => ({ ...identity(stored), data: stored.data }),
    }),
    Pod: new Cache(client, log, { kind: 'Pod', namespace, keep: summarise }),
  };
}

function identity({ metadata }: KubeObject): KubeObject {
  const { name, namespace, uid, resourceVersion, generation, labels, ownerReferences } = metadata ?? {};
  return { metadata: { name, namespace, uid, resourceVersion, generation, labels, ownerReferences } };
}
