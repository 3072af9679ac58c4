import { z } from 'zod';
import { secret, tls } from './secret.ts';
import { template, templateTime } from './template.ts';
import { duration, httpUrl, size } from './values.ts';

const roll = z.strictObject({
  size: size.default('128Mi').describe('Closes a file that has reached this size. 0Ki turns it off.'),
  age: duration.default('1h').describe('Closes a file this long after it was opened. 0s turns it off.'),
  idle: duration.default('5m').describe('Closes a file that has had no event for this long. 0s turns it off.'),
  count: z.int().min(0).optional().describe('Closes a file that holds this many events.'),
});

const path = template
  .refine(
    (text) => !/%[^%].*\/\.\.?(\/|$)|(^|\/)\.\.?$|\0/s.test(text),
    'end the path with a name, and use no . or .. below an escape',
  )
  .describe("A template that the files' names start with.");

const rolling = {
  path,
  ...templateTime,
  format: z
    .enum(['json', 'text', 'avro'])
    .default('json')
    .describe('Whole events as JSON lines, messages alone as text, or whole events in an Avro container.'),
  compression: z
    .enum(['none', 'gzip', 'deflate', 'snappy'])
    .default('none')
    .describe('gzip for json and text; deflate or snappy for avro.'),
  roll: roll.prefault({}).describe('When a file is closed. The first limit that is reached counts.'),
  maxOpenFiles: z
    .int()
    .min(1)
    .max(10_000)
    .default(256)
    .describe('For each Kafka partition or source. Beyond it, the file least recently written to is closed.'),
  hideInUse: z
    .boolean()
    .default(false)
    .describe('Starts the names of in-use files with _, so that Hive and Spark read only closed files.'),
  retention: duration
    .refine((text) => parseInt(text, 10) !== 0, 'leave retention out to keep files for ever')
    .optional()
    .describe("Deletes this sink's closed files this long after their last write. By default they are kept."),
};

function compressionFits(
  { format, compression }: { format: string; compression: string },
  context: z.RefinementCtx,
): void {
  const allowed = format === 'avro' ? ['none', 'deflate', 'snappy'] : ['none', 'gzip'];
  if (allowed.includes(compression)) return;
  context.addIssue({
    code: 'custom',
    path: ['compression'],
    message: `with format ${format}, use one of: ${allowed.join(', ')}`,
  });
}

export const file = z
  .strictObject(rolling)
  .superRefine(compressionFits)
  .describe('Writes rolling files on a local disk.');

export const hdfs = z
  .strictObject({
    urls: z.array(httpUrl).min(1).describe('The WebHDFS address of each NameNode, or of an HttpFS gateway.'),
    user: z
      .string()
      .regex(/^[^\s/:]+$/, 'give a user name, such as logs')
      .optional()
      .describe('The user to act as, where Kerberos is off.'),
    delegationToken: secret.optional().describe('A delegation token in its URL form, where Kerberos is on.'),
    tls: tls.optional().describe('How to check https servers.'),
    replication: z.int().min(1).max(512).optional().describe("Copies of each block. The default is the cluster's."),
    ...rolling,
    path: path
      .refine(
        (text) => /^\/[^:]*$/.test(text) && !/\/\.\.?\//.test(text),
        'write an absolute path such as /logs/%{service}, with no colon, . or ..; the server goes in urls',
      )
      .describe("A template that the files' absolute names start with."),
  })
  .superRefine(compressionFits)
  .refine(({ user, delegationToken }) => !user || !delegationToken, 'keep only one of user and delegationToken')
  .describe('Writes rolling files to HDFS, over WebHDFS.');

export type FileSinkConfig = z.infer<typeof file>;
export type HdfsSinkConfig = z.infer<typeof hdfs>;
