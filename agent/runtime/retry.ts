import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from './context.ts';
import { reasonOf } from './errors.ts';

const FIRST_DELAY_MS = 100;
const LONGEST_DELAY_MS = 5000;

/** The wait after so many failures in a row: it doubles, and is spread so that sidecars do not return in step. */
export function backoff(failures: number): number {
  return Math.min(LONGEST_DELAY_MS, FIRST_DELAY_MS * 2 ** failures) * (0.5 + Math.random() / 2);
}

/**
 * Tries until `attempt` succeeds, for as long as it takes, and reports the wait as a problem of `stage`.
 * It throws only what `isFinal` accepts, or when the context's signal fires.
 */
export async function retry<T>(
  context: Context,
  stage: string,
  attempt: () => Promise<T>,
  isFinal: (error: unknown) => boolean = () => false,
): Promise<T> {
  const { health, metrics, signal } = context;
  for (let failures = 0; ; failures++) {
    signal.throwIfAborted();
    try {
      const result = await attempt();
      health.recover(stage);
      return result;
    } catch (error) {
      if (signal.aborted || isFinal(error)) throw error;
      health.fail(stage, reasonOf(error));
      metrics.counter('millrace_retries_total', 'Attempts that failed and were made again.', ['stage']).inc({ stage });
      await sleep(backoff(failures), undefined, { signal });
    }
  }
}
