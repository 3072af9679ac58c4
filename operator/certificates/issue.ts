import 'reflect-metadata';
import { KeyObject, randomUUID, webcrypto } from 'node:crypto';
import * as x509 from '@peculiar/x509';
import type { Entries } from '../kube/secret.ts';

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
/** Certificates are dated back by this, for nodes whose clocks are behind. */
export const CLOCK_SKEW = 3_600_000;

/** Who gets a certificate. One with a host name is a server, and one without is a client; neither can be the other. */
export type Holders = Record<string, { host?: string }>;

/** Makes an authority and its certificates: `ca.crt`, `<holder>.crt` and `<holder>.key`. The authority's key is not kept. */
export async function issue(holders: Holders, now: number, lifetime: number): Promise<Entries> {
  const common = {
    notBefore: new Date(now - CLOCK_SKEW),
    notAfter: new Date(now + lifetime),
    signingAlgorithm: ALGORITHM,
  };
  const keys = await newKeys();
  const authority = await x509.X509CertificateGenerator.createSelfSigned({
    ...common,
    name: `CN=Millrace ${randomUUID()}`,
    keys,
    extensions: [
      new x509.BasicConstraintsExtension(true, 0, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
    ],
  });
  const entries: Entries = { 'ca.crt': `${authority.toString('pem')}\n` };
  for (const [holder, { host }] of Object.entries(holders)) {
    const { publicKey, privateKey } = await newKeys();
    const certificate = await x509.X509CertificateGenerator.create({
      ...common,
      subject: `CN=${holder}`,
      issuer: authority.subject,
      publicKey,
      signingKey: keys.privateKey,
      extensions: [
        new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
        new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage[host ? 'serverAuth' : 'clientAuth']]),
        ...(host ? [new x509.SubjectAlternativeNameExtension([{ type: 'dns', value: host }])] : []),
      ],
    });
    entries[`${holder}.crt`] = `${certificate.toString('pem')}\n`;
    entries[`${holder}.key`] = KeyObject.from(privateKey).export({ type: 'pkcs8', format: 'pem' }).toString();
  }
  return entries;
}

function newKeys(): Promise<webcrypto.CryptoKeyPair> {
  return webcrypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);
}
