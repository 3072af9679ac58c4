import { batchOf } from '../../../agent/event/batch.ts';
import { metric } from '../../support/context.ts';
import { faultProxy } from '../../support/fault-proxy.ts';
import { rpcCollector, rpcSidecar } from '../../support/rpc.ts';
import { sampleEvent } from '../../support/sample-event.ts';
import { until } from '../../support/until.ts';

const events = (count, options, first = 0) =>
  Array.from({ length: count }, (_, at) => sampleEvent(first + at, options));
const batch = (...args) => batchOf('', events(...args));
const sequences = (list) => list.map(({ event }) => event.sequence);

/** Keeps the collector's flushes waiting until the result is called. */
function hold(collector) {
  const { promise, resolve, reject } = Promise.withResolvers();
  collector.beforeFlush = () => promise;
  collector.context.signal.addEventListener('abort', reject);
  promise.catch(() => {});
  return resolve;
}

test('events cross whole and in order, also end markers and one that is larger than a call', async () => {
  const collector = await rpcCollector();
  const sent = [
    ...events(6000, { message: 'Größe\n\tat 日本' }),
    sampleEvent(6000, { message: 'x'.repeat(3 * 2 ** 20) }),
    sampleEvent(6001, { millrace: { end: true } }),
  ];
  await rpcSidecar(collector.address).send(batchOf('a', sent));
  expect(JSON.stringify(collector.stored) === JSON.stringify(sent)).toBe(true);
});

test("sinks are told which batch is a connection's first", async () => {
  const collector = await rpcCollector();
  const sidecar = rpcSidecar(collector.address);
  await sidecar.send(batch(1));
  await sidecar.send(batch(1, {}, 1));
  await rpcSidecar(collector.address).send(batch(1, {}, 2));
  expect(collector.opened).toEqual([true, false, true]);
});

test('a call is confirmed only after the flush, and calls that wait share the next one', async () => {
  const collector = await rpcCollector({ limits: { heartbeatMs: 10 } });
  const release = hold(collector);
  let confirmed = 0;
  const send = (stream) => {
    const sidecar = rpcSidecar(collector.address);
    return { ...sidecar, sent: sidecar.send(batch(2, { stream })).then(() => confirmed++) };
  };
  const first = send('a');
  await until(() => collector.flushes === 1);
  const others = ['b', 'c', 'd'].map(send);
  collector.context.health.fail('sink archive', 'safe mode');
  await until(() => others.every(({ problem }) => problem()));
  expect(confirmed).toBe(0);
  release();
  await Promise.all([first, ...others].map(({ sent }) => sent));
  expect([collector.flushes, collector.stored.length]).toEqual([2, 8]);
});

test('a sidecar stays with a collector that waits for its sinks, and says why once', async () => {
  const collector = await rpcCollector({ limits: { heartbeatMs: 10 } });
  const release = hold(collector);
  const proxy = await faultProxy(collector.address);
  let beats = 0;
  proxy.onReply = () => void beats++;
  collector.context.health.fail('sink archive', 'safe mode');
  const { send, context } = rpcSidecar(proxy.address, { timeoutMs: 1500 });
  const sent = send(batch(1));
  await until(() => beats > 170);
  release();
  await sent;
  expect(collector.stored).toHaveLength(1);
  expect(context.logs.map(({ msg }) => msg)).toEqual([
    `collector is waiting: ${proxy.address}: sink archive is waiting: safe mode`,
    'collector works again',
  ]);
});

test('a sidecar leaves a collector that has gone silent', async () => {
  const [frozen, other] = [await rpcCollector(), await rpcCollector()];
  const proxy = await faultProxy(frozen.address);
  const { send, context } = rpcSidecar(proxy.address, { timeoutMs: 500 });
  await send(batch(1));
  hold(frozen);
  proxy.target = other.address;
  await send(batch(1, {}, 1));
  expect(sequences(other.stored)).toContain(1);
  expect(context.logs[0].msg).toContain('no answer for 0.5 s');
});

test('no event overtakes an earlier one, through failed flushes and lost replies', async () => {
  const collector = await rpcCollector();
  const proxy = await faultProxy(collector.address);
  collector.beforeFlush = () => {
    if (collector.flushes === 1) throw new Error('fenced');
    if (collector.flushes === 3) proxy.cut();
  };
  const message = 'x'.repeat(100_000);
  await rpcSidecar(proxy.address).send(batch(70, { message }));
  let mark = -1;
  const kept = sequences(collector.stored).filter((sequence) => sequence > mark && ((mark = sequence), true));
  expect(kept).toEqual(sequences(events(70)));
  expect(collector.stored.length).toBeGreaterThan(70);
});

test('with no collector, a sidecar holds its source back, and delivers when one is there', async () => {
  const collector = await rpcCollector();
  const proxy = await faultProxy(collector.address);
  proxy.refuse();
  const { channel, context } = rpcSidecar(proxy.address);
  let taken = 0;
  const putting = (async () => {
    for (; taken < 10; taken++) await channel.put([batch(1, { message: 'x'.repeat(1e6) }, taken)]);
    await channel.flush();
  })();
  await until(async () => (await metric(context, 'millrace_retries_total')) >= 2);
  expect(taken).toBe(4);
  proxy.resume();
  await putting;
  expect(sequences(collector.stored)).toEqual(sequences(events(10)));
  expect(context.logs).toHaveLength(2);
});

test('a collector that is told to stop first confirms the calls that it has', async () => {
  const collector = await rpcCollector();
  await rpcSidecar(collector.address).send(batch(1));
  const release = hold(collector);
  const { send, context } = rpcSidecar(collector.address);
  const sent = send(batch(1, { stream: 'b' }));
  await until(() => collector.flushes === 2);
  const stopped = collector.stop();
  setImmediate(release);
  await Promise.all([sent, stopped]);
  expect([collector.stored.length, context.logs]).toEqual([2, []]);
});

test('a flush that runs out of time fails', async () => {
  const collector = await rpcCollector();
  hold(collector);
  const { send, context } = rpcSidecar(collector.address);
  const sent = send(batch(1));
  await until(() => collector.flushes === 1);
  context.abort();
  await expect(sent).rejects.toThrow('no more time');
});

test('calls beyond the memory limit wait their turn, and hear why', async () => {
  const collector = await rpcCollector({ limits: { heldBytes: 1000, heartbeatMs: 10 } });
  const release = hold(collector);
  collector.context.health.fail('sink archive', 'safe mode');
  const sent = [];
  for (const stream of ['a', 'b', 'c']) {
    const { send, problem } = rpcSidecar(collector.address);
    sent.push(send(batch(10, { stream })));
    expect(await until(problem)).toContain('safe mode');
  }
  release();
  await Promise.all(sent);
  expect([collector.flushes, collector.stored.length]).toEqual([3, 30]);
});

test('a connection beyond the limit is refused until another ends', async () => {
  const collector = await rpcCollector({ limits: { connections: 1 } });
  const [first, second] = [rpcSidecar(collector.address), rpcSidecar(collector.address)];
  await first.send(batch(1));
  const sent = second.send(batch(1, { stream: 'b' }));
  await until(second.problem);
  expect(collector.context.logs.at(-1).msg).toContain('add collectors');
  await first.channel.close();
  await sent;
  expect(collector.stored).toHaveLength(2);
});
