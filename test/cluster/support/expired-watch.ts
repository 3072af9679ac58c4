// Runs the operator's cache with its first watch set back to a version that has expired, and prints what it saw.
import { once } from 'node:events';
import { pino } from 'pino';
import { Cache } from '../../../operator/kube/cache.ts';
import { Client } from '../../../operator/kube/client.ts';
import { kubectl } from './kubectl.ts';

const [namespace] = process.argv.slice(2);
const answers = [];

class ForgetfulClient extends Client {
  async *watch(path, options) {
    if (answers.length > 0) return yield* super.watch(path, options);
    await kubectl('-n', namespace, 'create', 'configmap', 'made-meanwhile');
    for await (const event of super.watch(path.replace(/resourceVersion=\d+/, 'resourceVersion=1'), options)) {
      answers.push(event.object.code);
      yield event;
    }
  }
}

const query = { kind: 'ConfigMap', namespace, keep: ({ metadata }) => metadata.name };
const cache = new Cache(new ForgetfulClient(), pino(process.stderr), query);
await cache.start(AbortSignal.timeout(60_000));
await once(cache, 'filled');
console.log(JSON.stringify({ answers, seen: cache.in(namespace) }));
process.exit(0);
