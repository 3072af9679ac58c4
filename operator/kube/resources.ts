import type { V1ObjectMeta } from '@kubernetes/client-node';

export interface KubeObject {
  apiVersion?: string;
  kind?: string;
  metadata?: V1ObjectMeta;
}

const API_VERSIONS = {
  ConfigMap: 'v1',
  Deployment: 'apps/v1',
  Event: 'v1',
  Lease: 'coordination.k8s.io/v1',
  LogPipeline: 'millrace.dev/v1alpha1',
  MutatingWebhookConfiguration: 'admissionregistration.k8s.io/v1',
  Namespace: 'v1',
  Pod: 'v1',
  Secret: 'v1',
  Service: 'v1',
} as const;

export type Kind = keyof typeof API_VERSIONS;

/** An object with enough in it to be sent. */
export interface Manifest {
  apiVersion: string;
  kind: Kind;
  metadata: V1ObjectMeta & { name: string; namespace: string };
  [field: string]: unknown;
}

export function typeOf(kind: Kind): Pick<Manifest, 'apiVersion' | 'kind'> {
  return { apiVersion: API_VERSIONS[kind], kind };
}

/** Without a namespace it spans the cluster, and without a name it is the collection. */
export function pathOf(kind: Kind, namespace?: string, name?: string): string {
  const version = API_VERSIONS[kind];
  const steps = [version === 'v1' ? '/api' : '/apis', version, namespace && `namespaces/${namespace}`];
  return [...steps, `${kind.toLowerCase()}s`, name].filter(Boolean).join('/');
}
