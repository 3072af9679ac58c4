import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { EventBatch } from '../../../event/batch.ts';

export function gunzip(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  return pipeline(Readable.from(chunks, { objectMode: false }), createGunzip(), () => undefined);
}

/** Reads JSON lines. Throws after the last whole one if more follows it. */
export async function* readLines(chunks: AsyncIterable<Buffer>): AsyncGenerator<EventBatch> {
  let held: Buffer[] = [];
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf(0x0a) + 1;
    if (end > 0) {
      const lines = Buffer.concat([...held, chunk.subarray(0, end)]);
      let count = 0;
      for (let at = 0; at < lines.length; at = lines.indexOf(0x0a, at) + 1) count++;
      held = [];
      yield { key: '', lines, count };
    }
    if (end < chunk.length) held.push(chunk.subarray(end));
  }
  if (held.length > 0) throw new Error('it ends inside an event');
}
