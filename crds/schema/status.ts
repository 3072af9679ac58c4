import { z } from 'zod';

const condition = z.object({
  type: z.string().describe('Ready, Configured, Collecting or Injected.'),
  status: z.enum(['True', 'False', 'Unknown']).describe('Whether it holds.'),
  reason: z.string().describe('Why, in one word.'),
  message: z.string().describe('Why, and what to do.'),
  observedGeneration: z.int().describe('The generation that it is about.'),
  lastTransitionTime: z.string().meta({ format: 'date-time', description: 'When its status last changed.' }),
});

const podNames = z.array(z.string());

export const status = z
  .object({
    observedGeneration: z.int().describe('The generation that the operator saw last.'),
    conditions: z
      .array(condition)
      .meta({ 'x-kubernetes-list-type': 'map', 'x-kubernetes-list-map-keys': ['type'] })
      .describe('The state of each part.'),
    pods: z
      .object({
        injected: z.int().describe('Pods that have the sidecar.'),
        missing: z.int().describe('Pods that should have it and do not.'),
        outdated: z.int().describe('Pods that must be made anew to get the current sidecar.'),
        missingNames: podNames.describe('The first pods that have no sidecar.'),
        outdatedNames: podNames.describe('The first pods whose sidecar is outdated.'),
      })
      .partial()
      .describe("The pipeline's pods, apart from those that have finished."),
    collector: z
      .object({
        replicas: z.int().describe('Collector pods that exist.'),
        readyReplicas: z.int().describe('Collector pods that are ready.'),
        selector: z.string().describe('Selects the collector pods, for an autoscaler.'),
      })
      .partial()
      .describe('The collector Deployment.'),
    sidecar: z.looseObject({}).describe('What the last valid spec asks of a pod. New pods get it after a bad edit.'),
  })
  .partial()
  .describe('What the operator observes.');

export type PipelineStatus = z.infer<typeof status>;
export type Condition = z.infer<typeof condition>;
