import { z } from 'zod';
import { processor } from './processor.ts';
import { uniqueNames } from './values.ts';

export const selector = z
  .strictObject({
    matchLabels: z.record(z.string(), z.string()).optional().describe('Labels that a pod must have.'),
  })
  .describe('Pods that get a sidecar without an annotation.');

export const collector = z
  .strictObject({
    replicas: z.int().min(0).default(1).describe('How many collectors run.'),
    processors: z.array(processor).superRefine(uniqueNames).default([]).describe('Run in the collector, in order.'),
  })
  .describe('The Deployment that writes to the sinks.');
