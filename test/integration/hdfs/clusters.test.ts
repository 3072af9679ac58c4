import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { hdfsSink, webHdfs } from '../../support/hdfs.ts';
import { messages, messagesOf, numbered, PARTITION, put, range } from '../../support/rolling.ts';
import { scratch } from '../../support/scratch.ts';
import { javaServer, unique, useServers } from '../../support/servers.ts';

/** Commits twice, loses its writer after half an append, and has a second writer finish. */
async function writeAndTakeOver(makeSink, client, folder) {
  const first = await makeSink().open(PARTITION);
  await put(first, numbered(0, 2), 2);
  await put(first, numbered(2, 4), 4);
  const [{ path }] = await client.visibleFiles(folder);
  expect((await client.append(`${folder}/${path}`, '{"torn')).status).toBe(200);
  const sink = makeSink();
  const second = await sink.open(PARTITION);
  await put(second, numbered(second.resumeAt, 6), 6);
  await second.close();
  await sink.close();
  expect(messagesOf(await client.visibleFiles(folder))).toEqual(messages(0, 6));
  expect(sink.context.logs.filter(({ level }) => level !== 'info')).toEqual([]);
  expect(await sink.check()).toContain(`${folder} is writable`);
}

describe('an HttpFS gateway', () => {
  const servers = useServers('hdfs', 'httpfs');
  afterAll(() => javaServer('stop', 'httpfs'));

  test('takes data only as application/octet-stream, and serves a writer and its successor', async () => {
    const [folder, gateway] = [unique('/httpfs'), webHdfs(servers.httpfs)];
    const { location } = await gateway.ask('PUT', 'CREATE', unique('/trap'));
    expect((await gateway.send('PUT', location, 'data', { 'content-type': 'text/plain' })).status).toBe(400);
    await writeAndTakeOver(() => hdfsSink(servers.httpfs, folder), webHdfs(servers.hdfs), folder);
  });

  test('lists a large folder in pages', async () => {
    const folder = unique('/httpfs');
    await Promise.all(range(0, 55).map((n) => webHdfs(servers.hdfs).ask('PUT', 'MKDIRS', `${folder}/${n}`)));
    expect(await hdfsSink(servers.httpfs, folder).store.list('.')).toHaveLength(55);
  });

  test('lets a successor past an append that is stuck', async () => {
    const [folder, hdfs] = [unique('/httpfs'), webHdfs(servers.hdfs)];
    await put(await hdfsSink(servers.httpfs, folder).open(PARTITION), numbered(0, 2));
    const stuck = await hdfs.beginAppend(
      `${folder}/${(await hdfs.visibleFiles(folder))[0].path}`,
      numbered(2, 900).lines,
    );
    await (await hdfsSink(servers.httpfs, folder).open(PARTITION)).close();
    await stuck.finish();
    expect(messagesOf(await hdfs.visibleFiles(folder))).toEqual(messages(0, 2));
  });
});

describe('two NameNodes', () => {
  const servers = useServers('hdfs-ha');
  afterAll(() => javaServer('stop', 'hdfs-ha'));
  const activate = (name) =>
    javaServer('hadoop-tool', 'org.apache.hadoop.hdfs.tools.DFSHAAdmin', '-transitionToActive', '--forceactive', name, {
      env: { CLUSTER: 'ha' },
    });

  test('a writer waits while both stand by, finds the active one, and follows a failover', async () => {
    const [folder, [nn1]] = [unique('/ha'), servers['hdfs-ha'].split(',')];
    expect(await webHdfs(nn1).ask('PUT', 'MKDIRS', folder)).toMatchObject({
      status: 403,
      exception: 'StandbyException',
    });
    const sink = hdfsSink(servers['hdfs-ha'], folder);
    const opening = sink.open(PARTITION);
    await sink.waitsFor(/no NameNode is active/);
    await activate('nn2');
    const writer = await opening;
    let [count, isFailedOver] = [0, false];
    const next = () => put(writer, numbered(count, ++count), count);
    await next();
    const writing = (async () => {
      while (!isFailedOver) await next();
    })();
    await javaServer('kill', 'namenode-ha2');
    await activate('nn1').finally(() => (isFailedOver = true));
    await writing;
    await next();
    await writer.close();
    expect(await sink.check()).toContain(`${nn1} is active`);
    expect(messagesOf(await webHdfs(nn1).visibleFiles(folder))).toEqual(messages(0, count));
  }, 300_000);
});

describe('Kerberos and HTTPS', () => {
  const servers = useServers('hdfs-secure');
  afterAll(() => javaServer('stop', 'hdfs-secure'));
  const ca = join(process.env.STATE ?? '/tmp/millrace-testbed', 'java/kdc/ca.pem');
  const tls = { ca: { file: ca } };
  let cancelled, valid;
  beforeAll(async () => {
    const fetcher = fileURLToPath(new URL('FetchToken.java', import.meta.url));
    [cancelled, valid] = (await javaServer('hadoop-tool', fetcher, { env: { CLUSTER: 'secure' } })).trim().split(' ');
  });

  test('a delegation token serves a writer and its successor', async () => {
    const folder = unique('/secure');
    const client = webHdfs(servers['hdfs-secure'], { identity: { delegation: valid }, ca: readFileSync(ca) });
    const options = { tls, delegationToken: { env: 'TOKEN' } };
    await writeAndTakeOver(
      () => hdfsSink(servers['hdfs-secure'], folder, options, { env: { TOKEN: valid } }),
      client,
      folder,
    );
  });

  test('a token that is no longer valid is waited out until its Secret changes, and is never logged', async () => {
    const file = join(scratch(), 'token');
    writeFileSync(file, `${cancelled}\n`);
    const sink = hdfsSink(servers['hdfs-secure'], unique('/secure'), { tls, delegationToken: { file } });
    const opening = sink.open(PARTITION);
    await sink.waitsFor(/InvalidToken.*put a valid token/);
    writeFileSync(file, `${valid}\n`);
    await put(await opening, numbered(0, 1));
    for (const token of [cancelled, valid]) expect(JSON.stringify(sink.context.logs)).not.toContain(token.slice(-60));
  });

  test('an unknown certificate and a bare user name are refused with the reason', async () => {
    await expect(hdfsSink(servers['hdfs-secure'], '/secure').check()).rejects.toThrow(/self.signed certificate/);
    await expect(hdfsSink(servers['hdfs-secure'], '/secure', { tls }).check()).rejects.toThrow(
      /401.*where Kerberos is on/,
    );
  });
});
