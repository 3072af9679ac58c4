import { z } from 'zod';

export const kafka = z
  .strictObject({
    brokers: z
      .array(z.string().regex(/^[^\s/,]+:[0-9]{1,5}$/, 'write one broker as host:port'))
      .min(1)
      .describe('Brokers to ask for the rest of the cluster.'),
    topic: z.string().min(1).describe('The topic that carries the events.'),
  })
  .describe('The Kafka cluster between sidecars and collectors.');

export type KafkaConfig = z.infer<typeof kafka>;
