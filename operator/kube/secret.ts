import type { V1Secret } from '@kubernetes/client-node';

export type Entries = Record<string, string>;

export function entriesOf({ data = {} }: V1Secret): Entries {
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, Buffer.from(value, 'base64').toString()]));
}

/** In a fixed order, so that equal entries make an equal manifest. */
export function dataOf(entries: Entries): Entries {
  const sorted = Object.entries(entries).sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(sorted.map(([key, value]) => [key, Buffer.from(value).toString('base64')]));
}
