import type { LogPipeline } from '../../crds/schema/log-pipeline.ts';
import { validatePipeline, type Fault } from '../../crds/validate.ts';
import { LINK_SECRET } from '../names.ts';
import { pathFault } from './file-paths.ts';
import { secretReferences } from './secret-references.ts';

export type Verdict = { pipeline: LogPipeline } | { faults: Fault[] };

/** Validates a pipeline, and refuses what is fine on a laptop but would reach too far in a cluster. */
export function validateForCluster(value: unknown): Verdict {
  const verdict = validatePipeline(value);
  if ('faults' in verdict) return verdict;
  const faults = [...secretFaults(verdict.pipeline), ...pathFaults(verdict.pipeline)];
  return faults.length > 0 ? { faults } : verdict;
}

function secretFaults({ spec }: LogPipeline): Fault[] {
  return secretReferences(spec).flatMap(({ path, secret: { secretKeyRef } }) => {
    if (!secretKeyRef) return [{ path, message: 'in a cluster, use secretKeyRef: {name: ..., key: ...}' }];
    if (secretKeyRef.name !== LINK_SECRET) return [];
    return [{ path, message: `${LINK_SECRET} is the operator's; name a Secret of your own` }];
  });
}

function pathFaults({ spec }: LogPipeline): Fault[] {
  return spec.sources.flatMap(({ files }, source) =>
    (files?.paths ?? []).flatMap((pattern, index) => {
      const message = pathFault(pattern);
      return message ? [{ path: ['spec', 'sources', source, 'files', 'paths', index], message }] : [];
    }),
  );
}
