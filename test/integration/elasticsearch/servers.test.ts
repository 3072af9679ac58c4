import { batchOf } from '../../../agent/event/batch.ts';
import { readElasticsearch } from '../../../agent/sinks/elasticsearch/read.ts';
import { metric } from '../../support/context.ts';
import { sampleEvent } from '../../support/sample-event.ts';
import { api, documents, hits, searchSink } from '../../support/search.ts';
import { javaServer, unique, useServers } from '../../support/servers.ts';
import { until } from '../../support/until.ts';

const NAMES = ['elasticsearch', 'elasticsearch-7', 'opensearch'];
const servers = useServers(...NAMES);
afterAll(() => javaServer('release', 'elasticsearch-7', 'opensearch'));

const events = (count, options) => Array.from({ length: count }, (_, sequence) => sampleEvent(sequence, options));
const sequences = (found) => found.map(({ event }) => event.sequence);

describe.each(NAMES)('%s', (name) => {
  let url, index;
  beforeEach(() => ([url, index] = [servers[name], unique('logs')]));
  const open = (options) => searchSink({ urls: [url], index, ...options });
  const withoutTemplate = () => open({ index: `bare-${index}`, indexTemplate: { install: false } });

  test("events go to their own day's index under their own id, once, and end markers are not stored", async () => {
    const { send, context, sink } = await open({ index: `${index}-%{service}-%Y.%m.%d` });
    const sent = [
      sampleEvent(0, { time: '2026-01-01T23:59:59.999999999Z', message: 'Größe "1"\n\tat 日本' }),
      sampleEvent(1, { time: '2026-01-02T00:00:00.000000000Z', service: '../Other,*' }),
    ];
    await send([...sent, sampleEvent(2, { millrace: { end: true } })]);
    await send(sent);
    expect((await hits(url, `${index}*`)).map(({ _index, _id, _source }) => [_index, _id, _source])).toEqual([
      [`${index}-shop-2026.01.01`, sent[0].event.id, sent[0]],
      [`${index}-x.._other__-2026.01.02`, sent[1].event.id, sent[1]],
    ]);
    expect(await metric(context, 'millrace_elasticsearch_repeats_total')).toBe(2);
    expect(await sink.check()).toMatch(/\d+\.\d+\.\d+ at http/);
  });

  test('times a nanosecond apart sort in order, as they do not without the template', async () => {
    const sent = [3, 1, 2].map((nanos) => sampleEvent(nanos, { time: `2026-01-02T03:04:05.00000000${nanos}Z` }));
    await (await withoutTemplate()).send(sent);
    await (await open()).send(sent);
    expect(sequences(await documents(url, `bare-${index}`, { sort: ['@timestamp'] }))).toEqual([3, 1, 2]);
    expect(sequences(await documents(url, index, { sort: ['@timestamp'] }))).toEqual([1, 2, 3]);
  });

  test('labels that collide or are very many break only an index without the template', async () => {
    const many = Object.fromEntries(Array.from({ length: 1100 }, (_, at) => [`key${at}`, 'value']));
    const sent = [{ app: 'shop', 'app.kubernetes.io/name': 'till' }, many].map((labels, at) =>
      sampleEvent(at, { labels }),
    );
    const [bare, mapped] = [await withoutTemplate(), await open()];
    await bare.send(sent);
    await mapped.send(sent);
    expect(bare.letters).toHaveLength(2);
    expect(mapped.letters).toEqual([]);
    for (const term of [{ 'labels.app': 'shop' }, { 'labels.app.kubernetes.io/name': 'till' }]) {
      expect(sequences(await documents(url, index, { query: { term } }))).toEqual([0]);
    }
  });

  test('a value beyond the size of a keyword is stored', async () => {
    const long = 'x'.repeat(40_000);
    const { send, letters } = await open();
    await send([sampleEvent(0, { service: long, message: long }), sampleEvent(1, { labels: { long } })]);
    // OpenSearch's flat_object has no ignore_above.
    expect(letters.map(({ event }) => JSON.parse(event).event.sequence)).toEqual(name === 'opensearch' ? [1] : []);
    expect(await documents(url, index)).toHaveLength(2 - letters.length);
  });

  test('an event that the server refuses is a dead letter with the reason, and its neighbours are stored', async () => {
    const { send, letters, context } = await open();
    const refused = [
      '{"service":"not an object"}',
      '{"@timestamp":"yesterday"}',
      '{"message":"a","message":"b"}',
      '{"message":"\xff"}',
      'not JSON',
      ' ',
    ];
    const lines = refused.map((line) => Buffer.from(`${line}\n`, 'latin1'));
    await send([sampleEvent(0), ...lines, sampleEvent(1, { message: 'half a pair \ud83d' })]);
    expect(letters.map(({ event }) => event.toString('latin1'))).toEqual(refused);
    expect(letters[0]).toMatchObject({ sink: 'search', reason: expect.stringMatching(/^400 \w+_parsing.*service/) });
    expect(sequences(await documents(url, index))).toEqual([0, 1]);
    expect(context.logs).toEqual([]);
  });

  test('events with no id, or one that is too long or needs escapes, are each stored', async () => {
    const id = 'é'.repeat(300);
    const trap = await api(url, 'POST', '/_bulk', `{"create":{"_index":"${index}","_id":"${id}"}}\n{}\n`);
    expect(trap.http).toBe(400);
    const { send } = await open();
    await send([{ message: 'same' }, { message: 'same' }, ...[id, id, 'a"\n}'].map((id) => ({ event: { id } }))]);
    expect(await documents(url, index)).toHaveLength(4);
  });

  test('the template takes settings, gets round one of equal priority, and leaves other indices alone', async () => {
    const priority = 101 + `${index}-2026*`.length;
    await api(url, 'PUT', `/_index_template/${index}`, { index_patterns: [`${index}-2*`], priority });
    const settings = { 'index.number_of_replicas': '0' };
    await (await open({ index: `${index}-%Y%m%d`, indexTemplate: { settings } })).send(events(1));
    await api(url, 'PUT', `/${index}-orders`);
    const indices = await api(url, 'GET', `/${index}-*`);
    expect(indices[`${index}-20260102`].settings.index.number_of_replicas).toBe('0');
    expect(indices[`${index}-orders`].mappings).toEqual({});
  });

  test('a full disk is waited out, and said once', async () => {
    const { send, letters, context, problem } = await open();
    const block = (value) => api(url, 'PUT', `/${index}/_settings`, { 'index.blocks.read_only_allow_delete': value });
    await send(events(1));
    await block(true);
    const sent = send(events(3));
    await until(async () => (await metric(context, 'millrace_retries_total')) >= 2);
    expect(problem()).toMatch(/429 cluster_block_exception.*disk usage/);
    await block(null);
    await sent;
    expect(await documents(url, index)).toHaveLength(3);
    expect(letters).toEqual([]);
    expect(context.logs.map(({ level }) => level)).toEqual(['warn', 'info']);
  });

  test('a cluster that has run out of shards is waited out', async () => {
    const { send, letters, problem } = await open({ index: `${index}-%{service}` });
    const cap = (value) =>
      api(url, 'PUT', '/_cluster/settings', { persistent: { 'cluster.max_shards_per_node': value } });
    await send([sampleEvent(0)]);
    await cap(2);
    const sent = send([sampleEvent(1, { service: 'new' })]);
    await until(() => /shards/.test(problem())).finally(() => cap(null));
    await sent;
    expect(await documents(url, `${index}*`)).toHaveLength(2);
    expect(letters).toEqual([]);
  });

  test('a late event for an index that was made read-only holds up no other', async () => {
    const { send, letters } = await open({ index: `${index}-%d` });
    await send([sampleEvent(0)]);
    await api(url, 'PUT', `/${index}-02/_settings`, { 'index.blocks.write': true });
    await send([sampleEvent(1), sampleEvent(2, { time: '2026-01-09T00:00:00.000000000Z' })]);
    expect(letters.map(({ reason }) => reason)).toEqual([expect.stringMatching(/^403 cluster_block_exception/)]);
    expect(sequences(await documents(url, `${index}*`))).toEqual([0, 2]);
  });

  test('a range of time is read back in pages, each stream in order', async () => {
    const { writer, context, config } = await open({ index: `${index}-%Y.%m.%d` });
    const start = Date.UTC(2026, 0, 1, 23, 59, 50);
    const at = (second) => new Date(start + second * 1000).toISOString();
    const sent = Array.from({ length: 30 }, (_, second) => sampleEvent(second, { time: at(second) }));
    await writer.write(batchOf('', sent.toReversed()));
    await writer.close();
    const range = { from: start + 5000, to: start + 25_000, pageSize: 8, fields: ['event.sequence'] };
    const pages = await Array.fromAsync(readElasticsearch(context, config, range));
    expect(pages.map(({ events, total }) => `${events.length} of ${total}`)).toEqual(['8 of 20', '8 of 20', '4 of 20']);
    expect(sequences(pages.flatMap(({ events }) => events))).toEqual(sequences(sent.slice(5, 25)));
    expect(await Array.fromAsync(readElasticsearch(context, { ...config, index: `${index}-none` }))).toEqual([]);
  });
});

// The test distribution of 7.17 has no data streams.
describe.each(['elasticsearch', 'opensearch'])('data streams of %s', (name) => {
  let url, index;
  beforeEach(() => ([url, index] = [servers[name], unique('stream')]));
  const backing = async () => (await hits(url, index)).map(({ _index }) => /^\.ds-.*(\d)$/.exec(_index)[1]).join('');

  test('each event is taken once, but a rollover lets a repeat in', async () => {
    const { send, letters } = await searchSink({ urls: [url], index, dataStream: true });
    await send(events(2));
    await send(events(3));
    expect([await backing(), letters]).toEqual(['111', []]);
    await api(url, 'POST', `/${index}/_rollover`);
    await send([sampleEvent(2)]);
    expect(sequences(await documents(url, index))).toEqual([0, 1, 2, 2]);
  });

  test("one that has a template of the user's is written to as it is", async () => {
    await api(url, 'PUT', `/_index_template/${index}`, { index_patterns: [`${index}*`], data_stream: {} });
    await api(url, 'POST', `/${index}/_doc`, sampleEvent(0));
    const { send, context } = await searchSink({ urls: [url], index });
    await send([sampleEvent(1)]);
    expect(await backing()).toBe('11');
    expect(context.logs.map(({ msg }) => msg)).toEqual([expect.stringContaining('without the index template')]);
  });
});
