import { Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import { filled } from '../blocks.ts';
import type { Format } from './format.ts';

const LINE_FEED = 0x0a;

const addJson: Format['add'] = (blocks, _event, lines, start, end) => {
  blocks.add(lines, start, end, LINE_FEED);
};

const addText: Format['add'] = (blocks, event) => {
  const message = event.plainMessage() ?? Buffer.from(event.message ?? JSON.stringify(event.json()));
  blocks.add(message, 0, message.length, LINE_FEED);
};

/** An event's JSON, or its message alone, and a line feed. With gzip each commit is a member of its own. */
export function lineFormat(kind: 'json' | 'text', gzip: boolean): Format {
  return {
    extension: (kind === 'json' ? 'json' : 'log') + (gzip ? '.gz' : ''),
    isCompressed: gzip,
    header: [],
    add: kind === 'json' ? addJson : addText,
    async frame(blocks) {
      const data = blocks.map(filled);
      return gzip ? ((await Readable.from(data).pipe(createGzip()).toArray()) as Buffer[]) : data;
    },
  };
}
