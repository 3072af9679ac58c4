import { rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { batchOf } from '../../../agent/event/batch.ts';
import { readBack } from '../../../agent/sinks/rolling/read-back.ts';
import { jsonLines } from '../../support/command.ts';
import { testContext } from '../../support/context.ts';
import { fileSink, numbered, PARTITION, range, stepped, visibleFiles } from '../../support/rolling.ts';
import { sampleEvent } from '../../support/sample-event.ts';
import { scratch } from '../../support/scratch.ts';

const FORMATS = [
  ['json', 'none'],
  ['json', 'gzip'],
  ['avro', 'none'],
  ['avro', 'deflate'],
  ['avro', 'snappy'],
];

async function read({ config, context }, since, onFinding) {
  const found = { events: [], streams: [], damage: [] };
  for await (const finding of readBack(context, { name: 'local', file: config }, since)) {
    if (finding.kind === 'events') found.events.push(...jsonLines(finding.batch.lines));
    if (finding.kind === 'streams') found.streams.push(...finding.streams);
    if (finding.kind === 'damage') found.damage.push(finding);
    await onFinding?.(finding);
  }
  return { ...found, sequences: found.events.map((event) => event.event?.sequence) };
}

test.each(FORMATS)('%s with compression %s gives back every field of every event', async (format, compression) => {
  const key = fc.constantFrom('message', 'event', 'labels', 'log', 'kubernetes', 'extra', 'level', 'file', 'offset');
  const foreign = fc.dictionary(key, fc.oneof(fc.jsonValue(), fc.dictionary(key, fc.jsonValue())));
  const events = [
    ...fc.sample(foreign, { seed: 1, numRuns: 200 }),
    sampleEvent(0, {
      message: 'é\n'.repeat(100_000),
      labels: { a: 'b' },
      millrace: { part: { index: 0, last: true } },
    }),
    ...range(1, 1000).map((n) => sampleEvent(n)),
  ];
  const sink = fileSink(scratch(), { path: 'all', format, compression, roll: { count: 700 } });
  const writer = await sink.open(PARTITION);
  for (const from of [0, 400, 800])
    await writer.write(batchOf('', events.slice(from, from + 400))).then(() => writer.flush());
  expect(await read(sink)).toMatchObject({ damage: [] });
  expect((await read(sink)).events).toEqual(JSON.parse(JSON.stringify(events)));
});

test.each(FORMATS)(
  'a cut %s file with compression %s is reported, after its whole events',
  async (format, compression) => {
    const folder = scratch();
    const sink = fileSink(folder, { format, compression });
    const writer = await sink.open(PARTITION);
    await writer.write(numbered(0, 1000));
    await writer.close();
    const [{ path, bytes }] = visibleFiles(folder);
    truncateSync(join(folder, path), Math.floor(bytes.length * 0.9));
    const { sequences, damage, streams } = await read(sink);
    expect(sequences).toEqual(range(0, sequences.length));
    expect(sequences.length).toBeGreaterThan(300);
    expect(damage).toMatchObject([{ file: join(folder, path) }]);
    expect(streams).toMatchObject([{ sequence: 999 }]);
  },
);

test('the ends of streams are told, though they are not stored as data', async () => {
  const sink = fileSink(scratch());
  const writer = await sink.open(PARTITION);
  const end = sampleEvent(1, { millrace: { end: true, position: 100 }, time: '2026-05-05T00:00:00.000000000Z' });
  await writer.write(batchOf('', [sampleEvent(0), end, sampleEvent(0, { stream: 'b' }), sampleEvent(0), end]));
  await writer.close();
  expect(await read(sink)).toMatchObject({
    sequences: [0, 0],
    streams: [
      { sequence: 1, endedAt: Date.parse('2026-05-05') },
      { sequence: 0, endedAt: undefined },
    ],
  });
});

test('what a crashed writer appended but did not commit is not read', async () => {
  let isDoomed = false;
  const wrap = (store, context) =>
    stepped(store, async (operation, args, perform) => {
      if (!isDoomed || operation !== 'rename') return perform(...args);
      context.abort();
      throw new Error('crash');
    });
  const sink = fileSink(scratch(), {}, { wrap });
  const writer = await sink.open(PARTITION);
  await writer.write(numbered(0, 2)).then(() => writer.flush());
  isDoomed = true;
  await expect(writer.write(numbered(2, 4)).then(() => writer.flush())).rejects.toThrow('crash');
  expect(await read(sink)).toMatchObject({ sequences: [0, 1], damage: [] });
});

test('a writer that goes on during the reading opens no gap', async () => {
  const sink = fileSink(scratch(), { roll: { count: 3 } });
  const writer = await sink.open(PARTITION);
  await writer.write(numbered(0, 4)).then(() => writer.flush());
  const goOn = ({ kind }) => kind === 'streams' && writer.write(numbered(4, 10)).then(() => writer.flush());
  expect(await read(sink, undefined, goOn)).toMatchObject({ sequences: [0, 1, 2, 3], damage: [] });
});

test("other sinks' files and old files are left out, and a deleted in-use file is reported", async () => {
  const folder = scratch();
  const [sink, other] = [fileSink(folder, { roll: { count: 3 } }), fileSink(folder, {}, { name: 'other' })];
  const [writer, otherWriter] = [await sink.open(PARTITION), await other.open(PARTITION)];
  await otherWriter.write(numbered(10, 20)).then(() => otherWriter.close());
  await writer.write(numbered(0, 4)).then(() => writer.flush());
  expect((await read(sink)).sequences).toEqual([0, 1, 2, 3]);
  expect((await read(sink, Date.now() + 60_000)).sequences).toEqual([3]);
  rmSync(join(folder, visibleFiles(folder).find(({ path }) => path.endsWith('.tmp')).path));
  expect((await read(sink)).damage).toMatchObject([{ reason: 'it was deleted' }]);
});

test('a pipeline file without a namespace finds what was written in a cluster', async () => {
  const sink = fileSink(scratch(), {}, { pipeline: { name: 'test', namespace: 'shop' } });
  const writer = await sink.open(PARTITION);
  await writer.write(numbered(0, 2)).then(() => writer.close());
  const context = testContext({ pipeline: { name: 'test' } });
  expect((await read({ config: sink.config, context })).sequences).toEqual([0, 1]);
});

test('text is refused, as it keeps no ids', async () => {
  await expect(read(fileSink(scratch(), { format: 'text' }))).rejects.toThrow('keeps no event ids');
});
