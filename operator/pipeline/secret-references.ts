import { toJsonSchema, type JsonSchema } from '../../crds/json-schema.ts';
import { spec, type PipelineSpec } from '../../crds/schema/log-pipeline.ts';
import type { SecretRef } from '../../crds/schema/secret.ts';
import type { Fault } from '../../crds/validate.ts';

interface Reference {
  path: Fault['path'];
  secret: SecretRef;
}

export type SecretKey = NonNullable<SecretRef['secretKeyRef']>;

const SCHEMA = toJsonSchema(spec);

/** Every secret in a spec. The schema is the guide, so a new option needs no code here, and a label is no secret. */
export function secretReferences(value: PipelineSpec): Reference[] {
  return search(value, SCHEMA, ['spec']);
}

/** The keys of Secrets that a spec names, each once and in a fixed order. */
export function secretKeys(value: PipelineSpec): SecretKey[] {
  const keys = secretReferences(value).flatMap(({ secret }) => secret.secretKeyRef ?? []);
  const byPath = new Map(keys.map(({ name, key }) => [`${name}/${key}`, { name, key }]));
  return [...byPath].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, key]) => key);
}

function search(value: unknown, schema: JsonSchema | boolean | undefined, path: Fault['path']): Reference[] {
  if (typeof value !== 'object' || value === null || typeof schema !== 'object') return [];
  if (schema.exactlyOne?.includes('secretKeyRef')) return [{ path, secret: value }];
  if (schema.anyOf) return schema.anyOf.flatMap((choice) => search(value, choice, path));
  if (Array.isArray(value)) return value.flatMap((item, index) => search(item, schema.items, [...path, index]));
  return Object.entries(value).flatMap(([key, item]) =>
    search(item, schema.properties?.[key] ?? schema.additionalProperties, [...path, key]),
  );
}
