import { faultProxy } from './fault-proxy.ts';

export const [PRODUCE, FETCH, OFFSET_COMMIT] = [0, 1, 8];

/** Tells the chunk that begins a request of one kind from a client with this id. */
export function isRequest(chunk, apiKey, clientId = 'millrace') {
  return chunk.toString('latin1', 14, 14 + clientId.length) === clientId && chunk.readInt16BE(4) === apiKey;
}

/**
 * Puts a fault proxy before each of the brokers. Clients stay behind them, as the addresses in replies are changed.
 * Set `onRequest` and `onReply` as for one proxy; they are also given the broker's index.
 */
export async function kafkaProxy(brokers) {
  const all = await Promise.all(brokers.split(',').map((broker) => faultProxy(broker, { host: broker.split(':')[0] })));
  const swaps = all.map(({ target, address }) => [inReply(target), inReply(address)]);
  const each = (action) => () => all.forEach((one) => one[action]());
  const proxy = {
    brokers: all.map(({ address }) => address).join(),
    cut: each('cut'),
    refuse: each('refuse'),
    resume: each('resume'),
    close: each('close'),
  };
  all.forEach((one, index) => {
    one.onRequest = (chunk) => proxy.onRequest?.(chunk, index);
    one.onReply = (chunk) => {
      for (const [real, own] of swaps) while (chunk.includes(real)) own.copy(chunk, chunk.indexOf(real));
      return proxy.onReply?.(chunk, index);
    };
  });
  return proxy;
}

/** A host is followed by its port as an int32. */
function inReply(address) {
  const [host, port] = address.split(':');
  return Buffer.concat([Buffer.from(host), Buffer.of(0, 0, port >> 8, port & 0xff)]);
}
