import { z } from 'zod';
import { component, pattern } from './values.ts';

const regexFilter = z
  .strictObject({
    pattern: pattern.describe('Searched for in the message.'),
    exclude: z.boolean().default(false).describe('Drops the events that match, and keeps the rest.'),
  })
  .describe('Keeps the events whose message matches.');

export const processor = component({ regexFilter }, {});

export type ProcessorConfig = z.infer<typeof processor>;
