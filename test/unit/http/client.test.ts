import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { HttpClient } from '../../../agent/http/client.ts';
import { testContext } from '../../support/context.ts';
import { faultProxy, httpFaultProxy } from '../../support/fault-proxy.ts';

let server, url, context, client;
beforeAll(async () => {
  server = createServer(async (request, reply) => {
    if (request.url === '/silent') return;
    if (request.url === '/cut') return reply.write('half', () => reply.destroy());
    reply.writeContinue();
    reply.writeHead(201).end(await buffer(request));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url = `http://127.0.0.1:${server.address().port}`;
});
afterAll(() => server.close().closeAllConnections());
beforeEach(() => (client = new HttpClient((context = testContext()))));
afterEach(() => client.close());

test('a body in several buffers arrives whole, past a 100 Continue that was not asked for', async () => {
  const proxy = await httpFaultProxy(url);
  for (const address of [url, proxy.url]) {
    const reply = await client.request({ method: 'PUT', url: address, body: [Buffer.from('a'), Buffer.from('b')] });
    expect([reply.status, String(reply.body)]).toEqual([201, 'ab']);
  }
});

test('a lost reply is an error that names the server and not the query', async () => {
  const proxy = await faultProxy(url);
  proxy.onRequest = () => 'lose-reply';
  const error = await client.request({ method: 'GET', url: `${proxy.url}/?token=secret` }).catch((error) => error);
  expect(error.message).toBe(`${proxy.url}: socket hang up`);
});

test('a reply that is cut short is an error', async () => {
  await expect(client.request({ method: 'GET', url: `${url}/cut` })).rejects.toThrow('aborted');
});

test('a silent server is given up on', async () => {
  const hasty = new HttpClient(context, { timeoutMs: 50 });
  await expect(hasty.request({ method: 'GET', url: `${url}/silent` })).rejects.toThrow('no answer for 0.05 s');
});

test("the context's signal ends a request", async () => {
  const reply = client.request({ method: 'GET', url: `${url}/silent` });
  context.abort();
  await expect(reply).rejects.toThrow('aborted');
});
