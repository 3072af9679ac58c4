import { judgeItem, judgeReply } from '../../../agent/sinks/elasticsearch/bulk-reply.ts';

// The answers that the testbed's servers cannot be made to give.
test.each([
  ['wait', 403, 'cluster_block_exception', 'blocked by: [FORBIDDEN/12/index read-only / allow delete (api)];'],
  ['wait', 403, 'cluster_block_exception', 'blocked by: [FORBIDDEN/6/cluster read-only (api)];'],
  ['wait', 429, 'es_rejected_execution_exception', 'rejected execution'],
  ['wait', 503, 'unavailable_shards_exception', 'primary shard is not active'],
  ['refused', 404, 'index_not_found_exception', 'no such index'],
  ['refused', 400, 'document_parsing_exception', "Preview of field's value: 'this action would add [2] shards'"],
])('the verdict is "%s" on %i %s: %s', (kind, status, type, reason) => {
  expect(judgeItem({ status, error: { type, reason } }).kind).toBe(kind);
});

test("an item that went to a data stream's failure store is refused, though the reply reports no errors", () => {
  const items = [{ create: { status: 201 } }, { create: { status: 201, failure_store: 'used' } }];
  const body = Buffer.from(JSON.stringify({ errors: false, items }));
  expect(judgeReply({ status: 200, body }, 2).map(({ kind }) => kind)).toEqual(['stored', 'refused']);
});
