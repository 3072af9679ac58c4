import { createServer, type Server } from 'node:http';
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { KnownPipeline } from './pipeline/known.ts';

interface Probes {
  isReady: () => boolean;
  isLeader: () => boolean;
  pipelines: () => KnownPipeline[];
}

/** Serves `/metrics`, `/healthz` and `/readyz`. */
export class Monitoring {
  readonly server: Server;
  readonly #reviews: Histogram<'path'>;

  constructor({ isReady, isLeader, pipelines }: Probes) {
    const registry = new Registry();
    const registers = [registry];
    collectDefaultMetrics({ register: registry });
    this.#reviews = new Histogram({
      name: 'millrace_operator_review_duration_seconds',
      help: 'Time from the first byte of an admission review to its answer.',
      labelNames: ['path'],
      buckets: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 1, 5],
      registers,
    });
    new Gauge({
      name: 'millrace_operator_leader',
      help: '1 on the replica that reconciles.',
      registers,
      collect() {
        this.set(Number(isLeader()));
      },
    });
    new Gauge({
      name: 'millrace_operator_pipeline_condition',
      help: "1 while a pipeline's condition is true. Only the leader reports it.",
      labelNames: ['pipeline_namespace', 'pipeline', 'condition'],
      registers,
      collect() {
        this.reset();
        for (const { namespace, name, status } of isLeader() ? pipelines() : []) {
          for (const each of status?.conditions ?? [])
            this.labels(namespace, name, each.type).set(Number(each.status === 'True'));
        }
      },
    });
    this.server = createServer(({ url }, response) => {
      if (url === '/metrics') {
        void registry.metrics().then((text) => response.setHeader('content-type', registry.contentType).end(text));
      } else if (url === '/readyz') {
        response.writeHead(isReady() ? 200 : 503).end();
      } else {
        response.writeHead(url === '/healthz' ? 200 : 404).end();
      }
    });
  }

  readonly observeReview = (path: string, seconds: number): void => {
    this.#reviews.observe({ path }, seconds);
  };
}
