// What each role may know of a pipeline. A role's Secrets follow from its part of the spec.
import type { LogPipeline, PipelineSpec } from '../../crds/schema/log-pipeline.ts';
import type { Resources, Selector } from '../../crds/schema/workload.ts';
import { secretKeys, type SecretKey } from './secret-references.ts';

/** What a pipeline asks of a pod at admission. Everything else reaches running sidecars through their ConfigMap. */
export type SidecarPlan = {
  version: 1;
  selector?: Selector;
  readsContainers: boolean;
  paths: string[];
  secrets: SecretKey[];
  /** Sends straight to the collector. */
  linked: boolean;
  resources?: Resources;
};

export function sidecarSpec({ sources, processors, kafka }: PipelineSpec): PipelineSpec {
  return { sources, processors, kafka, collector: { replicas: 1, processors: [] }, sinks: [] };
}

/** Leaves out how the Deployment is run, so that scaling it reloads no collector. */
export function collectorSpec(spec: PipelineSpec): PipelineSpec {
  const collector = { replicas: 1, processors: spec.collector.processors };
  return { ...spec, selector: undefined, sidecar: undefined, sources: [], processors: [], collector };
}

export function sidecarPlan({ spec }: LogPipeline): SidecarPlan {
  return {
    version: 1,
    ...(spec.selector && { selector: spec.selector }),
    readsContainers: spec.sources.some(({ containers }) => containers),
    paths: spec.sources.flatMap(({ files }) => files?.paths ?? []),
    secrets: secretKeys(sidecarSpec(spec)),
    linked: !spec.kafka,
    ...(spec.sidecar?.resources && { resources: spec.sidecar.resources }),
  };
}
