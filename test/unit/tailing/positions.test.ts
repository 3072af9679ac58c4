import * as fs from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { cri, docker, JAVA_TRACE, numbered, plain, wrapped } from '../../support/log-lines.ts';
import { kubeletRotate, numberedRotate } from '../../support/rotators.ts';
import { scratch } from '../../support/scratch.ts';
import { tailRig } from '../../support/tail.ts';
import { until } from '../../support/until.ts';

function setUp(source = {}) {
  const folder = scratch();
  const rig = tailRig({ files: { paths: [join(folder, '*.log')] }, multiline: { quietTime: '50ms' }, ...source });
  return { folder, live: join(folder, 'app.log'), rig, positions: join(rig.stateDir, 'positions.json') };
}

const identities = (events) => events.map(({ event, millrace, message }) => ({ event, millrace, message }));

test('events that the channel never took are read again after a crash', async () => {
  const { live, rig } = setUp();
  fs.writeFileSync(live, wrapped(cri, numbered(1, 5)));
  rig.block();
  const run = await rig.start();
  await until(rig.isBlocked);
  await run.crash();
  rig.unblock();
  await rig.once();
  expect(rig.messages()).toEqual(numbered(1, 5));
});

test('a replay cuts a trace where the quiet time cut it, though its rest has come since', async () => {
  const { live, rig } = setUp();
  const lines = JAVA_TRACE.split('\n');
  fs.writeFileSync(live, wrapped(cri, lines.slice(0, 3)));
  rig.block({ stored: true });
  const run = await rig.start();
  await until(rig.isBlocked);
  await run.crash();
  rig.unblock();
  fs.appendFileSync(live, wrapped(cri, lines.slice(3)));
  await rig.once();
  const [sent, replayed, rest] = rig.events;
  expect(replayed).toEqual(sent);
  expect(rig.messages().slice(1).join('\n')).toBe(JAVA_TRACE);
  expect(rest.event.sequence).toBe(1);
});

test('a replay gives the same ids, numbers and positions after its file was rotated and compressed', async () => {
  const { live, rig } = setUp({ multiline: 'off' });
  fs.writeFileSync(live, wrapped(plain, numbered(1, 5)));
  rig.block({ stored: true });
  const run = await rig.start();
  await until(rig.isBlocked);
  await run.crash();
  rig.unblock();
  kubeletRotate(live);
  kubeletRotate(live);
  await rig.once();
  expect(rig.events).toHaveLength(10);
  expect(identities(rig.events.slice(5))).toEqual(identities(rig.events.slice(0, 5)));
});

test('a halt keeps the open event in the saved positions, and the next run completes it', async () => {
  const { live, rig } = setUp({ multiline: { quietTime: '1h' } });
  const lines = JAVA_TRACE.split('\n');
  fs.writeFileSync(live, wrapped(cri, ['before', ...lines.slice(0, 3)]));
  const run = await rig.start();
  await rig.received(1);
  await run.halt();
  fs.appendFileSync(live, wrapped(cri, lines.slice(3)));
  await rig.once();
  expect(rig.messages()).toEqual(['before', JAVA_TRACE]);
});

test.each([
  ['cut short', (text) => text.slice(0, text.length / 2)],
  ['empty', () => ''],
  ['full of NULs', (text) => '\0'.repeat(text.length)],
  ['changed in one digit', (text) => text.replace(/"offset":\d/, '"offset":9')],
  ['of a later version', (text) => text.replace('"version":1', '"version":2')],
])('positions that are %s give a warning and a re-read, even with startAt: end', async (_, damage) => {
  const { live, rig, positions } = setUp();
  fs.writeFileSync(live, wrapped(cri, numbered(1, 3)));
  await rig.once();
  fs.writeFileSync(positions, damage(fs.readFileSync(positions, 'utf8')));
  fs.appendFileSync(live, cri('line 4'));
  rig.source.startAt = 'end';
  await rig.once();
  expect(rig.messages().slice(3)).toEqual(numbered(1, 4));
  expect(identities(rig.events.slice(3, 6))).toEqual(identities(rig.events.slice(0, 3)));
  expect(rig.warnings()).toEqual([expect.stringContaining(positions)]);
});

/** What a sink keeps that drops events at or below each stream's high-water mark. */
function stored(events) {
  const marks = {};
  const isNew = ({ stream, position }) => position > (marks[stream] ?? 0) && (marks[stream] = position);
  return events.filter(({ millrace }) => isNew(millrace)).map(({ message }) => message);
}

test('after a crash, text that follows a file which has gone is not taken for a repeat', async () => {
  const { live, rig } = setUp({ multiline: 'off' });
  fs.writeFileSync(live, wrapped(cri, numbered(1, 9)));
  rig.block({ stored: true });
  const run = await rig.start();
  await until(rig.isBlocked);
  await run.crash();
  rig.unblock();
  fs.writeFileSync(live, cri('new'));
  await rig.once();
  expect(stored(rig.events)).toEqual([...numbered(1, 9), expect.stringContaining('gap'), 'new']);
});

test('after old positions are put back, text that follows a gap is not taken for a repeat', async () => {
  const { live, rig, positions } = setUp();
  fs.writeFileSync(live, cri('line 1'));
  await rig.once();
  const backup = fs.readFileSync(positions);
  fs.appendFileSync(live, wrapped(cri, numbered(2, 9)));
  await rig.once();
  kubeletRotate(live);
  fs.appendFileSync(live, cri('new'));
  kubeletRotate(live, 2);
  fs.writeFileSync(positions, backup);
  await rig.once();
  expect(stored(rig.events)).toEqual([...numbered(1, 9), expect.stringContaining('gap'), 'new']);
});

test('after torn positions, text that follows a file which has gone is not taken for a repeat', async () => {
  const { live, rig, positions } = setUp();
  fs.writeFileSync(live, cri('line 1'));
  numberedRotate(live);
  await rig.once();
  fs.writeFileSync(live, wrapped(cri, numbered(2, 9)));
  await rig.once();
  fs.writeFileSync(live, '');
  fs.writeFileSync(positions, 'torn');
  await rig.once();
  fs.writeFileSync(live, cri('new'));
  await rig.once();
  expect(stored(rig.events)).toEqual([...numbered(1, 9), 'new']);
});

test('a file that comes back with the same first line, after its log was forgotten, is a new file', async () => {
  const { live, rig, positions } = setUp();
  const banner = '2026-01-02 03:04:05 release 1.2';
  fs.writeFileSync(live, `${banner}\n2026-01-05 02:00:00 monday went well\n`);
  await rig.once();
  fs.rmSync(live);
  const run = await rig.start();
  await until(() => !JSON.parse(fs.readFileSync(positions, 'utf8')).state.logs[live]?.files.length);
  await run.stop();
  fs.writeFileSync(live, `${banner}\n2026-01-06 02:00:00 tuesday\n`);
  await rig.once();
  expect(stored(rig.events)).toHaveLength(4);
  expect(new Set(rig.events.map(({ event }) => event.id)).size).toBe(4);
});

test('a stop under a writer that is in the middle of a record splits nothing', async () => {
  const { live, rig } = setUp({ multiline: {} });
  const text = wrapped(docker, ['first', JAVA_TRACE]);
  let written = text.indexOf('\n') + 10;
  fs.writeFileSync(live, text.slice(0, written));
  let hasEnded = false;
  const stopped = rig.once().then(() => (hasEnded = true));
  await until(() => (fs.appendFileSync(live, text.slice(written, ++written)), hasEnded));
  await stopped;
  fs.appendFileSync(live, text.slice(written));
  await rig.once();
  expect(rig.messages()).toEqual(['first', JAVA_TRACE]);
});

test('startAt: end applies to a source that is added later', async () => {
  const { folder, rig } = setUp();
  await rig.once();
  fs.writeFileSync(join(folder, 'other'), 'history\n');
  rig.source = { name: 'added', files: { paths: [join(folder, 'other')] }, startAt: 'end' };
  await rig.once();
  fs.appendFileSync(join(folder, 'other'), 'news\n');
  await rig.once();
  expect(rig.messages()).toEqual(['news']);
});

test('positions that cannot be saved give one warning, and delivery goes on', async () => {
  const { live, rig, positions } = setUp();
  fs.mkdirSync(`${positions}.tmp`);
  fs.writeFileSync(live, wrapped(cri, numbered(1, 3)));
  await rig.once();
  expect(rig.messages()).toEqual(numbered(1, 3));
  expect(rig.warnings()).toEqual([expect.stringContaining('cannot write')]);
});

test('startAt: end passes over what was there at the first start, and nothing after it', async () => {
  const { folder, live, rig } = setUp({ startAt: 'end' });
  fs.writeFileSync(live, wrapped(cri, ['older']));
  kubeletRotate(live);
  fs.writeFileSync(live, wrapped(cri, ['old']));
  kubeletRotate(live);
  const half = cri('line 1');
  fs.writeFileSync(live, cri('old too') + half.slice(0, 20));
  await (await rig.start()).halt();
  fs.appendFileSync(live, half.slice(20));
  kubeletRotate(live);
  fs.appendFileSync(live, cri('line 2'));
  await rig.once();
  fs.writeFileSync(join(folder, 'later.log'), cri('line 3'));
  await rig.once();
  expect(rig.messages()).toEqual(numbered(1, 3));
});

test('a position outlives an edit that drops its file and one that brings it back', async () => {
  const { folder, live, rig } = setUp();
  fs.writeFileSync(live, 'line 1\n');
  await rig.once();
  const { source } = rig;
  rig.source = { files: { paths: [join(folder, 'other')] } };
  fs.appendFileSync(live, 'line 2\n');
  await rig.once();
  expect(rig.messages()).toEqual(['line 1']);
  rig.source = { ...source, name: 'renamed' };
  await rig.once();
  expect(rig.messages()).toEqual(numbered(1, 2));
});

test('positions of version 1 are read on from', async () => {
  const { folder, live, rig, positions } = setUp();
  const fixtures = new URL('../../fixtures/positions-v1/', import.meta.url);
  const { state } = JSON.parse(
    fs.readFileSync(new URL('positions.json', fixtures), 'utf8').replaceAll('/logs', folder),
  );
  fs.writeFileSync(positions, JSON.stringify({ version: 1, checksum: crc32(JSON.stringify(state)), state }));
  fs.copyFileSync(new URL('app.log', fixtures), live);
  numberedRotate(live);
  await rig.once();
  expect(identities(rig.events)).toEqual(JSON.parse(fs.readFileSync(new URL('events.json', fixtures), 'utf8')));
});
