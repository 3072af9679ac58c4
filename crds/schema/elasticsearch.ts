import { z } from 'zod';
import { httpUrl } from './values.ts';

export const elasticsearch = z
  .strictObject({
    urls: z.array(httpUrl).min(1).describe('The nodes to send to.'),
    index: z.string().min(1).describe('A template for the name of the index.'),
  })
  .describe('Indexes events in Elasticsearch or OpenSearch.');

export type ElasticsearchConfig = z.infer<typeof elasticsearch>;
