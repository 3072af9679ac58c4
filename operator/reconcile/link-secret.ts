import { entriesUnder, renew } from '../certificates/renew.ts';
import { typeOf, type Manifest } from '../kube/resources.ts';
import { dataOf, type Entries } from '../kube/secret.ts';
import { collectorHost, LABELS, LINK_SECRET, MANAGER } from '../names.ts';
import { ownerReference, type Owner } from './objects.ts';

/**
 * The certificates of a namespace's pipelines without Kafka, under keys that start with the pipeline's name.
 * Each pipeline has authorities of its own, so its sidecars can reach no other's collector.
 */
export async function linkSecret(
  namespace: string,
  owners: Owner[],
  stored: Entries,
  lifetime: number,
): Promise<Manifest> {
  const entries: Entries = {};
  for (const { name } of owners) {
    const holders = { collector: { host: collectorHost(name, namespace) }, sidecar: {} };
    const renewed = await renew(entriesUnder(`${name}.`, stored), holders, Date.now(), lifetime);
    for (const [key, pem] of Object.entries(renewed)) entries[`${name}.${key}`] = pem;
  }
  const labels = { [LABELS.managedBy]: MANAGER };
  return {
    ...typeOf('Secret'),
    metadata: { name: LINK_SECRET, namespace, labels, ownerReferences: owners.map(ownerReference) },
    type: 'Opaque',
    data: dataOf(entries),
  };
}
