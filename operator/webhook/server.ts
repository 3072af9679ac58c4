import type { IncomingMessage, ServerResponse } from 'node:http';
import { createServer, type Server } from 'node:https';
import type { Logger } from 'pino';
import { BadRequest, parseReview, type Reviewer } from './review.ts';

/** The API server takes objects of up to 3 MiB, and etcd half of that, so an update's two objects fit. */
const MAX_BODY = 4 * 2 ** 20;

/** Serves a reviewer at each path. It has no certificate until `setSecureContext` gives it one. */
export function webhookServer(
  reviewers: ReadonlyMap<string, Reviewer>,
  log: Logger,
  observe: (path: string, seconds: number) => void,
): Server {
  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const began = performance.now();
    const [path = ''] = (request.url ?? '').split('?');
    const reviewer = reviewers.get(path);
    if (!reviewer) throw new BadRequest(404, `post reviews to ${[...reviewers.keys()].join(' or ')}`);
    if (request.method !== 'POST') throw new BadRequest(405, 'post an AdmissionReview');
    const review = parseReview(await readBody(request));
    const decision = { uid: review.uid, ...(await reviewer(review)) };
    response.setHeader('content-type', 'application/json');
    response.end(JSON.stringify({ apiVersion: 'admission.k8s.io/v1', kind: 'AdmissionReview', response: decision }));
    observe(path, (performance.now() - began) / 1000);
  }

  const limits = { requestTimeout: 10_000, headersTimeout: 10_000, handshakeTimeout: 10_000 };
  // Longer than the API server keeps an idle connection, so that it never sends on one that is being closed.
  const keepAliveTimeout = 120_000;
  return createServer({ ...limits, keepAliveTimeout, connectionsCheckingInterval: 2000 }, (request, response) => {
    answer(request, response).catch((error: unknown) => {
      if (!(error instanceof BadRequest)) log.error({ err: error }, 'a review failed');
      response.writeHead(error instanceof BadRequest ? error.status : 500, { 'content-type': 'text/plain' });
      response.end(`${(error as Error).message}\n`);
    });
  });
}

/** What comes after the limit is read and dropped, since closing at once could cost the caller the answer. */
function readBody(request: IncomingMessage): Promise<string> {
  return new Promise((resolve, reject) => {
    const refuse = (): void => {
      reject(new BadRequest(413, `a review may have at most ${MAX_BODY} bytes`));
    };
    if (Number(request.headers['content-length']) > MAX_BODY) {
      refuse();
      return;
    }
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_BODY) chunks.push(chunk);
      else if (chunks.splice(0).length > 0) refuse();
    });
    request.on('end', () => {
      resolve(Buffer.concat(chunks).toString());
    });
    request.on('error', () => {
      reject(new BadRequest(400, 'the review was cut short'));
    });
  });
}
