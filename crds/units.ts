const MILLISECONDS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const BYTES = { Ki: 2 ** 10, Mi: 2 ** 20, Gi: 2 ** 30 };

export const DURATION = /^[0-9]{1,9}(ms|s|m|h|d)$/;
export const SIZE = /^[0-9]{1,9}(Ki|Mi|Gi)$/;

/** Converts a validated duration, such as `250ms` or `7d`. */
export function milliseconds(duration: string): number {
  return parseInt(duration, 10) * MILLISECONDS[duration.replace(/^\d+/, '') as keyof typeof MILLISECONDS];
}

/** Converts a validated size, such as `64Ki`. */
export function bytes(size: string): number {
  return parseInt(size, 10) * BYTES[size.slice(-2) as keyof typeof BYTES];
}
