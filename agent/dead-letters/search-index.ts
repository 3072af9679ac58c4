import type { ElasticsearchConfig } from '../../crds/schema/elasticsearch.ts';
import type { Context } from '../runtime/context.ts';
import { Cluster } from '../sinks/elasticsearch/cluster.ts';
import { scroll } from '../sinks/elasticsearch/read.ts';
import { createElasticsearchSink } from '../sinks/elasticsearch/sink.ts';
import { joinLines, type Place } from './place.ts';

/** Keeps each letter as a document. One that the cluster refuses too, as for its size, goes to `lastResort`. */
export function indexPlace(context: Context, search: ElasticsearchConfig, index: string, lastResort: Place): Place {
  const config = { ...search, index, dataStream: false, indexTemplate: { install: search.indexTemplate.install } };
  const cluster = new Cluster(context, config);
  const sink = createElasticsearchSink(context, 'dead letters', config, {
    async put(letters) {
      await lastResort.append(letters.map(({ event }) => event));
      context.log.warn(
        `index ${index} refused dead letters, which are in ${lastResort.name}: ${letters[0]?.reason ?? ''}`,
      );
    },
    close: () => Promise.resolve(),
  });
  return {
    name: `index ${index}`,
    async append(lines) {
      const writer = await sink.open({ kind: 'direct', name: index });
      await writer.write({ key: '', lines: joinLines(lines), count: lines.length });
      await writer.close();
    },
    async *read(take) {
      for await (const { hits } of scroll(cluster, index, { size: 100, sort: ['_doc'] })) {
        yield hits.map(({ _source }) => Buffer.from(JSON.stringify(_source)));
        if (!take) continue;
        const actions = hits.map(({ _index, _id }) => Buffer.from(JSON.stringify({ delete: { _index, _id } })));
        const { errors } = await cluster.json<{ errors: boolean }>('POST', '/_bulk', [joinLines(actions)]);
        if (errors) throw new Error(`cannot remove letters from index ${index}; may the account delete there?`);
      }
    },
    async close() {
      cluster.close();
      await sink.close();
    },
  };
}
