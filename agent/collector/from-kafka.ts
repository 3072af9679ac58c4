import type { KafkaConfig } from '../../crds/schema/kafka.ts';
import type { Context } from '../runtime/context.ts';
import type { Sink } from '../sinks/sink.ts';
import { SinkConsumer, type ConsumerOptions } from './sink-consumer.ts';

/**
 * Moves the topic's events into the sinks, each through a consumer group of its own, so that one that is down holds
 * up no other. It waits out any outage, and throws only once the context's signal has fired.
 */
export async function collectFromKafka(
  context: Context,
  config: KafkaConfig,
  sinks: ReadonlyMap<string, Sink>,
  options: ConsumerOptions,
): Promise<void> {
  const consumers = [...sinks].map(([name, sink]) => new SinkConsumer(context, config, name, sink, options));
  const outcomes = await Promise.allSettled(consumers.map((consumer) => consumer.run()));
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
}
