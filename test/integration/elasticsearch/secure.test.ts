import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Cluster } from '../../../agent/sinks/elasticsearch/cluster.ts';
import { elasticsearch } from '../../../crds/schema/elasticsearch.ts';
import { testContext } from '../../support/context.ts';
import { sampleEvent } from '../../support/sample-event.ts';
import { scratch } from '../../support/scratch.ts';
import { searchSink } from '../../support/search.ts';
import { javaServer, unique, useServers } from '../../support/servers.ts';
import { until } from '../../support/until.ts';

const servers = useServers('elasticsearch-secure');
afterAll(() => javaServer('release', 'elasticsearch-secure'));

const folder = `${process.env.STATE ?? '/tmp/millrace-testbed'}/java/elasticsearch-secure/config`;
const [ca, key] = [{ file: `${folder}/tls.crt` }, { file: `${folder}/tls.key` }];
const env = { PASSWORD: 'testbed' };
const account = (username) => ({ username, password: { env: 'PASSWORD' } });
const events = (count) => Array.from({ length: count }, (_, sequence) => sampleEvent(sequence));

let index, base, admin;
beforeEach(() => {
  index = unique('secure');
  base = { urls: [servers['elasticsearch-secure']], index, tls: { ca, cert: ca, key } };
  admin = new Cluster(testContext({ env }), elasticsearch.parse({ ...base, ...account('admin') }));
});
afterEach(() => admin.close());
const open = (options) => searchSink({ ...base, ...options }, { env });

async function count() {
  await admin.json('POST', `/${index}/_refresh`);
  return (await admin.json('GET', `/${index}/_count`)).count;
}

test('a wrong password is waited out, and a mended Secret takes effect by itself', async () => {
  const file = join(scratch(), 'password');
  writeFileSync(file, 'wrong\n');
  const { send, sink, letters, problem, context } = await open({ username: 'admin', password: { file } });
  await expect(sink.check()).rejects.toThrow(/401.*check the sink's username and password/);
  const sent = send(events(3));
  expect(await until(problem)).toMatch(/401: security_exception/);
  writeFileSync(file, 'testbed\n');
  await sent;
  expect([await count(), letters]).toEqual([3, []]);
  expect(JSON.stringify(context.logs)).not.toContain('wrong');
});

test('a server whose certificate is not trusted is sent nothing', async () => {
  const { sink } = await open({ ...account('admin'), tls: { cert: ca, key } });
  await expect(sink.check()).rejects.toThrow(/self.signed certificate/);
});

test('the server is reached with a client certificate, and not without', async () => {
  expect(await (await open(account('admin'))).sink.check()).toContain('8.19');
  const { sink } = await open({ ...account('admin'), tls: { ca } });
  await expect(sink.check()).rejects.toThrow(/certificate|hang up|ECONNRESET|EPIPE/);
});

test('an account without rights on the index waits for them, and needs none on templates', async () => {
  const { send, sink, letters, problem, context } = await open(account('writer'));
  expect(await sink.check()).toContain('accepts the account');
  const sent = send(events(3));
  expect(await until(problem)).toMatch(/403.*security_exception.*unauthorized/);
  writeFileSync(
    `${folder}/roles.yml`,
    `writer: {indices: [{names: [${index}], privileges: [create_doc, auto_configure]}]}`,
  );
  await sent;
  expect([await count(), letters]).toEqual([3, []]);
  expect(context.logs.filter(({ msg }) => msg.includes('without the index template'))).toHaveLength(1);
});

test("a bulk over the server's size limit is halved, and an event that can never fit is a dead letter", async () => {
  const { send, letters, context } = await open(account('admin'));
  const huge = sampleEvent(9999, { message: 'x'.repeat(2 ** 20) });
  await send([...events(4000), huge, sampleEvent(4000)]);
  expect(await count()).toBe(4001);
  expect(letters.map(({ reason, event }) => [reason.slice(0, 3), JSON.parse(event)])).toEqual([['413', huge]]);
  expect(context.logs).toEqual([]);
});
