import { valueAt } from '../../event/fields.ts';
import { parseReply, refusal, type Cluster } from './cluster.ts';

/** Says what answers. An account that may only write cannot ask for the version, and is none the worse for it. */
export async function identify(cluster: Cluster): Promise<string> {
  const root = await cluster.request('GET', '/');
  if (root.status === 401) throw refusal(root);
  const about = parseReply(root);
  const version = valueAt(about, 'version', 'number');
  if (typeof version === 'string') {
    const product = valueAt(about, 'version', 'distribution') === 'opensearch' ? 'OpenSearch' : 'Elasticsearch';
    return `${product} ${version} at ${root.node}`;
  }
  const nodes = await cluster.request('GET', '/_nodes/_local?filter_path=error,nodes.*.version');
  const answer = nodes.body.toString();
  const found = nodes.status === 200 ? /"version" ?: ?"([^"]+)"/.exec(answer)?.[1] : undefined;
  if (found) return `version ${found} at ${nodes.node}`;
  if (nodes.status === 403 && answer.includes('security_exception')) return `${nodes.node} accepts the account`;
  throw refusal(nodes);
}
