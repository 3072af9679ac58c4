import { readFileSync } from 'node:fs';
import type { LogPipeline } from '../../crds/schema/log-pipeline.ts';
import { shortHash } from '../event/short-hash.ts';
import { codeOf, reasonOf } from './errors.ts';
import type { Secrets } from './secrets.ts';

export interface MountedConfig {
  readonly pipeline: LogPipeline;
  /** Changes when the file does, or a Secret that it names. */
  readonly revision: string;
}

/** Reads the validated JSON that the operator mounts. Throws unless it, and each Secret that it names, can be read. */
export function readMountedConfig(file: string, secrets: Secrets): MountedConfig {
  let text: string;
  let pipeline: Partial<LogPipeline> | null;
  try {
    text = readFileSync(file, 'utf8');
    pipeline = JSON.parse(text) as typeof pipeline;
  } catch (error) {
    const reason = codeOf(error) === 'ENOENT' ? 'it is missing; does the LogPipeline exist?' : reasonOf(error);
    throw new Error(`cannot use ${file}: ${reason}`, { cause: error });
  }
  if (pipeline?.apiVersion !== 'millrace.dev/v1alpha1' || !pipeline.metadata || !pipeline.spec?.sources) {
    throw new Error(`cannot use ${file}: it is not a LogPipeline with its defaults filled in`);
  }
  const { kafka, sinks } = pipeline.spec;
  return { pipeline: pipeline as LogPipeline, revision: shortHash(text, ...secrets.readAll([kafka, sinks])) };
}
