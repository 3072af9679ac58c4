import { setImmediate } from 'node:timers/promises';
import { batchOf } from '../../../agent/event/batch.ts';
import { metric } from '../../support/context.ts';
import { faultProxy, httpFaultProxy } from '../../support/fault-proxy.ts';
import { sampleEvent } from '../../support/sample-event.ts';
import { api, documents, searchSink } from '../../support/search.ts';
import { unique, useServers } from '../../support/servers.ts';
import { until } from '../../support/until.ts';

const servers = useServers('elasticsearch');
const events = (count, options) => Array.from({ length: count }, (_, sequence) => sampleEvent(sequence, options));
const isBulk = ({ path }) => path.includes('/_bulk');

let index, proxy;
beforeEach(async () => ([index, proxy] = [unique('faults'), await httpFaultProxy(servers.elasticsearch)]));
const open = (options, context) => searchSink({ urls: [proxy.url], index, ...options }, context);
const stored = () => documents(servers.elasticsearch, index);
const bulkSizes = () => proxy.requests.filter(isBulk).map(({ body }) => (String(body).split('\n').length - 1) / 2);

test('a bulk whose reply is lost is sent again, and nothing is stored twice', async () => {
  proxy.intercept = async (request, forward) => {
    const reply = await forward();
    return isBulk(request) && bulkSizes().length === 1 ? undefined : reply;
  };
  await (await open()).send([...events(50), { message: 'no id' }]);
  expect(bulkSizes()).toEqual([51, 51]);
  expect(await stored()).toHaveLength(51);
});

test('only the items that got 429 or 5xx are sent again', async () => {
  proxy.intercept = async (request, forward) => {
    if (bulkSizes().length !== 1) return forward();
    const lines = String(request.body).split(/(?<=\n)/);
    const reply = await forward({ body: [...lines.slice(0, 2), ...lines.slice(4, 6)].join('') });
    const [first, third] = JSON.parse(reply.body).items;
    const items = [first, { create: { status: 429 } }, third, { create: { status: 503 } }];
    return { status: 200, body: JSON.stringify({ errors: true, items }) };
  };
  const { send, context } = await open();
  await send(events(4));
  expect(bulkSizes()).toEqual([4, 2]);
  expect(await stored()).toEqual(events(4));
  expect(await metric(context, 'millrace_elasticsearch_repeats_total')).toBe(0);
});

test('an index whose shard is not there yet is waited for', async () => {
  const allocation = (enable) => ({ 'index.routing.allocation.enable': enable });
  await api(servers.elasticsearch, 'PUT', `/${index}?wait_for_active_shards=0`, { settings: allocation('none') });
  // The server would hold each request for a minute before it said so.
  proxy.intercept = (request, forward) => forward(isBulk(request) && { path: `${request.path}&timeout=200ms` });
  const { send, problem, letters } = await open();
  const sent = send(events(2));
  expect(await until(problem)).toContain('503 unavailable_shards_exception');
  await api(servers.elasticsearch, 'PUT', `/${index}/_settings`, allocation('all'));
  await sent;
  expect([await stored(), letters]).toEqual([events(2), []]);
});

test('a bulk that can never pass the memory limit of a node is made smaller', async () => {
  proxy.intercept = (request, forward) => (isBulk(request) && request.body.length > 5000 ? { status: 429 } : forward());
  await (await open()).send(events(30));
  expect(await stored()).toEqual(events(30));
});

test.each([
  ['a refusal of the whole request', { status: 400, body: 'The plain HTTP request was sent to HTTPS port' }],
  ["a proxy's sign-in page", { status: 200, body: '<html>Sign in</html>' }],
  ['a reply for too few items', { status: 200, body: '{"errors":true,"items":[{"create":{"status":201}}]}' }],
  ['a gateway with no server', { status: 503, body: 'no healthy upstream' }],
])('%s is waited out', async (_, reply) => {
  proxy.intercept = (request, forward) => (isBulk(request) && bulkSizes().length < 3 ? reply : forward());
  const { send, letters, context } = await open();
  await send(events(2));
  expect(await stored()).toEqual(events(2));
  expect(letters).toEqual([]);
  expect(context.logs.map(({ msg }) => msg)).toEqual([expect.stringContaining(reply.body), 'sink search works again']);
});

test('nodes that are down or silent are passed over without a wait, and the others share the load', async () => {
  const [down, silent] = [await faultProxy(servers.elasticsearch), await faultProxy(servers.elasticsearch)];
  const other = await httpFaultProxy(servers.elasticsearch);
  down.refuse();
  silent.onRequest = () => 'swallow';
  const { send, context } = await open({ urls: [down.url, silent.url, proxy.url, other.url], timeout: '5s' });
  for (const event of events(8)) await send([event]);
  expect(await stored()).toEqual(events(8));
  expect([proxy, other].map(({ requests }) => requests.some(isBulk))).toEqual([true, true]);
  for (const { url } of [down, silent]) expect(context.logs.filter(({ msg }) => msg.includes(url))).toHaveLength(1);
});

test('with the server down, writers are held back after three bulks, and all arrives when it is back', async () => {
  const { sink, context } = await open({ maxBulkSize: '8Ki' });
  proxy.refuse();
  let taken = 0;
  const writing = ['a', 'b', 'c', 'd'].map(async (stream, partition) => {
    const writer = await sink.open({ kind: 'kafka', topic: 'logs', partition });
    for (const event of events(100, { stream })) await writer.write(batchOf('', [event])).then(() => taken++);
    await writer.close();
  });
  await until(async () => (await metric(context, 'millrace_retries_total')) >= 4);
  expect(taken * JSON.stringify(sampleEvent(0)).length).toBeLessThan(3 * 8192);
  proxy.resume();
  await Promise.all(writing);
  expect(await stored()).toHaveLength(400);
  expect(context.logs[0].msg).toContain(`sink search is waiting: ${proxy.url}`);
  expect(context.logs).toHaveLength(2);
});

test('events are sent without a flush, and one that is larger than a bulk goes by itself', async () => {
  const { writer } = await open({ maxBulkSize: '1Ki' });
  const sent = [sampleEvent(0), sampleEvent(1, { message: 'x'.repeat(5000) }), sampleEvent(2)];
  const batch = batchOf('', sent);
  await writer.write(batch);
  batch.lines.fill(0);
  await until(async () => expect(await stored()).toEqual(sent) ?? true);
});

test('a flush that runs out of time fails, and so does each later one', async () => {
  const { send, writer, context, problem } = await open();
  proxy.refuse();
  const sent = send(events(1));
  await until(problem);
  context.abort();
  await expect(sent).rejects.toThrow('aborted');
  await setImmediate();
  await expect(writer.flush()).rejects.toThrow('aborted');
});

test('a wrong index setting is waited on, with advice, before any index is made', async () => {
  const { send, problem } = await open({ indexTemplate: { settings: { 'index.no_such_thing': '1' } } });
  send(events(1)).catch(() => {});
  expect(await until(problem)).toMatch(/no_such_thing.*mend indexTemplate.settings/);
  expect(bulkSizes()).toEqual([]);
});

// The test distribution cannot create API keys, so the header is seen on its way.
test.each(['id:secret', 'aWQ6c2VjcmV0'])('the API key %s is sent in its encoded form', async (KEY) => {
  await (await open({ apiKey: { env: 'KEY' } }, { env: { KEY } })).send(events(1));
  expect(new Set(proxy.requests.map(({ headers }) => headers.authorization))).toEqual(new Set(['ApiKey aWQ6c2VjcmV0']));
});
