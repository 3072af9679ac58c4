import type { V1Pod } from '@kubernetes/client-node';
import { choose, isExempt, type Candidate } from '../inject/choose.ts';
import { hasSidecar } from '../inject/inject.ts';
import { LABELS, MARKS, PREFIX } from '../names.ts';

/** The little that the leader remembers of each pod. */
export interface PodSummary {
  name: string;
  uid: string;
  createdAt: number;
  /** Still meant to run: neither finished nor being deleted. */
  live: boolean;
  warnings?: string;
  sidecar?: { pipeline: string; revision: string };
  /** Only for pods that have no sidecar and could have one. */
  marks?: { labels?: Record<string, string>; annotations: Record<string, string> };
  collector?: { pipeline: string; address?: string; trouble?: string };
}

export function summarise(pod: V1Pod): PodSummary {
  const {
    name = '',
    uid = '',
    labels = {},
    annotations = {},
    creationTimestamp,
    deletionTimestamp,
  } = pod.metadata ?? {};
  const summary: PodSummary = {
    name,
    uid,
    createdAt: new Date(creationTimestamp ?? 0).getTime(),
    live: !deletionTimestamp && !['Succeeded', 'Failed'].includes(pod.status?.phase ?? ''),
    warnings: annotations[MARKS.warnings],
  };
  if (!summary.live) return summary;
  const { [LABELS.collector]: collects, [LABELS.sidecar]: pipeline = '' } = labels;
  if (collects) return { ...summary, collector: { pipeline: collects, ...collectorState(pod) } };
  if (hasSidecar(pod)) return { ...summary, sidecar: { pipeline, revision: annotations[MARKS.revision] ?? '' } };
  if (isExempt(pod)) return summary;
  const named = annotations[`${PREFIX}pipeline`];
  return { ...summary, marks: { labels, annotations: named === undefined ? {} : { [`${PREFIX}pipeline`]: named } } };
}

function collectorState({ spec, status }: V1Pod): { address?: string; trouble?: string } {
  const [container] = status?.containerStatuses ?? [];
  if (container?.ready) return { address: spec?.hostNetwork ? undefined : status?.podIP };
  const unscheduled = status?.conditions?.find((each) => each.type === 'PodScheduled' && each.status === 'False');
  const state =
    container?.state?.terminated ?? container?.lastState?.terminated ?? container?.state?.waiting ?? unscheduled;
  if (!state || state.reason === 'ContainerCreating') return {};
  return { trouble: [state.reason, state.message?.trim().slice(-400)].filter(Boolean).join(': ') };
}

/** The pods of one pipeline. */
export interface Census {
  injected: number;
  missing: string[];
  outdated: string[];
  collectors: PodSummary[];
}

export interface Counted extends Candidate {
  revision?: string;
  census: Census;
}

/** Enters a pod in the census of the pipeline that it has, or should have. */
export function count(pod: PodSummary, pipelines: readonly Counted[]): void {
  const { sidecar, collector, marks } = pod;
  if (marks) choose(marks, pipelines).pipeline?.census.missing.push(pod.name);
  const own = sidecar ?? collector;
  const pipeline = own && pipelines.find(({ name }) => name === own.pipeline);
  if (!pipeline) return;
  if (collector) pipeline.census.collectors.push(pod);
  if (sidecar) pipeline.census.injected++;
  if (sidecar && sidecar.revision !== pipeline.revision) pipeline.census.outdated.push(pod.name);
}
