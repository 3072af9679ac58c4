import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Address } from '../runtime/address.ts';
import type { Context } from '../runtime/context.ts';

type Reply = [status: number, type: string, body: string];

/** Serves `/metrics`, `/healthz` (the process answers), `/configz` (it has a config) and `/readyz` (no stage is waiting). */
export async function serveStatus(context: Context, address: Address): Promise<Server> {
  const server = createServer({ requestTimeout: 10_000, headersTimeout: 10_000 }, (request, response) => {
    void answer(context, request.method, request.url?.split('?')[0]).then(([status, type, body]) => {
      response.writeHead(status, { 'content-type': type }).end(body);
    });
  });
  server.maxConnections = 64;
  await once(server.listen(address), 'listening');
  const { port } = server.address() as AddressInfo;
  context.log.info({ port }, `serving http://${address.host}:${port}/metrics`);
  return server;
}

async function answer({ metrics, health }: Context, method?: string, path?: string): Promise<Reply> {
  if (method !== 'GET' && method !== 'HEAD') return [405, 'text/plain', 'use GET\n'];
  switch (path) {
    case '/metrics':
      return [200, metrics.registry.contentType, await metrics.registry.metrics()];
    case '/healthz':
      return [200, 'text/plain', 'ok\n'];
    case '/configz': {
      const problem = health.problems.get('config');
      return [problem ? 503 : 200, 'text/plain', `${problem ?? 'ok'}\n`];
    }
    case '/readyz': {
      const problems = [...health.problems].map(([stage, reason]) => ({ stage, reason }));
      const ready = problems.length === 0;
      return [ready ? 200 : 503, 'application/json', `${JSON.stringify({ ready, problems })}\n`];
    }
    default:
      return [404, 'text/plain', 'try /metrics, /healthz or /readyz\n'];
  }
}
