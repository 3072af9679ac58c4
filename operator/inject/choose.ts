import type { V1Pod } from '@kubernetes/client-node';
import type { Selector } from '../../crds/schema/workload.ts';
import { LABELS, PREFIX } from '../names.ts';
import type { KnownPipeline } from '../pipeline/known.ts';

export type Candidate = Pick<KnownPipeline, 'name' | 'createdAt' | 'plan'>;

interface Marked {
  labels?: Record<string, string>;
  annotations?: Record<string, string>;
}

/** Pods that never get a sidecar, whatever selects them. */
export function isExempt({ metadata, spec }: V1Pod): boolean {
  const labels = metadata?.labels ?? {};
  const annotations = metadata?.annotations ?? {};
  return (
    annotations[`${PREFIX}inject`]?.trim().toLowerCase() === 'false' ||
    'kubernetes.io/config.mirror' in annotations ||
    LABELS.component in labels ||
    (spec?.os?.name ?? spec?.nodeSelector?.['kubernetes.io/os']) === 'windows' ||
    needsWindows(spec)
  );
}

function needsWindows(spec: V1Pod['spec']): boolean {
  const terms = spec?.affinity?.nodeAffinity?.requiredDuringSchedulingIgnoredDuringExecution?.nodeSelectorTerms ?? [];
  const tests = terms.map(({ matchExpressions }) => matchExpressions?.find(({ key }) => key === 'kubernetes.io/os'));
  return tests.length > 0 && tests.every((test) => test?.operator === 'In' && test.values?.join() === 'windows');
}

export function namedPipeline({ annotations }: Marked): string | undefined {
  return annotations?.[`${PREFIX}pipeline`]?.trim();
}

/** A pod's pipeline among those of its namespace. Of several selectors the oldest wins, so a new one steals no pod. */
export function choose<Pipeline extends Candidate>(
  pod: Marked,
  pipelines: readonly Pipeline[],
): { pipeline?: Pipeline; warning?: string } {
  const name = namedPipeline(pod);
  if (name !== undefined) {
    const pipeline = pipelines.find((candidate) => candidate.name === name);
    if (pipeline?.plan) return { pipeline };
    if (pipeline) return { pipeline, warning: `no sidecar: LogPipeline "${name}" is invalid; see its status` };
    return { warning: `no sidecar: this namespace has no LogPipeline "${name}"; apply it, then make the pod anew` };
  }
  const [pipeline, ...others] = pipelines
    .filter(({ plan }) => plan?.selector && matches(plan.selector, pod.labels ?? {}))
    .sort((a, b) => a.createdAt - b.createdAt || (a.name < b.name ? -1 : 1));
  if (!pipeline) {
    const asks = pod.annotations?.[`${PREFIX}inject`] === 'true';
    return asks ? { warning: `no sidecar: no LogPipeline selects this pod; name one with ${PREFIX}pipeline` } : {};
  }
  if (others.length === 0) return { pipeline };
  const names = [pipeline, ...others].map((each) => each.name).join(', ');
  return { pipeline, warning: `LogPipelines ${names} select this pod; using ${pipeline.name}; set ${PREFIX}pipeline` };
}

function matches({ matchLabels, matchExpressions = [] }: Selector, labels: Record<string, string>): boolean {
  for (const key in matchLabels) if (labels[key] !== matchLabels[key]) return false;
  return matchExpressions.every(({ key, operator, values }) => {
    const found = Object.hasOwn(labels, key) && (!values?.length || values.includes(labels[key] ?? ''));
    return found === (operator === 'In' || operator === 'Exists');
  });
}
