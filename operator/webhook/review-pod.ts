import { setTimeout as sleep } from 'node:timers/promises';
import type { V1Pod } from '@kubernetes/client-node';
import { toJsonPatch } from '../inject/additions.ts';
import { choose, isExempt, namedPipeline } from '../inject/choose.ts';
import { inject } from '../inject/inject.ts';
import { shapeFault } from '../inject/pod-shape.ts';
import { MARKS } from '../names.ts';
import type { KnownPipeline } from '../pipeline/known.ts';
import type { AgentSettings, SecurityLevel } from '../settings.ts';
import { BadRequest, type Reviewer } from './review.ts';

const MAX_WARNINGS = 10;
const WAIT = { forWatch: 1000, forConfig: 3000, step: 20 };

/** What the watches know. Admission reads nothing else, and never calls the API server. */
export interface ClusterView {
  pipelinesIn(namespace: string): KnownPipeline[];
  levelOf(namespace: string): SecurityLevel | undefined;
  /** Whether the webhook is asked about the namespace's unannotated pods, which happens before a selector is stored. */
  isCovered(namespace: string): boolean;
}

/** Never refuses a pod. */
export function podReviewer(view: ClusterView, agent: AgentSettings): Reviewer {
  return async ({ object, namespace, operation = 'CREATE' }) => {
    const pod = object as V1Pod;
    const fault = shapeFault(pod);
    if (fault) throw new BadRequest(400, `the object is not a pod: ${fault}`);
    if (operation !== 'CREATE' || isExempt(pod)) return { allowed: true };
    const began = performance.now();
    while (performance.now() - began < patienceFor(pod, namespace, view)) await sleep(WAIT.step);

    const level = view.levelOf(namespace) ?? 'restricted';
    const { additions, ...result } = inject(pod, { namespace, level, agent, pipelines: view.pipelinesIn(namespace) });
    const warnings = result.warnings.slice(0, MAX_WARNINGS).map(printable);
    // The pod has no UID yet, and may never exist. The leader makes these into Events once it does.
    if (warnings.length > 0) additions.set(['metadata', 'annotations'], MARKS.warnings, warnings.join('\n'));
    const patch = Buffer.from(JSON.stringify(toJsonPatch(additions.list))).toString('base64');
    return { allowed: true, warnings, ...(additions.list.length > 0 && { patchType: 'JSONPatch', patch }) };
  };
}

/**
 * One `kubectl apply` often makes a namespace, a pipeline and its pods within milliseconds. A pod that overtook the
 * watch would get no sidecar, and one that overtook its ConfigMap would wait a minute for the kubelet to look again.
 */
function patienceFor({ metadata }: V1Pod, namespace: string, view: ClusterView): number {
  const pipelines = view.pipelinesIn(namespace);
  const { pipeline } = choose(metadata ?? {}, pipelines);
  if (!pipeline) {
    const awaitsSelector = view.isCovered(namespace) && !pipelines.some(({ plan }) => plan?.selector);
    return awaitsSelector || namedPipeline(metadata ?? {}) !== undefined ? WAIT.forWatch : 0;
  }
  if (!pipeline.status && Date.now() - pipeline.createdAt < 10_000) return WAIT.forConfig;
  return view.levelOf(namespace) ? 0 : WAIT.forWatch;
}

/** Warnings quote annotations and go to terminals. The API server drops one that has a control character. */
function printable(warning: string): string {
  return warning.slice(0, 256).replace(/\p{C}/gu, '?');
}
