import fc from 'fast-check';
import { loadFormat } from '../../../agent/kafka/formats/format.ts';
import { sampleEvent } from '../../support/sample-event.ts';

const runs = { seed: 5, numRuns: 150 };
const plain = (value) => JSON.parse(JSON.stringify(value));
const record = (value, headers = []) => ({ value: Buffer.from(value), headers });
const text = fc.string({ unit: 'grapheme' });
const name = fc.oneof(text, fc.constantFrom('timestamp', 'millrace', 'stream', 'event.id', 'message', '__proto__'));

describe.each(['raw', 'flume'])('%s', (format) => {
  test('gives back the same event, whatever its labels and added fields', async () => {
    const { encode, decode } = await loadFormat(format);
    const labels = fc.option(fc.array(fc.tuple(name, text), { minLength: 1 }).map(Object.fromEntries), {
      nil: undefined,
    });
    const added = fc.record(
      { http: fc.jsonValue({ maxDepth: 2 }), host: fc.jsonValue({ maxDepth: 1 }) },
      { requiredKeys: [] },
    );
    const millrace = fc.constantFrom({}, { end: true }, { part: { index: 0, last: false } });
    const property = fc.property(fc.record({ labels, message: text, millrace }), added, (options, fields) => {
      const event = { ...sampleEvent(7, options), ...fields };
      expect(plain(decode(encode(plain(event))))).toEqual(plain(event));
    });
    fc.assert(property, runs);
  });

  test('gives back the very bytes that a source wrote, so that sinks need not parse them', async () => {
    const { encode, decode } = await loadFormat(format);
    const event = sampleEvent(7, { labels: { team: 'a' } });
    expect(JSON.stringify(decode(encode(plain(event))))).toBe(JSON.stringify(event));
  });
});

test('raw puts the message in the value, fields under their dotted names, and labels under their own', async () => {
  const { value, headers } = (await loadFormat('raw')).encode(plain(sampleEvent(7, { labels: { team: 'a' } })));
  expect(String(value)).toBe('a 7');
  expect(Object.fromEntries(headers)).toMatchObject({
    timestamp: '1767323045123',
    'event.sequence': '7',
    'kubernetes.pod.name': 'shop-x2x4z',
    team: 'a',
  });
});

test("another producer's headers all become labels, and Flume's timestamp is the event's", async () => {
  const headers = [
    ['timestamp', '1767323045123'],
    ['stream', 'x'],
    ['via', 'a'],
    ['via', 'b'],
  ];
  expect((await loadFormat('raw')).decode(record('{"a":1}', headers))).toEqual({
    '@timestamp': '2026-01-02T03:04:05.123000000Z',
    labels: { timestamp: '1767323045123', stream: 'x', via: 'a,b' },
    message: '{"a":1}',
  });
});

test.each([
  'plain',
  '[1]',
  '{"message":"no time"}',
  '{"@timestamp":"yesterday","message":"m"}',
  '{"@timestamp":"2026-01-02T03:04:05Z","message":{"not":"text"}}',
  '{"@timestamp":"2026-01-02T03:04:05Z","message":"an id that many share","event":{"id":"4624"}}',
])('json takes %s for a message', async (value) => {
  expect((await loadFormat('json')).decode(record(value))).toEqual({ message: value });
});

test.each(['json', 'raw', 'flume'])('%s makes a message of any bytes', async (format) => {
  const { decode } = await loadFormat(format);
  const examples = [[Uint8Array.of(0xfe, 0xff, 0xff, 0xff, 0x0f, 0, 0)]];
  fc.assert(
    fc.property(fc.uint8Array(), (value) => typeof decode(record(value)).message === 'string'),
    { ...runs, examples },
  );
});
