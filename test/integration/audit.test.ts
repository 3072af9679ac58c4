import { rmSync } from 'node:fs';
import { userInfo } from 'node:os';
import { cutFile, deliveredPipeline } from '../support/audit.ts';
import { faultProxy } from '../support/fault-proxy.ts';
import { api, hits } from '../support/search.ts';
import { unique, useServers } from '../support/servers.ts';

const servers = useServers('kafka', 'elasticsearch', 'hdfs');

const topic = (options = {}) => ({
  brokers: [servers.kafka],
  topic: unique('audit'),
  groupPrefix: unique('group'),
  createTopic: { partitions: 2, replicationFactor: 1 },
  ...options,
});
const search = (index: string) => ({ name: 'search', elasticsearch: { urls: [servers.elasticsearch], index } });
const local = { name: 'local', file: { path: 'out/%{container}' } };
const one = (first: number, last = first) => ({ count: last - first + 1, ranges: [[first, last]] });

async function deleteDocument(index: string, sequence: number) {
  const filter = [{ term: { 'event.sequence': sequence } }, { term: { 'kubernetes.container.name': 'app' } }];
  const [{ _id }] = await hits(servers.elasticsearch, index, { query: { bool: { filter } } });
  expect((await api(servers.elasticsearch, 'DELETE', `/${index}/_doc/${_id}`)).result).toBe('deleted');
}

test('audit finds one deleted document and one cut file, and blames no other place', async () => {
  const [kafka, index] = [topic(), unique('audit')];
  const archive = {
    name: 'archive',
    hdfs: { urls: [servers.hdfs], user: userInfo().username, path: `/${unique('audit')}/%{container}`, format: 'avro' },
  };
  const pipeline = await deliveredPipeline({ kafka, sinks: [search(index), local, archive] });
  const whole = { ok: true, stored: 100 };
  const places = { [`topic ${kafka.topic}`]: whole, search: whole, local: whole, archive: whole };
  const before = await pipeline.audit();
  expect([before.code, before.app.places, before.app.ended, before.worker.ok]).toEqual([0, places, true, true]);

  await deleteDocument(index, 41);
  cutFile(pipeline.fileOf('out', 'app'), 70, 25);
  const { code, report, app, worker } = await pipeline.audit();
  expect([code, worker.ok]).toEqual([1, true]);
  expect(app.places).toEqual({
    ...places,
    search: { ok: false, stored: 99, missing: one(41) },
    local: { ok: false, stored: 70, missing: one(70, 99) },
  });
  expect(report.places.flatMap(({ damage }) => damage)).toEqual([expect.stringContaining('out/app.')]);
});

test("the topic shows a lost last document and a sink that is gone, but not what the collector's processors drop", async () => {
  const index = unique('audit');
  const processors = [{ name: 'quiet', regexFilter: { pattern: '^line 2\\d$', exclude: true } }];
  const kafka = topic({ format: 'raw', compression: 'zstd' });
  const pipeline = await deliveredPipeline({ kafka, collector: { processors }, sinks: [search(index), local] });
  expect(await pipeline.audit()).toMatchObject({ code: 0, app: { dropped: one(20, 29) } });

  await deleteDocument(index, 99);
  rmSync(`${pipeline.cwd}/out`, { recursive: true });
  const { code, app, worker } = await pipeline.audit();
  expect([code, app.places.search.missing, worker.places.local.missing]).toEqual([1, one(99), one(0, 9)]);
});

test.each([
  ['a topic', () => ({ kafka: topic() })],
  ['an index', () => ({ deadLetters: { index: unique('letters') } })],
])('events that the index refused are shown as dead letters in %s, not as lost', async (_, letters) => {
  const index = unique('audit');
  const properties = {
    event: { properties: { sequence: { type: 'long' } } },
    log: { properties: { offset: { type: 'byte' } } },
  };
  await api(servers.elasticsearch, 'PUT', `/${index}`, { mappings: { properties } });
  const pipeline = await deliveredPipeline({ ...letters(), sinks: [search(index)] });
  const { code, app } = await pipeline.audit();
  expect([code, app.places.search]).toEqual([0, { ok: true, stored: 3, deadLettered: one(3, 99) }]);
});

test('places that cannot be reached fail the audit by name, and the others are still checked', async () => {
  const pipeline = await deliveredPipeline({ sinks: [local] });
  const proxy = await faultProxy(servers.kafka);
  proxy.refuse();
  const away = { name: 'search', elasticsearch: { urls: [proxy.url], index: 'audit' } };
  pipeline.configure({ kafka: topic({ brokers: [proxy.address] }), sinks: [away, local] });
  const { code, report, app } = await pipeline.audit();
  expect([code, app.ok, report.places.map(({ status }) => status)]).toEqual([1, true, ['failed', 'failed', 'read']]);
});
