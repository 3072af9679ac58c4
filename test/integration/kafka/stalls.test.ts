import { FencedError } from '../../../agent/sinks/sink.ts';
import { metric } from '../../support/context.ts';
import { FETCH, isRequest, kafkaProxy, OFFSET_COMMIT } from '../../support/kafka-proxy.ts';
import {
  collect,
  committedOffsets,
  connected,
  createTopic,
  events,
  kafkaConfig,
  memorySink,
  plainClient,
  send,
  warnings,
  withAdmin,
} from '../../support/kafka.ts';
import { useServers } from '../../support/servers.ts';
import { until } from '../../support/until.ts';

const servers = useServers('kafka');

async function proxied(options) {
  const direct = await createTopic(kafkaConfig(servers.kafka, options));
  const proxy = await kafkaProxy(servers.kafka);
  await send(direct, { a: events(10) });
  return { direct, proxy, config: { ...direct, brokers: [proxy.brokers] }, sink: memorySink() };
}

const membersOf = async (config, groupId) =>
  (await withAdmin(config, (admin) => admin.describeGroups([groupId]))).groups[0].members.length;

test("kafkajs's consumer loses its place while a sink is slow, and is gone for good after a TypeError", async () => {
  const { direct: config } = await proxied();
  const groupId = config.groupPrefix;
  await connected(plainClient(config).consumer({ groupId, sessionTimeout: 6000 }), async (consumer) => {
    const crashed = new Promise((resolve) => consumer.on(consumer.events.CRASH, resolve));
    await consumer.subscribe({ topic: config.topic, fromBeginning: true });
    const eachBatch = async () => {
      await until(async () => (await membersOf(config, groupId)) === 0, { interval: 500 });
      throw new TypeError('a bug');
    };
    await consumer.run({ eachBatch });
    expect((await crashed).payload).toMatchObject({
      restart: false,
      error: { message: expect.stringContaining('a bug') },
    });
  });
});

test('with Kafka down a collector waits, says why once for all its sinks, and then goes on', async () => {
  const { direct, proxy, config, sink } = await proxied();
  const other = memorySink();
  const collector = collect(config, { sink, other });
  await until(() => sink.stored.length === 10 && other.stored.length === 10);
  proxy.refuse();
  await send(direct, { a: events(10, {}, 10) });
  await until(
    async () =>
      collector.context.health.problems.has('kafka') &&
      (await metric(collector.context, 'millrace_retries_total')) > 10,
  );
  proxy.resume();
  await until(
    () => sink.stored.length >= 20 && other.stored.length >= 20 && collector.context.health.problems.size === 0,
  );
  await collector.stop();
  expect(sink.stored.slice(-10)).toEqual(events(10, {}, 10));
  expect(warnings(collector.context).filter((text) => text.startsWith('kafka is waiting'))).toHaveLength(1);
});

test('a collector that never reached Kafka stops at once when asked', async () => {
  const { proxy, config, sink } = await proxied({ requestTimeout: '30m' });
  const asked = new Promise((resolve) => (proxy.onRequest = () => (resolve(), 'swallow')));
  const collector = collect(config, { sink });
  await asked;
  await collector.stop();
  expect(sink.opened).toEqual([]);
});

test('a fetch or a commit that is never answered is made again on a new connection', async () => {
  const { direct, proxy, config, sink } = await proxied({ requestTimeout: '2s' });
  const unanswered = new Set([FETCH, OFFSET_COMMIT]);
  proxy.onRequest = (chunk) =>
    [...unanswered].some((api) => isRequest(chunk, api) && unanswered.delete(api)) ? 'swallow' : undefined;
  await collect(config, { sink }, { once: true }).ended;
  expect(unanswered.size).toBe(0);
  expect(sink.stored.slice(0, 10)).toEqual(events(10));
  expect(await committedOffsets(direct, 'sink')).toEqual([10]);
});

test('a batch that is damaged on the way is fetched again, and never reaches the sink', async () => {
  const { proxy, config, sink } = await proxied();
  proxy.onReply = (chunk) => {
    if (!chunk.includes('"a 5"')) return;
    chunk.write('"b 5"', chunk.indexOf('"a 5"'));
    proxy.onReply = undefined;
  };
  const { context, ended } = collect(config, { sink }, { once: true });
  await ended;
  expect(sink.stored).toEqual(events(10));
  expect(warnings(context)).toEqual([expect.stringContaining('fails its checksum')]);
});

test('a reply that is no Kafka message costs a connection, and not the process', async () => {
  const { proxy, config, sink } = await proxied();
  proxy.onReply = (chunk) => {
    chunk.fill(0xff);
    proxy.onReply = undefined;
  };
  await collect(config, { sink }, { once: true }).ended;
  expect(sink.stored).toEqual(events(10));
});

test('a fetch that is under way when a writer is fenced does not skip what that writer had not flushed', async () => {
  const { direct, proxy, config, sink } = await proxied({ requestTimeout: '3s' });
  let fenced = false;
  proxy.onRequest = (chunk) => (sink.written > 0 && !fenced && isRequest(chunk, FETCH) ? 'swallow' : undefined);
  sink.before = async (call) => {
    if (call !== 'flush' || fenced || sink.written === 0) return;
    await send(direct, { a: events(10, {}, 10) });
    fenced = true;
    throw new FencedError('another writer took over');
  };
  const collector = collect(config, { sink });
  await until(() => sink.stored.at(-1)?.message === 'a 19');
  await collector.stop();
  expect(sink.stored).toEqual(events(20));
});

test('a collector that was cut off past its session joins again', async () => {
  const { direct, proxy, config, sink } = await proxied({ sessionTimeout: '6s' });
  const collector = collect(config, { sink });
  await until(async () => (await committedOffsets(direct, 'sink'))[0] === 10);
  proxy.refuse();
  await until(async () => (await membersOf(direct, `${config.groupPrefix}.sink`)) === 0, { interval: 500 });
  proxy.resume();
  await until(() => sink.opened.length === 2);
  await send(direct, { a: events(1, {}, 10) });
  await until(() => sink.stored.length > 10);
  await collector.stop();
  expect(sink.stored).toEqual(events(11));
  expect(warnings(collector.context)).toContain('sink sink lost its place in its group; rejoining');
});
