import iconv from 'iconv-lite';
import { z } from 'zod';
import { MULTILINE_DEFAULTS } from '../multiline-defaults.ts';
import { bytes, SIZE } from '../units.ts';
import { component, duration, name, pattern, size } from './values.ts';

export const multilineRules = z
  .strictObject({
    startPattern: pattern.optional().describe('An event starts at each line that matches, and at no other.'),
    continuePattern: pattern.optional().describe('A line that matches belongs to the event before it.'),
    quietTime: duration.default(MULTILINE_DEFAULTS.quietTime).describe('How long the last event waits for more lines.'),
    maxSize: size
      .refine((text) => !SIZE.test(text) || (bytes(text) > 0 && bytes(text) <= 2 ** 24), 'use 1Ki to 16Mi')
      .default(MULTILINE_DEFAULTS.maxSize)
      .describe('A larger event is sent in marked parts.'),
    maxLines: z.int().min(1).default(MULTILINE_DEFAULTS.maxLines).describe('A longer event is sent in marked parts.'),
  })
  .describe('Rules for rejoining lines.');

// YAML 1.1, which kubectl speaks, reads a bare `off` as false.
export const multiline = z.union(
  [z.literal('off'), z.literal(false).transform(() => 'off' as const), multilineRules],
  'write off, or rules such as {startPattern: ...}; leave it out for automatic rejoining',
);

export const encoding = z
  .string()
  .refine(
    (label) => iconv.encodingExists(label) && !/^(utf-?(7|32)|ucs-?4|hex|base64)/i.test(label),
    'name an encoding such as utf-8, utf-16le, windows-1252, gbk or shift_jis',
  );

export const envelopeFormat = z.enum(['auto', 'docker', 'cri', 'plain']);

const containers = z
  .strictObject({
    multiline: z
      .record(name, multiline)
      .optional()
      .describe("Rejoining rules by container name, in place of the source's."),
  })
  .describe("Reads stdout and stderr of the pod's containers.");

const files = z
  .strictObject({
    paths: z
      .array(z.string().min(1))
      .min(1)
      .max(64)
      .describe('The live files, as paths or patterns (*, ?, [a-z], {a,b}, **). Rotated siblings are followed.'),
    format: envelopeFormat.default('auto').describe('The envelope around each line.'),
  })
  .describe('Tails files.');

export const source = component(
  { containers, files },
  {
    service: z.string().min(1).optional().describe("The events' service name."),
    labels: z.record(z.string(), z.string()).optional().describe('Added to the labels of each event.'),
    multiline: multiline.optional().describe('How lines become events: automatic when left out, `off`, or rules.'),
    encoding: encoding.optional().describe('The text encoding, when it is not UTF-8 and has no byte-order mark.'),
    startAt: z
      .enum(['beginning', 'end'])
      .default('beginning')
      .describe('Where to start in the files that are there when the source first starts. Later files are read whole.'),
  },
);

export type SourceConfig = z.infer<typeof source>;
export type MultilineRules = z.infer<typeof multilineRules>;
export type EnvelopeFormat = z.infer<typeof envelopeFormat>;
