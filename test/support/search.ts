import { createElasticsearchSink } from '../../agent/sinks/elasticsearch/sink.ts';
import { batchOf } from '../../agent/event/batch.ts';
import { elasticsearch } from '../../crds/schema/elasticsearch.ts';
import { testContext } from './context.ts';

/** Calls a search server's own API. A string is sent as NDJSON. */
export async function api(url, method, path, content) {
  const isLines = typeof content === 'string' || Buffer.isBuffer(content);
  const reply = await fetch(`${url}${path}`, {
    method,
    headers: { 'content-type': isLines ? 'application/x-ndjson' : 'application/json' },
    body: isLines ? content : JSON.stringify(content),
  });
  return { ...(await reply.json()), http: reply.status };
}

/** The hits of the indices that match, in the order of their sequence numbers unless `body` says otherwise. */
export async function hits(url, pattern, body = {}) {
  await api(url, 'POST', `/${pattern}/_refresh`);
  const sort = [{ 'event.sequence': { unmapped_type: 'long' } }];
  const reply = await api(url, 'POST', `/${pattern}/_search?ignore_unavailable=true`, { size: 10_000, sort, ...body });
  if (!reply.hits) throw new Error(JSON.stringify(reply));
  return reply.hits.hits;
}

export const documents = async (...args) => (await hits(...args)).map((hit) => hit._source);

const opened = [];
globalThis.afterEach?.(() => Promise.all(opened.splice(0).map((close) => close())));

/** An Elasticsearch sink for one test. `send` takes events or raw lines, and flushes; `letters` are the dead ones. */
export async function searchSink(options, contextOptions) {
  const context = testContext(contextOptions);
  const config = elasticsearch.parse(options);
  const letters = [];
  const put = async (more) => letters.push(...more.map((letter) => ({ ...letter, event: Buffer.from(letter.event) })));
  const sink = createElasticsearchSink(context, 'search', config, { put });
  const writer = await sink.open({ kind: 'direct', name: 'test' });
  opened.push(() => (context.abort(), sink.close()));
  const send = async (events) => {
    const lines = events.map((event) => (Buffer.isBuffer(event) ? event : batchOf('', [event]).lines));
    await writer.write({ key: '', lines: Buffer.concat(lines), count: events.length });
    await writer.flush();
  };
  return { context, config, sink, writer, letters, send, problem: () => context.health.problems.get('sink search') };
}
