import { setTimeout } from 'node:timers/promises';

/** Doubles from a quarter of a second to ten, with jitter so that replicas and watches spread out. */
export function backOff(failures: number): number {
  return Math.min(250 * 2 ** failures, 10_000) * (0.75 + Math.random() / 4);
}

/** Waits, and ends early and quietly when `signal` aborts. */
export async function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  await setTimeout(milliseconds, undefined, { signal }).catch(() => undefined);
}
