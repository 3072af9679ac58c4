import { z } from 'zod';
import { exactlyOne } from './values.ts';

const places = {
  secretKeyRef: z
    .strictObject({
      name: z
        .string()
        .regex(/^[a-z0-9]([-.a-z0-9]{0,251}[a-z0-9])?$/, 'give the name of a Secret')
        .describe("A Secret in the pipeline's namespace."),
      key: z
        .string()
        .regex(/^\.?[-\w][-.\w]{0,251}$/, 'give a key of the Secret')
        .describe('A key of that Secret.'),
    })
    .optional()
    .describe('Takes the value from a Kubernetes Secret.'),
  env: z.string().min(1).optional().describe('Takes the value from an environment variable. Not in a cluster.'),
  file: z.string().min(1).optional().describe('Takes the value from a file. Not in a cluster.'),
};

export const secret = z
  .strictObject(places)
  .superRefine(exactlyOne(Object.keys(places)))
  .meta({ exactlyOne: Object.keys(places) });

export type SecretRef = z.infer<typeof secret>;

export const tls = z
  .strictObject({
    ca: secret.optional().describe("The PEM authorities to trust, in place of the system's."),
    cert: secret.optional().describe('A PEM client certificate, for mutual TLS.'),
    key: secret.optional().describe("The client certificate's PEM key."),
    serverName: z.string().min(1).optional().describe("The name to expect in the server's certificate."),
    insecureSkipVerify: z.boolean().optional().describe('Accepts any certificate. For trials only.'),
  })
  .refine(({ cert, key }) => !cert === !key, 'give cert and key together');

export type TlsOptions = z.infer<typeof tls>;
