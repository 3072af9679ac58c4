import { createHash } from 'node:crypto';

/** 16 hex digits that stand for `parts`. Stored ids are made of these, so the recipe can never change. */
export function shortHash(...parts: (string | number)[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 16);
}
