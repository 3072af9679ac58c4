import { metric } from '../../support/context.ts';
import { hdfsSink, webHdfs } from '../../support/hdfs.ts';
import {
  consume,
  crashAt,
  EFFECTS,
  expectEachOnce,
  faultAt,
  OPTIONS,
  untilCrash,
} from '../../support/rolling-faults.ts';
import { messages, messagesOf, numbered, PARTITION, put, range } from '../../support/rolling.ts';
import { javaServer, unique, useServers } from '../../support/servers.ts';
import { until } from '../../support/until.ts';

const servers = useServers('hdfs');
const admin = (...args) => javaServer('hadoop-tool', 'org.apache.hadoop.hdfs.tools.DFSAdmin', ...args);

test('a crash at any step loses and repeats nothing', async () => {
  const run = (folder, batchSize, wrap) => consume(hdfsSink(servers.hdfs, folder, OPTIONS, { wrap }), batchSize);
  const counting = faultAt(-1);
  await run(unique('/steps'), 8, counting);
  expect(counting.steps).toBeGreaterThan(15);
  await Promise.all(
    range(0, counting.steps).map(async (step) => {
      const folder = unique(`/crash-${step}`);
      await untilCrash(run(folder, 8, crashAt(step, EFFECTS.half)));
      await run(folder, 20);
      expectEachOnce(await webHdfs(servers.hdfs).visibleFiles(folder));
    }),
  );
}, 300_000);

/** Commits before, during and after an outage. `mend` runs once the sink says that it waits for `reason`. */
async function ride(folder, cause, reason, mend) {
  const sink = hdfsSink(servers.hdfs, folder);
  const writer = await sink.open(PARTITION);
  await put(writer, numbered(0, 2));
  await cause();
  const waiting = put(writer, numbered(2, 4));
  await sink.waitsFor(reason).finally(async () => {
    await until(async () => (await metric(sink.context, 'millrace_retries_total')) >= 3).finally(mend);
  });
  await waiting;
  await put(writer, numbered(4, 6));
  await writer.close();
  const files = await webHdfs(servers.hdfs).visibleFiles(folder);
  expect(messagesOf(files)).toEqual(messages(0, 6));
  expect(files.length).toBeLessThanOrEqual(2);
  expect(sink.context.logs.filter(({ level }) => level !== 'info')).toHaveLength(1);
}

test('safe mode is waited out', () =>
  ride(
    unique('/safe'),
    () => admin('-safemode', 'enter'),
    /safe mode/i,
    () => admin('-safemode', 'leave'),
  ));

test('a full quota is waited out', async () => {
  const folder = unique('/quota');
  const quota = async (storagespacequota) => {
    expect((await webHdfs(servers.hdfs).ask('PUT', 'SETQUOTA', folder, { storagespacequota })).status).toBe(200);
  };
  await ride(
    folder,
    () => quota(1),
    /quota/i,
    () => quota(-1),
  );
});

test('a DataNode and a NameNode that are killed are waited for', () =>
  ride(
    unique('/killed'),
    () => javaServer('kill', 'hdfs'),
    /ECONNREFUSED|ECONNRESET/,
    () => javaServer('start', 'hdfs'),
  ));
