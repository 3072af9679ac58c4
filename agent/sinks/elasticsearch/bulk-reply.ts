import { describeError, parseReply, refusal, type Reply, type ServerError } from './cluster.ts';

/** Asks for no more of the reply than is judged. */
export const BULK_PATH = '/_bulk?filter_path=error,errors,items.*.status,items.*.error,items.*.failure_store';

const ALL_STORED = Buffer.from('{"errors":false');
/** Blocks 6 and 13 are on the whole cluster; 12 is the full disk's, which older servers answer with 403. */
const PASSING_BLOCK = /\/(6|12|13)\//;
const OUT_OF_SHARDS = /this action would add \[\d+\].* shards/;

export interface ItemResult {
  status: number;
  error?: ServerError;
  failure_store?: string;
}

export type Verdict = { kind: 'stored' | 'repeat' } | { kind: 'wait' | 'refused'; reason: string };

/** The verdict on each item, or nothing when all were stored. Throws unless the reply is one to a bulk of `count`. */
export function judgeReply(reply: Reply, count: number): Verdict[] | undefined {
  if (reply.status !== 200) throw refusal(reply);
  const { body } = reply;
  if (body.subarray(0, ALL_STORED.length).equals(ALL_STORED) && !body.includes('"used"')) return undefined;
  const items = parseReply(reply)?.items;
  if (!Array.isArray(items) || items.length !== count) throw refusal(reply);
  return (items as { create?: ItemResult }[]).map(({ create }) => {
    if (typeof create?.status !== 'number') throw refusal(reply);
    return judgeItem(create);
  });
}

/** An event is refused for what it is. It waits when the cluster is overloaded, full, or will not let this account in. */
export function judgeItem({ status, error = {}, failure_store }: ItemResult): Verdict {
  if (failure_store === 'used') return { kind: 'refused', reason: "it went to the data stream's failure store" };
  if (status < 300) return { kind: 'stored' };
  if (status === 409) return { kind: 'repeat' };
  const reason = `${status} ${describeError(error)}`;
  // An index that was made read-only, as by its lifecycle, stays so: waiting would let one late event stop all others.
  const isBlockedIndex = error.type === 'cluster_block_exception' && !PASSING_BLOCK.test(reason);
  const isDenied = status === 401 || (status === 403 && !isBlockedIndex);
  const isFull = error.type?.endsWith('validation_exception') === true && OUT_OF_SHARDS.test(reason);
  return { kind: status === 429 || status >= 500 || isDenied || isFull ? 'wait' : 'refused', reason };
}
