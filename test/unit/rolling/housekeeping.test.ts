import { copyFileSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { LocalStore } from '../../../agent/sinks/file/local-store.ts';
import { closedFiles } from '../../../agent/sinks/rolling/data-files.ts';
import { Layout } from '../../../agent/sinks/rolling/layout.ts';
import { DeniedError } from '../../../agent/sinks/rolling/store.ts';
import { FencedError } from '../../../agent/sinks/sink.ts';
import { fileSink, messagesOf, numbered, PARTITION, put, range, stepped, visibleFiles } from '../../support/rolling.ts';
import { scratch } from '../../support/scratch.ts';

const [MINUTE, DAY] = [60_000, 86_400_000];
const collector = (name) => ({ kind: 'direct', name });
const paths = (folder) => visibleFiles(folder).map(({ path }) => path);

/** Opens and closes the sink so far in the future, which runs one round of housekeeping. */
async function visit(folder, later, options) {
  const sink = fileSink(folder, options, { now: () => Date.now() + later });
  const writer = await sink.open(collector('visitor'));
  await sink.close();
  await writer.close();
  expect(sink.context.logs.filter(({ level }) => level !== 'info')).toEqual([]);
}

test('collectors share a folder, and what a sidecar sends again to another one is passed over', async () => {
  const folder = scratch();
  const [one, two] = [await fileSink(folder).open(collector('one')), await fileSink(folder).open(collector('two'))];
  await put(one, numbered(0, 3));
  await put(two, numbered(0, 5));
  await put(one, numbered(4, 7));
  await put(two, numbered(6, 8));
  await Promise.all([one.close(), two.close()]);
  expect(messagesOf(visibleFiles(folder)).sort()).toEqual(range(0, 8).map((n) => `a ${n}`));
  expect(paths(folder)).toHaveLength(2);
});

test('a sidecar that comes back just where it left is not stored twice', async () => {
  const folder = scratch();
  const [one, two] = [await fileSink(folder).open(collector('one')), await fileSink(folder).open(collector('two'))];
  await put(one, numbered(0, 3));
  await put(two, numbered(3, 6));
  await put(one, { ...numbered(3, 8), opensConnection: true });
  await Promise.all([one.close(), two.close()]);
  expect(messagesOf(visibleFiles(folder)).sort()).toEqual(range(0, 8).map((n) => `a ${n}`));
});

test("another user's folder does not hide the sink's files from retention and audit", async () => {
  const folder = scratch();
  const writer = await fileSink(folder, { path: '%{service}/log' }).open(PARTITION);
  await put(writer, numbered(0, 1, { service: 'web' })).then(() => writer.close());
  mkdirSync(join(folder, 'lost+found'));
  const store = stepped(new LocalStore(folder), (_, [path], perform) =>
    path === 'lost+found/' ? Promise.reject(new DeniedError()) : perform(path),
  );
  const found = await Array.fromAsync(closedFiles(store, new Layout('default.test.local'), '%{service}/log'));
  expect(found).toEqual(paths(folder));
});

test("a dead collector's files are closed after a quarter of an hour, and its ledger goes after a week", async () => {
  const folder = scratch();
  const ledgers = () => readdirSync(join(folder, '_millrace/default.test.local')).sort();
  const dead = await fileSink(folder).open(collector('dead'));
  const unread = await fileSink(folder).open(PARTITION);
  await fileSink(folder).open(collector('never-wrote'));
  await put(dead, numbered(0, 2));
  await unread.write(numbered(0, 1, { stream: 'b', service: 'web' }), 9).then(() => unread.flush());
  await visit(folder, 14 * MINUTE);
  expect(paths(folder).map((path) => path.endsWith('.tmp'))).toEqual([true, true]);
  await visit(folder, 16 * MINUTE);
  expect(paths(folder).map((path) => path.endsWith('.tmp'))).toEqual([false, false]);
  await expect(put(dead, numbered(2, 3))).rejects.toThrow(FencedError);
  expect(ledgers()).toContain('direct.dead');
  await visit(folder, 8 * DAY);
  expect(ledgers()).toEqual(['direct.visitor', 'kafka.logs.0']);
  expect((await fileSink(folder).open(PARTITION)).resumeAt).toBe(9);
  expect(messagesOf(visibleFiles(folder))).toEqual(['a 0', 'a 1', 'b 0']);
});

test('a quiet writer with an open file shows that it lives, and is left alone', async () => {
  const [folder, clock] = [scratch(), { ahead: 0 }];
  const sink = fileSink(folder, { roll: { idle: '0s' } }, { now: () => Date.now() + clock.ahead });
  const writer = await sink.open(collector('quiet'));
  await put(writer, numbered(0, 1));
  clock.ahead = 10 * MINUTE;
  await writer.flush();
  await visit(folder, 20 * MINUTE);
  await put(writer, numbered(1, 2));
  expect(paths(folder)).toHaveLength(1);
});

test('retention deletes only the old, closed files of this sink, and the folders that they leave empty', async () => {
  const folder = scratch();
  const options = { path: '%{service}/day-%d/log', retention: '30d' };
  const write = async (sink, service) => {
    const writer = await sink.open(PARTITION);
    await writer.write(numbered(0, 1, { stream: service, service }));
    await writer.close().then(() => sink.close());
  };
  await write(fileSink(folder, options), 'alone');
  await write(fileSink(folder, options), 'shared');
  const own = paths(folder);
  await write(fileSink(folder, options, { name: 'other' }), 'shared');
  await write(fileSink(folder, options, { pipeline: { name: 'other' } }), 'shared');
  for (const made of ['shared/backup', 'empty/day-01']) mkdirSync(join(folder, made), { recursive: true });
  copyFileSync(join(folder, own[1]), join(folder, 'shared/backup', basename(own[1])));
  copyFileSync(join(folder, own[1]), join(folder, own[1].replace('/log.', '/keep-log.')));
  copyFileSync(join(folder, own[1]), join(folder, `${own[1]}.bak`));
  writeFileSync(join(folder, 'shared/day-02/log.1420070400000.json'), "Flume's");
  const before = paths(folder);

  await visit(folder, 29 * DAY, options);
  expect(paths(folder)).toEqual(before);
  await visit(folder, 31 * DAY, options);
  expect(paths(folder)).toEqual(before.filter((path) => !own.includes(path)));
  expect(['alone', 'empty/day-01'].map((name) => existsSync(join(folder, name)))).toEqual([false, true]);
});
