import { z } from 'zod';
import { httpUrl } from './values.ts';

const rolling = {
  path: z.string().min(1).describe("A template that the files' names start with."),
  format: z.enum(['json', 'text']).default('json').describe('How events are written.'),
};

export const file = z.strictObject(rolling).describe('Writes rolling files on a local disk.');

export const hdfs = z
  .strictObject({
    urls: z.array(httpUrl).min(1).describe('The WebHDFS address of each NameNode, or of an HttpFS gateway.'),
    user: z.string().optional().describe('The user to act as, where Kerberos is off.'),
    ...rolling,
  })
  .describe('Writes rolling files to HDFS, over WebHDFS.');

export type FileSinkConfig = z.infer<typeof file>;
export type HdfsSinkConfig = z.infer<typeof hdfs>;
