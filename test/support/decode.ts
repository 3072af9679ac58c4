import { BatchBuilder } from '../../agent/event/batch-builder.ts';
import { Tally } from '../../agent/event/stream-writer.ts';
import { LogDecoder } from '../../agent/sources/log-decoder.ts';
import { jsonLines } from './command.ts';

/**
 * The events of a log's `files`, oldest first. Reads end at each of `sizes` in turn, over and over. With `pieces` an
 * unfinished line is passed on at once, as a very long one is. With `restarts` all state goes through JSON each read.
 */
export function decode(files, { sizes = [Infinity], pieces = false, restarts = false, ...options }) {
  const output = { builder: new BatchBuilder(), tally: new Tally() };
  const create = (saved) => new LogDecoder(saved, { format: 'auto', fields: {}, ...options }, output);
  const events = [];
  const collect = () => {
    output.builder.cut('');
    for (const { lines } of output.builder.take()) events.push(...jsonLines(lines));
  };
  let decoder = create({ seed: 'seed', lanes: {} });
  let reads = 0;
  for (const [index, file] of files.entries()) {
    const bytes = Buffer.from(file);
    let cursor = { id: `file${index}`, offset: 0, layout: {} };
    for (let end = 0, isOver = false; !isOver;) {
      end = Math.min(bytes.length, end + sizes[reads++ % sizes.length]);
      const rest = end === bytes.length ? 'line' : pieces && cursor.offset > 0 ? 'piece' : 'leave';
      cursor.offset += decoder.feed(bytes.subarray(cursor.offset, end), cursor, rest, 0);
      isOver = cursor.offset === bytes.length;
      collect();
      if (!restarts) continue;
      cursor = JSON.parse(JSON.stringify(cursor));
      decoder = create(JSON.parse(JSON.stringify(decoder.save())));
    }
  }
  decoder.flush();
  collect();
  return events;
}

/** Puts marked parts together again, as the docs tell a reader to. */
export function wholeMessages(events) {
  const messages = [];
  let open = '';
  for (const { message, millrace } of events) {
    open += message;
    if (millrace.part && !millrace.part.last) open += millrace.part.midLine ? '' : '\n';
    else {
      messages.push(open);
      open = '';
    }
  }
  return messages;
}
