import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../runtime/context.ts';
import { reasonOf } from '../runtime/errors.ts';
import type { Health } from '../runtime/health.ts';
import { backoff } from '../runtime/retry.ts';

const STAGE = 'kafka';
/** A leader that moves, or a topic being made, costs a few tries and is no news. */
const QUIET_FAILURES = 3;

const stuckCounts = new WeakMap<Health, number>();

/**
 * Like `retry`, for the many loops that use Kafka side by side: together they are one stage, which waits from when the
 * first is stuck until the last has got through. It throws only once `signal` has fired.
 */
export async function persist<T>(context: Context, signal: AbortSignal, attempt: () => Promise<T>): Promise<T> {
  const { health, metrics } = context;
  const addStuck = (change: number): number => {
    const count = (stuckCounts.get(health) ?? 0) + change;
    stuckCounts.set(health, count);
    return count;
  };
  let failures = 0;
  try {
    for (;;) {
      signal.throwIfAborted();
      try {
        const result = await attempt();
        if (addStuck(0) === (failures > QUIET_FAILURES ? 1 : 0)) health.recover(STAGE);
        return result;
      } catch (error) {
        signal.throwIfAborted();
        if (failures === QUIET_FAILURES) addStuck(1);
        if (failures >= QUIET_FAILURES) health.fail(STAGE, reasonOf(error));
        metrics
          .counter('millrace_retries_total', 'Attempts that failed and were made again.', ['stage'])
          .inc({ stage: STAGE });
        await sleep(backoff(failures++), undefined, { signal });
      }
    }
  } finally {
    if (failures > QUIET_FAILURES) addStuck(-1);
  }
}
