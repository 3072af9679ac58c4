import type { KafkaConfig } from '../../crds/schema/kafka.ts';
import type { Context } from '../runtime/context.ts';
import { Cluster } from './cluster.ts';
import { listPartitions } from './offsets.ts';

/** Tries once to reach every broker and to see the topic. Gives a few words on what answered, or throws the reason. */
export async function checkKafka(context: Context, config: KafkaConfig): Promise<string> {
  const cluster = new Cluster(context, config);
  try {
    const partitions = await listPartitions(cluster, config.topic);
    const { brokers } = cluster;
    // A broker may tell clients an address that they cannot reach.
    await Promise.all(brokers.map((address) => cluster.connection(address).ask('ApiVersions', {})));
    const topic = partitions.length ? `has ${counted(partitions.length, 'partition')}` : 'does not exist yet';
    return `${counted(brokers.length, 'broker')}; topic ${config.topic} ${topic}`;
  } finally {
    cluster.close();
  }
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
