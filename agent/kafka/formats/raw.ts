import type { Json, RecordContent } from './format.ts';
import { fromHeaders, toHeaders } from './headers.ts';

export function encode(event: Json): RecordContent {
  const { message, headers } = toHeaders(event);
  return { value: Buffer.from(message), headers };
}

export function decode({ value, headers }: RecordContent): Json {
  return fromHeaders(value.toString(), headers);
}
