import { once } from 'node:events';
import type { Channel } from '../channels/channel.ts';
import type { EventBatch } from '../event/batch.ts';
import { RpcServer, type Limits } from '../rpc/server.ts';
import type { Accept } from '../rpc/session.ts';
import { parseAddress } from '../runtime/address.ts';
import type { Context } from '../runtime/context.ts';
import { reasonOf } from '../runtime/errors.ts';

interface Options {
  /** `HOST:PORT`. */
  listen: string;
  stop: AbortSignal;
  limits?: Partial<Limits>;
}

interface Call {
  batch: EventBatch;
  isWanted: () => boolean;
  answer: (isStored: boolean) => void;
}

/** Takes events from sidecars until `stop`, and confirms each call only when every sink holds its events. */
export async function collectFromRpc(context: Context, channel: Channel, options: Options): Promise<void> {
  const server = new RpcServer(context, sharingFlushes(context, channel), options.limits);
  const end = AbortSignal.any([options.stop, context.signal]);
  await server.listen(parseAddress(options.listen, 'the address to listen on'));
  if (!end.aborted) await once(end, 'abort');
  await server.close();
  context.signal.throwIfAborted();
}

/** Stores in rounds: the calls that come during one flush share the next, so a slow sink gets larger commits. */
function sharingFlushes(context: Context, channel: Channel): Accept {
  const stored = context.metrics.counter('millrace_rpc_received_events_total', 'Events confirmed to sidecars.');
  const waiting: Call[] = [];
  let turn = Promise.resolve();

  async function round(): Promise<void> {
    const calls = waiting.splice(0);
    const wanted = new Set(calls.filter(({ isWanted }) => isWanted()));
    const batches = [...wanted].map(({ batch }) => batch);
    try {
      await channel.put(batches);
      await channel.flush();
      for (const { count } of batches) stored.inc(count);
    } catch (error) {
      wanted.clear();
      if (!context.signal.aborted) context.log.warn(`asking sidecars to send again: ${reasonOf(error)}`);
    }
    for (const call of calls) call.answer(wanted.has(call));
  }

  return (batch, isWanted) =>
    new Promise((answer) => {
      if (waiting.push({ batch, isWanted, answer }) === 1) turn = turn.then(round);
    });
}
