import type { z } from 'zod';
import { elasticsearch } from './elasticsearch.ts';
import { file, hdfs } from './rolling-sinks.ts';
import { component } from './values.ts';

export const sink = component({ elasticsearch, file, hdfs }, {});

export type SinkConfig = z.infer<typeof sink>;
