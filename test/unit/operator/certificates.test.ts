import { X509Certificate } from 'node:crypto';
import { renew } from '../../../operator/certificates/renew.ts';

const DAY = 86_400_000;
const START = Date.UTC(2026, 0, 1);
const holders = { server: { host: 'a.ns.svc' }, client: {} };
const at = (day, stored = {}, who = holders) => renew(stored, who, START + day * DAY, 90 * DAY);

function trusts(entries, pem) {
  const authorities = entries['ca.crt'].split(/(?=-----BEGIN)/).map((each) => new X509Certificate(each));
  return authorities.some(({ publicKey }) => new X509Certificate(pem).verify(publicKey));
}

test("a server's certificate cannot pass for a client's, nor another pipeline's for either", async () => {
  const [own, other] = [await at(0), await at(0)];
  const usage = (holder) => new X509Certificate(own[`${holder}.crt`]).keyUsage;
  expect([...usage('server'), ...usage('client')]).toEqual(['1.3.6.1.5.5.7.3.1', '1.3.6.1.5.5.7.3.2']);
  expect([trusts(own, own['client.crt']), trusts(own, other['client.crt'])]).toEqual([true, false]);
});

test('nothing is renewed before it is due', async () => {
  const first = await at(0);
  expect(await at(29, first)).toBe(first);
});

test('a peer that is one renewal behind trusts and is trusted, and old authorities are dropped', async () => {
  const first = await at(0);
  let before = first;
  for (const day of [31, 62, 93]) {
    const after = await at(day, before);
    expect(after['server.crt']).not.toBe(before['server.crt']);
    expect([trusts(before, after['server.crt']), trusts(after, before['client.crt'])]).toEqual([true, true]);
    before = after;
  }
  expect(trusts(before, first['server.crt'])).toBe(false);
});

test.each([
  ['expired', async () => [200, await at(0)]],
  ['made for another host', async () => [1, await at(0, {}, { ...holders, server: { host: 'b.ns.svc' } })]],
  ['without their authority', async () => [1, { ...(await at(0)), 'ca.crt': 'gone' }]],
  ['without their key', async () => [1, { ...(await at(0)), 'server.key': '' }]],
])('certificates that are %s are replaced', async (_, make) => {
  const [day, stored] = await make();
  const mended = await at(day, stored);
  expect(mended['server.crt']).not.toBe(stored['server.crt']);
  expect(trusts(mended, mended['server.crt'])).toBe(true);
  expect(await at(day, mended)).toBe(mended);
});
