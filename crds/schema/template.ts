import { z } from 'zod';
import { parseTemplate } from '../template.ts';
import { DURATION, milliseconds } from '../units.ts';
import { duration } from './values.ts';

export const template = z
  .string()
  .min(1)
  .max(1024)
  .superRefine((text, context) => {
    try {
      parseTemplate(text);
    } catch (error) {
      context.addIssue({ code: 'custom', message: (error as Error).message });
    }
  });

function isTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat('en-US', { timeZone });
    return true;
  } catch {
    return false;
  }
}

/** The options that stand beside a template. */
export const templateTime = {
  timeZone: z
    .string()
    .refine(isTimeZone, 'name a time zone such as UTC or Europe/Berlin')
    .optional()
    .describe('The zone of the time escapes, such as Europe/Berlin. The default is UTC.'),
  round: duration
    .refine(
      (text) => !DURATION.test(text) || (milliseconds(text) >= 1000 && milliseconds(text) <= 86_400_000),
      'round to between 1s and 1d',
    )
    .optional()
    .describe('Rounds the time down for every escape but %t: with 10m, 11:54 becomes 11:50.'),
};
