import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import avro from 'avsc';
import fc from 'fast-check';
import { AvroReader, encode, ProtocolError } from '../../../agent/rpc/avro.ts';
import { Budget } from '../../../agent/rpc/budget.ts';
import { MessageReader } from '../../../agent/rpc/framing.ts';
import { readEvents } from '../../../agent/rpc/incoming-events.ts';
import { GREETING, isOk, OWN_HEADERS, PROTOCOL, PROTOCOL_HASH } from '../../../agent/rpc/protocol.ts';
import { jsonLines } from '../../support/command.ts';
import { metric } from '../../support/context.ts';
import { rpcCollector } from '../../support/rpc.ts';

const flumeEvents = avro.Type.forSchema({ type: 'array', items: JSON.parse(PROTOCOL).types[1] });
const int32 = (...values) => Buffer.from(new Int32Array(values).buffer).swap32();
const framed = (serial, ...frames) =>
  Buffer.concat([int32(serial, frames.length), ...frames.flatMap((frame) => [int32(frame.length), frame])]);
const append = (body) => encode(0, 'append', 0, body);

async function greeted({ address }) {
  const [host, port] = address.split(':');
  const socket = connect(Number(port), host).on('error', () => {});
  const reader = new MessageReader(socket, 1000);
  socket.write(framed(0, GREETING));
  await reader.read();
  const read = async () => {
    const message = await reader.read();
    return message?.serial === -1 ? read() : message;
  };
  return { socket, read };
}

test("the protocol's hash is that of its text", () => {
  expect(PROTOCOL_HASH).toEqual(createHash('md5').update(PROTOCOL).digest());
});

test("any mix of our events and Flume's, as avsc encodes it, is read in order", () => {
  const item = fc.record({ kind: fc.constantFrom('ours', 'relayed', 'flume'), message: fc.string({ unit: 'binary' }) });
  const property = fc.property(fc.array(item), (items) => {
    const sent = items.map(({ kind, message }) => ({
      headers: { ...(kind !== 'flume' && { 'millrace.v': '1' }), ...(kind !== 'ours' && { via: kind }) },
      body: Buffer.from(kind === 'flume' ? message : JSON.stringify({ message })),
    }));
    const { lines, count } = readEvents(new AvroReader(flumeEvents.toBuffer(sent)), true);
    expect(count).toBe(items.length);
    expect(jsonLines(lines).map(({ message, labels }) => ({ kind: labels?.via ?? 'ours', message }))).toEqual(items);
  });
  fc.assert(property, { seed: 1 });
});

test('a body that claims to be ours and is no line of JSON is kept as a message', () => {
  const { lines } = readEvents(new AvroReader(encode(OWN_HEADERS, '{"a":1}\n{"b":2}')), false);
  expect(jsonLines(lines)).toMatchObject([{ message: '{"a":1}\n{"b":2}' }]);
});

test('stray bytes give events or a protocol error, and nothing else', () => {
  const property = fc.property(fc.uint8Array(), (bytes) => {
    try {
      const { lines, count } = readEvents(new AvroReader(Buffer.from(bytes)), true);
      return jsonLines(lines).length === count;
    } catch (error) {
      return error instanceof ProtocolError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('calls may be cut into frames anywhere, come back to back, and have serials past 65,535', async () => {
  const collector = await rpcCollector();
  const { socket, read } = await greeted(collector);
  const bytewise = [...append('one')].map((byte) => Buffer.of(byte));
  socket.write(Buffer.concat([framed(65_536, ...bytewise), framed(2 ** 31 - 1, append('two'))]));
  const replies = [await read(), await read()];
  expect(replies.map(({ serial, payload }) => [serial, isOk(payload)])).toEqual([
    [65_536, true],
    [2 ** 31 - 1, true],
  ]);
  expect(collector.stored.map(({ message }) => message)).toEqual(['one', 'two']);
});

test('a call that was sent behind one that failed is not taken', async () => {
  const collector = await rpcCollector();
  collector.beforeFlush = () => collector.flushes > 1 || Promise.reject(new Error('fenced'));
  const { socket, read } = await greeted(collector);
  socket.write(Buffer.concat([framed(1, append('one')), framed(2, append('two'))]));
  expect(isOk((await read()).payload)).toBe(false);
  expect([await read(), collector.stored]).toEqual([undefined, []]);
});

test('an unknown message gets an error', async () => {
  const { socket, read } = await greeted(await rpcCollector());
  socket.write(framed(1, encode(0, 'prepend')));
  const { payload } = await read();
  expect(() => isOk(payload)).toThrow('append and appendBatch');
});

test.each([
  ['HTTP', Buffer.from('GET / HTTP/1.1\r\n\r\n'), 'not Avro RPC'],
  ['a call over the size limit', int32(1, 1, 2 ** 30), 'is over 104857600 bytes'],
  ['too many events', framed(1, encode(0, 'appendBatch', 100_001)), 'over 100000 events'],
  ['half a call', framed(1, append('one')).subarray(0, 14), 'stalled'],
])('a connection that sends %s is closed, and counted', async (_, bytes, reason) => {
  const collector = await rpcCollector({ limits: { stallMs: 200, heartbeatMs: 20 } });
  const { socket, read } = await greeted(collector);
  socket.write(bytes);
  await Promise.allSettled([read(), once(socket, 'close')]);
  await collector.stop();
  expect(collector.context.logs.at(-1).msg).toContain(reason);
  expect(await metric(collector.context, 'millrace_rpc_refused_total')).toBe(1);
});

test('half-read messages that fill the budget do not wait for each other for ever', async () => {
  const [budget, a, b, granted] = [new Budget(10), {}, {}, []];
  await Promise.all([budget.reserve(a, 5), budget.reserve(b, 5)]);
  const second = budget.reserve(b, 5).then(() => granted.push('b'));
  await budget.reserve(a, 5).then(() => granted.push('a'));
  expect(granted).toEqual(['a']);
  budget.release(a);
  await second;
  expect(granted).toEqual(['a', 'b']);
});
