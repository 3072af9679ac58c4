import { createContext } from '../../agent/runtime/context.ts';

/** A context for one stage under test. `logs` collects what it logs, and `abort()` ends its retries. */
export function testContext(options = {}) {
  const logs = [];
  const controller = new AbortController();
  const context = createContext({
    pipeline: { name: 'test', namespace: 'default' },
    signal: controller.signal,
    logTo: { write: (line) => logs.push(JSON.parse(line)) },
    ...options,
  });
  return { ...context, logs, abort: () => controller.abort() };
}

/** The sum of a metric over its labels. */
export async function metric(context, name) {
  const { values } = await context.metrics.registry.getSingleMetric(name).get();
  return values.reduce((sum, { value }) => sum + value, 0);
}
