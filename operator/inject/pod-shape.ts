import type { V1Pod } from '@kubernetes/client-node';
import { z } from 'zod';

const strings = z.record(z.string(), z.string('write text, in quotes')).nullish();
const named = z.object({ name: z.string() });
const container = named.extend({
  command: z.array(z.string()).optional(),
  workingDir: z.string().optional(),
  ports: z.array(z.object({})).nullish(),
  volumeMounts: z.array(named.extend({ mountPath: z.string() })).nullish(),
});

const shape = z.object({
  metadata: z.object({ labels: strings, annotations: strings }).nullish(),
  spec: z.object({
    containers: z.array(container),
    initContainers: z.array(container).nullish(),
    volumes: z.array(named).nullish(),
    imagePullSecrets: z.array(z.object({})).nullish(),
  }),
});

/** Says what keeps a value from being read as a pod. Only the fields that injection walks through are checked. */
export function shapeFault(pod: V1Pod): string | undefined {
  const issue = shape.safeParse(pod).error?.issues[0];
  return issue && `${z.core.toDotPath(issue.path)}: ${issue.message}`;
}
