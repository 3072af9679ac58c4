import { applyAdditions } from '../../../operator/inject/additions.ts';
import { inject } from '../../../operator/inject/inject.ts';
import { know } from '../../../operator/pipeline/known.ts';
import { DEFAULT_AGENT } from '../../../operator/settings.ts';

export const kafka = { brokers: ['kafka:9092'], topic: 'logs' };
export const from = (name, key) => ({ secretKeyRef: { name, key } });
export const filesSource = (...paths) => ({ kafka, sources: [{ name: 'files', files: { paths } }] });

export function known(spec = { kafka }, metadata = {}, status = undefined) {
  return know({ metadata: { name: 'shop', namespace: 'ns', uid: 'u', ...metadata }, spec, status });
}

export function pod(annotations = {}, spec = {}, labels = undefined) {
  const own = Object.entries({ pipeline: 'shop', ...annotations }).filter(([, value]) => value !== undefined);
  const metadata = {
    labels,
    annotations: Object.fromEntries(own.map(([key, value]) => [`millrace.dev/${key}`, value])),
  };
  return { metadata, spec: { containers: [{ name: 'app' }], ...spec } };
}

/** The pod after injection, with the parts that tests ask about. */
export function injected(original, { spec, agent, ...surroundings } = {}) {
  const around = { namespace: 'ns', level: 'privileged', pipelines: [known(spec)], ...surroundings };
  const { additions, warnings } = inject(original, { ...around, agent: { ...DEFAULT_AGENT, ...agent } });
  const result = structuredClone(original);
  applyAdditions(result, additions.list);
  const sidecar = result.spec.initContainers?.find(({ name }) => name === 'millrace');
  const env = Object.fromEntries(sidecar?.env?.map(({ name, value }) => [name, value]) ?? []);
  const settings = JSON.parse(env.MILLRACE_POD_SETTINGS ?? '{}');
  const volume = (name) => result.spec.volumes.find((each) => each.name === name);
  return { pod: result, additions: additions.list, warnings, sidecar, env, settings, volume };
}
