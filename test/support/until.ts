import { setTimeout as sleep } from 'node:timers/promises';

/** Calls `probe` until it neither throws nor returns false or undefined, and gives its result. */
export async function until(probe, { timeout = 30_000, interval = 25 } = {}) {
  const deadline = Date.now() + timeout;
  for (;;) {
    let failure = new Error(`Still not true after ${timeout} ms: ${probe}`);
    try {
      const result = await probe();
      if (result !== false && result !== undefined) return result;
    } catch (error) {
      failure = error;
    }
    if (Date.now() > deadline) throw failure;
    await sleep(interval);
  }
}
