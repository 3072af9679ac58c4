import type { V1Pod } from '@kubernetes/client-node';

interface Manifest {
  kind?: string;
  metadata?: { name?: string; generateName?: string; namespace?: string };
  items?: unknown;
  spec?: { containers?: unknown; template?: unknown; jobTemplate?: unknown };
}

export interface Workload {
  /** Such as `Deployment/checkout`. */
  title: string;
  namespace?: string;
  /** Part of the manifest, not a copy. */
  pod: V1Pod;
}

/** The pods and pod templates of a manifest: a Pod, anything with a `template` or `jobTemplate`, or a list of those. */
export function workloadsOf(manifest: unknown): Workload[] {
  const { kind = 'object', metadata, items } = (manifest ?? {}) as Manifest;
  if (Array.isArray(items)) return items.flatMap(workloadsOf);
  const pod = podOf(manifest);
  const title = `${kind}/${metadata?.name ?? metadata?.generateName ?? ''}`;
  return pod ? [{ title, namespace: metadata?.namespace, pod }] : [];
}

function podOf(value: unknown): V1Pod | undefined {
  const { spec } = (value ?? {}) as Manifest;
  if (!spec) return undefined;
  return Array.isArray(spec.containers) ? (value as V1Pod) : podOf(spec.template ?? spec.jobTemplate);
}
