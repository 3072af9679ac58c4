import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { batchOf } from '../../agent/event/batch.ts';
import { RpcClient } from '../../agent/rpc/client.ts';
import { encode } from '../../agent/rpc/avro.ts';
import { isOk } from '../../agent/rpc/protocol.ts';
import { parseAddress } from '../../agent/runtime/address.ts';
import { testContext } from '../support/context.ts';
import { faultProxy } from '../support/fault-proxy.ts';
import { rpcCollector, rpcSidecar } from '../support/rpc.ts';
import { sampleEvent } from '../support/sample-event.ts';
import { scratch } from '../support/scratch.ts';
import { javaServer, START_TIMEOUT } from '../support/servers.ts';
import { until } from '../support/until.ts';

// One real Flume agent: its Avro source feeds its Avro sink, which leads through `onward` to each test's collector.
let flume, onward, collector;
beforeAll(async () => {
  flume = (await javaServer('address', 'flume')).trim();
  onward = await faultProxy('');
  onward.refuse();
  const [source, sink] = [flume, onward.address].map((address) => parseAddress(address));
  const FLUME_CONF = join(scratch(), 'flume.conf');
  const settings = {
    ...{ sources: 'in', channels: 'memory', sinks: 'out' },
    ...{ 'channels.memory.type': 'memory', 'channels.memory.capacity': 10_000, 'channels.memory.keep-alive': 1 },
    ...{ 'sources.in.type': 'avro', 'sources.in.bind': source.host, 'sources.in.port': source.port },
    ...{ 'sinks.out.type': 'avro', 'sinks.out.hostname': sink.host, 'sinks.out.port': sink.port },
    ...{ 'sources.in.channels': 'memory', 'sinks.out.channel': 'memory' },
  };
  writeFileSync(
    FLUME_CONF,
    Object.entries(settings)
      .map(([key, value]) => `a1.${key} = ${value}\n`)
      .join(''),
  );
  await javaServer('restart', 'flume', { env: { FLUME_CONF } });
}, START_TIMEOUT);
afterAll(() => javaServer('kill', 'flume'));

beforeEach(async () => (collector = await rpcCollector()));

function openTheWayOnward() {
  onward.target = collector.address;
  onward.resume();
}

test("a sidecar's events pass through Flume unchanged, in calls that fit its channel, past a failed flush", async () => {
  const sent = Array.from({ length: 500 }, (_, sequence) =>
    sampleEvent(sequence, { message: sequence === 7 ? 'x'.repeat(100_000) : `Größe ${sequence}\n\tat 日本` }),
  );
  collector.beforeFlush = () => collector.flushes > 1 || Promise.reject(new Error('fenced'));
  openTheWayOnward();
  const { send, context } = rpcSidecar(flume);
  await send(batchOf('', sent));
  expect(context.logs[0].msg).toContain('could not take 500 events');
  await until(() => collector.stored.length >= sent.length, { timeout: 90_000 });
  expect(collector.stored).toEqual(sent);
});

test("Flume takes our single calls, and its headers become an event's time and labels", async () => {
  openTheWayOnward();
  const client = await RpcClient.connect(testContext(), { address: parseAddress(flume), timeoutMs: 60_000 });
  const headers = encode(2, 'timestamp', '1767323045123', 'équipe', 'pay', 0);
  expect(isOk(await client.call([encode(0, 'append', headers, 'hello')]))).toBe(true);
  client.close();
  await until(() => collector.stored.length > 0, { timeout: 90_000 });
  expect(collector.stored).toMatchObject([
    { '@timestamp': '2026-01-02T03:04:05.123000000Z', message: 'hello', labels: { équipe: 'pay' } },
  ]);
});

test("Flume's own avro-client sends a file to a collector", async () => {
  const lines = Array.from({ length: 20 }, (_, number) => `line ${number % 10}`);
  const { host, port } = parseAddress(collector.address);
  const client = ['org.apache.flume.client.avro.AvroCLIClient', '-H', host, '-p', String(port)];
  await javaServer('flume-tool', ...client, { input: `${lines.join('\n')}\n` });
  expect(collector.stored.map(({ message }) => message)).toEqual(lines);
  expect(new Set(collector.stored.map(({ event }) => event.id)).size).toBe(lines.length);
});
