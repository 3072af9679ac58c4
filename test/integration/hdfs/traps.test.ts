// Each test first shows what WebHDFS does to a naive client, and then that the sink is not caught by it.
import { batchOf } from '../../../agent/event/batch.ts';
import { FencedError } from '../../../agent/sinks/sink.ts';
import { hdfsProxies, hdfsSink, webHdfs } from '../../support/hdfs.ts';
import { messages, messagesOf, numbered, PARTITION, put, range, stepped } from '../../support/rolling.ts';
import { sampleEvent } from '../../support/sample-event.ts';
import { unique, useServers } from '../../support/servers.ts';
import { until } from '../../support/until.ts';

const servers = useServers('hdfs');
let hdfs, folder, trap;
beforeEach(() => {
  hdfs = webHdfs(servers.hdfs);
  [folder, trap] = [unique('/sink'), unique('/trap')];
});

const stored = async () => messagesOf(await hdfs.visibleFiles(folder));
const holds = (path, text) => until(async () => String(await hdfs.read(path)) === text);

/** Writes four events in two commits, calling `between` after the first. */
async function writeFour(url, between = () => {}, options = {}) {
  const sink = hdfsSink(url, folder, options);
  const writer = await sink.open(PARTITION);
  await put(writer, numbered(0, 2));
  await between();
  await put(writer, numbered(2, 4));
  await writer.close();
  expect(await stored()).toEqual(messages(0, 4));
  return sink;
}

/** Lets `fault` handle the next request that matches. */
function once(proxy, pattern, fault) {
  const usual = proxy.intercept;
  proxy.intercept = (request, forward) => {
    if (!pattern.test(request.path)) return usual(request, forward);
    proxy.intercept = usual;
    return fault(request, forward);
  };
}

test('a DataNode says 100 Continue unasked, which breaks fetch', async () => {
  const { location } = await hdfs.ask('PUT', 'CREATE', trap);
  await expect(fetch(location, { method: 'PUT', body: 'data' })).rejects.toMatchObject({
    cause: { code: 'UND_ERR_SOCKET' },
  });
  expect((await writeFour(servers.hdfs)).context.logs).toEqual([]);
});

test('the first step may answer with a JSON location in place of a redirect', async () => {
  expect(await hdfs.ask('PUT', 'CREATE', trap, { noredirect: true })).toMatchObject({
    status: 200,
    json: { Location: expect.any(String) },
  });
  const { nameNode } = await hdfsProxies(servers.hdfs);
  nameNode.intercept = ({ path }, forward) => forward({ path: `${path}&noredirect=true` });
  expect((await writeFour(nameNode.url)).context.logs).toEqual([]);
});

test('a conflict shows only at the second step', async () => {
  await hdfs.create(trap, 'first');
  const { status, location } = await hdfs.ask('PUT', 'CREATE', trap);
  expect([status, (await hdfs.send('PUT', location, 'second')).exception]).toEqual([307, 'FileAlreadyExistsException']);
  const { store } = hdfsSink(servers.hdfs, '');
  await expect(store.create(trap.slice(1), [Buffer.from('second')])).rejects.toThrow('FileAlreadyExistsException');
});

test('an append that is cut short leaves its first part in the file', async () => {
  await hdfs.create(trap, 'old ');
  (await hdfs.beginAppend(trap, Buffer.alloc(600_000))).drop();
  await until(async () => (await hdfs.status(trap)).length === 300_004);

  const { nameNode, dataNode } = await hdfsProxies(servers.hdfs);
  const cutShort = ({ body }, forward) => forward({ body: body.subarray(0, 100) }).then(() => undefined);
  await writeFour(nameNode.url, () => once(dataNode, /op=APPEND/, cutShort));
});

test('an append whose answer is lost has happened, and a second try would double it', async () => {
  await hdfs.create(trap, 'old ');
  for (const body of ['new ', 'new ']) await hdfs.append(trap, body);
  await holds(trap, 'old new new ');

  const { nameNode, dataNode } = await hdfsProxies(servers.hdfs);
  await writeFour(nameNode.url, () => once(dataNode, /op=APPEND/, (_, forward) => forward().then(() => undefined)));
});

test('a proxy that sends an append twice, or half of a new file, is found out by the length', async () => {
  const { nameNode, dataNode } = await hdfsProxies(servers.hdfs);
  once(dataNode, /_staged-.*op=CREATE/, ({ body }, forward) => forward({ body: body.subarray(0, 100) }));
  const sink = await writeFour(nameNode.url, () =>
    once(dataNode, /op=APPEND/, (_, forward) => forward().then(() => forward())),
  );
  expect(sink.context.logs.filter(({ msg }) => /has \d+ bytes where \d+ were sent/.test(msg))).toHaveLength(2);
});

test('a failed rename is a 200 with false, and a rename onto a folder moves into it', async () => {
  for (const name of ['a', 'b', 'folder/c']) await hdfs.create(`${trap}/${name}`, '');
  const moves = [
    ['missing', 'x'],
    ['a', 'b'],
    ['a', 'no/folder'],
    ['a', 'folder'],
  ];
  const results = [];
  for (const [from, to] of moves) results.push(await hdfs.rename(`${trap}/${from}`, `${trap}/${to}`));
  expect([results, (await hdfs.status(`${trap}/folder/a`)).type]).toEqual([[false, false, false, true], 'FILE']);

  const { store } = hdfsSink(servers.hdfs, trap);
  expect([
    await store.rename('missing', 'x'),
    await store.rename('b', 'folder/a'),
    await store.rename('b', 'no/folder'),
  ]).toEqual([false, false, true]);
  const opened = await Promise.allSettled(range(0, 4).map(() => hdfsSink(servers.hdfs, folder).open(PARTITION)));
  const writers = opened.flatMap(({ value }) => value ?? []);
  const commits = await Promise.allSettled(writers.map((writer) => put(writer, numbered(0, 1))));
  expect(commits.filter(({ status }) => status === 'fulfilled')).toHaveLength(1);
  expect(await stored()).toEqual(['a 0']);
});

test('a commit whose answer is lost counts once', async () => {
  const { nameNode } = await hdfsProxies(servers.hdfs);
  await writeFour(nameNode.url, () =>
    once(nameNode, /\/head\/.*op=RENAME/, (_, forward) => forward().then(() => undefined)),
  );
  expect(await hdfs.visibleFiles(folder)).toHaveLength(1);
});

test('a rename does not stop an append under way, which holds the lease and hides the length', async () => {
  await hdfs.create(trap, 'old');
  const append = await hdfs.beginAppend(trap, Buffer.alloc(600_000, 'x'));
  expect(await hdfs.rename(trap, `${trap}-moved`)).toBe(true);
  expect((await hdfs.read(`${trap}-moved`)).length).toBeGreaterThan((await hdfs.status(`${trap}-moved`)).length);
  expect(await hdfs.ask('POST', 'TRUNCATE', `${trap}-moved`, { newlength: 3 })).toMatchObject({
    status: 403,
    exception: 'AlreadyBeingCreatedException',
  });
  expect([await append.finish(), (await hdfs.status(`${trap}-moved`)).length]).toEqual([200, 600_003]);

  const [frozen, thawed] = [Promise.withResolvers(), Promise.withResolvers()];
  const wrap = (store) =>
    stepped(store, async (operation, args, perform) => {
      if (operation !== 'append') return perform(...args);
      const { finish } = await hdfs.beginAppend(store.locate(args[0]), Buffer.concat(args[2]));
      frozen.resolve();
      await thawed.promise.then(finish);
    });
  const zombie = await hdfsSink(servers.hdfs, folder, {}, { wrap }).open(PARTITION);
  await put(zombie, numbered(0, 2), 2);
  const stale = put(zombie, numbered(2, 2000), 2000).catch((error) => error);
  await frozen.promise;
  const successor = await hdfsSink(servers.hdfs, folder).open(PARTITION);
  await put(successor, numbered(successor.resumeAt, 5), 5);
  thawed.resolve();
  expect(await stale).toBeInstanceOf(FencedError);
  await successor.close();
  expect(await stored()).toEqual(messages(0, 5));
});

test('a truncate that answers false is under way, not failed', async () => {
  for (const name of ['naive', 'patient']) await hdfs.create(`${trap}/${name}`, 'keep drop');
  expect((await hdfs.ask('POST', 'TRUNCATE', `${trap}/naive`, { newlength: 4 })).json).toEqual({ boolean: false });
  await holds(`${trap}/naive`, 'keep');

  const { store } = hdfsSink(servers.hdfs, trap);
  expect(await store.cut('patient', 4)).toBe(true);
  expect([(await hdfs.append(`${trap}/patient`, '!')).status, await store.cut('patient', 99)]).toEqual([200, false]);
  await holds(`${trap}/patient`, 'keep!');
});

test('without user.name a client is dr.who, and a refusal is a 403 like any other', async () => {
  await hdfs.ask('PUT', 'MKDIRS', folder);
  const refusal = await webHdfs(servers.hdfs, { identity: {} }).ask('PUT', 'MKDIRS', `${folder}/x`);
  expect([refusal.status, refusal.json.RemoteException.message]).toEqual([403, expect.stringContaining('dr.who')]);

  const sink = hdfsSink(servers.hdfs, folder, { user: 'logs' });
  await expect(sink.check()).rejects.toThrow(/AccessControlException.*user=logs.*let this user write there/);
  const opening = sink.open(PARTITION);
  await sink.waitsFor(/Permission denied: user=logs/);
  await hdfs.ask('PUT', 'SETOWNER', folder, { owner: 'logs' });
  await put(await opening, numbered(0, 1));
  expect(await sink.check()).toBe(`${servers.hdfs} is active, and ${folder} is writable`);
  expect((await hdfs.status(`${folder}/${(await hdfs.visibleFiles(folder))[0].path}`)).owner).toBe('logs');
});

test('a colon or a long name is refused, and other signs need care', async () => {
  expect((await hdfs.ask('PUT', 'MKDIRS', `${trap}/03:04`)).status).toBeGreaterThanOrEqual(400);
  expect((await hdfs.ask('PUT', 'MKDIRS', `${trap}/${'x'.repeat(256)}`)).exception).toMatch(/PathComponentTooLong/);

  const writer = await hdfsSink(servers.hdfs, folder, { path: 'é 1%%+?#&;/at=%c%z/%{service}%{service}' }).open(
    PARTITION,
  );
  for (const n of [0, 1]) await put(writer, numbered(n, n + 1, { service: 'x'.repeat(300) }));
  await writer.close();
  const files = await hdfs.visibleFiles(folder);
  expect(files.map(({ path }) => path.split('.')[0])).toEqual([
    `é 1%+?#&;/at=Fri Jan 2 03-04-05 2026+0000/${'x'.repeat(200)}`,
  ]);
  expect(messagesOf(files)).toEqual(messages(0, 2));
});

test('a large folder is listed in pages, and retention reaches all of it', async () => {
  const sink = hdfsSink(servers.hdfs, folder, { path: '%{service}/log', roll: { count: 1 } });
  const writer = await sink.open(PARTITION);
  await writer.write(batchOf('', [...range(0, 55).map((n) => sampleEvent(n)), sampleEvent(55, { service: 'web' })]));
  await writer.close();
  await hdfs.create(`${folder}/shop/log.txt`, 'not ours');
  expect((await hdfs.ask('GET', 'LISTSTATUS_BATCH', `${folder}/shop`)).json.DirectoryListing).toBeDefined();
  expect(await sink.store.list('shop')).toHaveLength(56);

  const later = hdfsSink(
    servers.hdfs,
    folder,
    { path: '%{service}/log', retention: '30d' },
    { now: () => Date.now() + 31 * 86_400_000 },
  );
  await later.open(PARTITION).then((writer) => writer.close());
  await later.close();
  expect(later.context.logs).toEqual([]);
  expect([(await hdfs.visibleFiles(folder)).map(({ path }) => path), await hdfs.status(`${folder}/web`)]).toEqual([
    ['shop/log.txt'],
    undefined,
  ]);
});
