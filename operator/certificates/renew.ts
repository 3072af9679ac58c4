import { createPrivateKey, X509Certificate } from 'node:crypto';
import type { Entries } from '../kube/secret.ts';
import { CLOCK_SKEW, issue, type Holders } from './issue.ts';

const NEXT = 'next.';
const PEM = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----\n/g;

/**
 * Gives the entries as they should be now: `stored` itself while nothing is due.
 *
 * A set of certificates spends a third of its life waiting under `next.`, a third in use, and a third still trusted.
 * `ca.crt` holds the authorities of all three sets, so peers that reload at different times always trust each other.
 */
export async function renew(stored: Entries, holders: Holders, now: number, lifetime: number): Promise<Entries> {
  const authorities = stored['ca.crt']?.match(PEM) ?? [];
  const current = inspect(stored, '', holders, authorities, now);
  const next = inspect(stored, NEXT, holders, authorities, now);
  const isFresh = next && now < next.issuedAt + Math.min(lifetime, next.expiresAt - next.issuedAt) / 3;
  if (current && isFresh) return stored;
  const inUse = next?.entries ?? current?.entries ?? (await issue(holders, now, lifetime));
  const waiting = await issue(holders, now, lifetime);
  const trusted = new Set([current?.entries['ca.crt'], inUse['ca.crt'], waiting['ca.crt']]);
  const keys = Object.entries(waiting).filter(([key]) => key !== 'ca.crt');
  return {
    ...inUse,
    ...Object.fromEntries(keys.map(([key, pem]) => [NEXT + key, pem])),
    'ca.crt': [...trusted].join(''),
  };
}

/** The entries whose keys start with `prefix`, without it. */
export function entriesUnder(prefix: string, entries: Entries): Entries {
  const own = Object.entries(entries).filter(([key]) => key.startsWith(prefix));
  return Object.fromEntries(own.map(([key, value]) => [key.slice(prefix.length), value]));
}

interface Sound {
  entries: Entries;
  issuedAt: number;
  expiresAt: number;
}

/** One set with its own authority, if it is whole, unexpired and made for these holders. */
function inspect(
  stored: Entries,
  prefix: string,
  holders: Holders,
  authorities: string[],
  now: number,
): Sound | undefined {
  const sound: Sound = { entries: {}, issuedAt: 0, expiresAt: 0 };
  for (const [holder, { host }] of Object.entries(holders)) {
    const { [`${prefix}${holder}.crt`]: pem = '', [`${prefix}${holder}.key`]: key = '' } = stored;
    try {
      const certificate = new X509Certificate(pem);
      const authority = authorities.find((each) => certificate.checkIssued(new X509Certificate(each)));
      sound.issuedAt = Date.parse(certificate.validFrom) + CLOCK_SKEW;
      sound.expiresAt = Date.parse(certificate.validTo);
      const fits = certificate.checkPrivateKey(createPrivateKey(key)) && (!host || certificate.checkHost(host));
      if (!authority || !fits || sound.expiresAt <= now) return undefined;
      Object.assign(sound.entries, { 'ca.crt': authority, [`${holder}.crt`]: pem, [`${holder}.key`]: key });
    } catch {
      return undefined;
    }
  }
  return sound;
}
