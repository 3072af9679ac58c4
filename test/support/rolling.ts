// Drives the file and HDFS sinks, and reads what they leave as an outsider would.
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { batchOf } from '../../agent/event/batch.ts';
import { LocalStore } from '../../agent/sinks/file/local-store.ts';
import { splitPath } from '../../agent/sinks/rolling/layout.ts';
import { RollingSink } from '../../agent/sinks/rolling/sink.ts';
import { file } from '../../crds/schema/rolling-sinks.ts';
import { jsonLines } from './command.ts';
import { testContext } from './context.ts';
import { sampleEvent } from './sample-event.ts';

export const PARTITION = { kind: 'kafka', topic: 'logs', partition: 0 };

export const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);

/** A batch of one stream's events, numbered from `from` up to `to`. */
export const numbered = (from, to, options) =>
  batchOf(
    '',
    range(from, to).map((sequence) => sampleEvent(sequence, options)),
  );

/** A file sink that writes below `folder`. `wrap` may put a fault between it and the disk. */
export function fileSink(folder, options = {}, { wrap = (store) => store, name = 'local', now, ...rest } = {}) {
  const config = file.parse({ ...options, path: `${folder}/${options.path ?? '%{service}'}` });
  const context = testContext(rest);
  const store = wrap(new LocalStore(splitPath(config.path).root), context);
  return Object.assign(new RollingSink(context, name, config, { store, now }), { context, config });
}

/** Every file below a folder, in the order of their names, with the content of each. */
export function allFiles(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map((entry) => join(entry.parentPath, entry.name)).sort();
  return paths.map((path) => ({ path: relative(folder, path), bytes: readFileSync(path) }));
}

export const isVisible = ({ path }) => !/(^|\/)[._][^/]*$/.test(path);

/** The files whose own names start with neither `.` nor `_`. */
export const visibleFiles = (folder) => allFiles(folder).filter(isVisible);

export const messagesOf = (files) => files.flatMap(({ bytes }) => jsonLines(bytes).map(({ message }) => message));

const STEPS = ['create', 'append', 'rename', 'cut', 'stat', 'list', 'remove', 'removeIfEmpty'];

/** Passes each call of a store through `step(operation, arguments, perform)`. */
export function stepped(store, step) {
  return new Proxy(store, {
    get: (_, operation) => {
      const perform = (...args) => store[operation](...args);
      return STEPS.includes(operation) ? (...args) => step(operation, args, perform) : perform;
    },
  });
}

export const put = (writer, batch, nextOffset) => writer.write(batch, nextOffset).then(() => writer.flush());

/** The messages of `numbered(from, to)`. */
export const messages = (from, to) => range(from, to).map((sequence) => `a ${sequence}`);
