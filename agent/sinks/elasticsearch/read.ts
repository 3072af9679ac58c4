import type { ElasticsearchConfig } from '../../../crds/schema/elasticsearch.ts';
import type { Context } from '../../runtime/context.ts';
import { Cluster, describeError, type ServerError } from './cluster.ts';
import { everyIndex } from './index-names.ts';

const KEEP_ALIVE = '5m';

export interface ReadOptions {
  /** Bounds on `@timestamp` in milliseconds: `from` is included and `to` is not. */
  from?: number | undefined;
  to?: number | undefined;
  /** The fields to read, such as `millrace` or `event.sequence`. The default is all. */
  fields?: readonly string[];
  pageSize?: number;
}

export interface Page {
  events: unknown[];
  /** How many events all the pages hold. */
  total: number;
}

interface SearchReply {
  _scroll_id?: string;
  _shards: { failures?: { reason: ServerError }[] };
  hits: { total: { value: number }; hits: { _source: unknown }[] };
}

/**
 * Reads one snapshot of all the sink's indices, a page at a time and by rising `event.sequence`, so that each stream
 * comes in order. It does not retry, and throws rather than leave events out. It scrolls, which every server can.
 */
export async function* readElasticsearch(
  context: Context,
  config: ElasticsearchConfig,
  { from, to, fields, pageSize = fields ? 5000 : 200 }: ReadOptions = {},
): AsyncGenerator<Page> {
  const cluster = new Cluster(context, config);
  const indices = `/${encodeURIComponent(everyIndex(config.index))}`;
  const range = { '@timestamp': { gte: isoTime(from), lt: isoTime(to) } };
  let scrollId: string | undefined;
  let read = 0;
  try {
    // An account without the right to refresh sees the newest events a moment later.
    await cluster.request('POST', `${indices}/_refresh?ignore_unavailable=true`);
    let reply = await cluster.json<SearchReply>(
      'POST',
      `${indices}/_search?scroll=${KEEP_ALIVE}&ignore_unavailable=true&allow_partial_search_results=false`,
      {
        size: pageSize,
        _source: fields ?? true,
        query: from === undefined && to === undefined ? { match_all: {} } : { range },
        sort: [{ 'event.sequence': { unmapped_type: 'long' } }],
      },
    );
    const total = reply.hits.total.value;
    for (;;) {
      scrollId = reply._scroll_id;
      const failure = reply._shards.failures?.[0]?.reason;
      if (failure) throw new Error(`a shard of ${config.index} could not be read: ${describeError(failure)}`);
      const events = reply.hits.hits.map((hit) => hit._source);
      if (events.length === 0) break;
      read += events.length;
      yield { events, total };
      reply = await cluster.json<SearchReply>('POST', '/_search/scroll', { scroll: KEEP_ALIVE, scroll_id: scrollId });
    }
    if (read !== total) throw new Error(`${config.index} gave ${read} of its ${total} events; try again`);
  } finally {
    if (scrollId) await cluster.request('DELETE', '/_search/scroll', { scroll_id: scrollId }).catch(() => undefined);
    cluster.close();
  }
}

/** Kept within what a `date_nanos` field can be compared with. */
function isoTime(time: number | undefined): string | undefined {
  return time === undefined ? undefined : new Date(Math.min(Math.max(time, 0), Date.UTC(2262, 0))).toISOString();
}
