import { execFile } from 'node:child_process';
import { until } from '../../support/until.ts';

/** Runs a program to its end, and gives its exit code and output. */
export function attempt(program, args, input = '') {
  return new Promise((resolve) => {
    const child = execFile(program, args, { maxBuffer: 2 ** 28 }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr: stderr || (error?.message ?? '') }),
    );
    child.stdin.on('error', () => {}).end(typeof input === 'string' ? input : JSON.stringify(input));
  });
}

export async function succeed(program, args, input) {
  const { code, stdout, stderr } = await attempt(program, args, input);
  if (code !== 0) throw new Error(`${program} ${args.join(' ').slice(0, 200)}: ${stderr}`);
  return stdout;
}

export const kubectl = (...args) => succeed('kubectl', args);
export const helm = (...args) => succeed('helm', args);

/** Calls `probe`, at the pace of a cluster, until it neither throws nor returns false. So it may just assert. */
export function eventually(probe, timeout = 120_000) {
  const asserting = async () => (await probe()) ?? true;
  asserting.toString = () => String(probe);
  return until(asserting, { timeout, interval: 700 });
}

/** kubectl, bound to one namespace. */
export function inNamespace(name) {
  const run = (...args) => kubectl('-n', name, ...args);
  const get = async (...args) => JSON.parse(await run('get', ...args, '-o', 'json'));
  const list = (objects) => ({ apiVersion: 'v1', kind: 'List', items: objects });
  return {
    name,
    run,
    get,
    apply: (...objects) => succeed('kubectl', ['-n', name, 'apply', '-f', '-'], list(objects)),
    patch: (target, patch) => run('patch', target, '--type=merge', '-p', JSON.stringify(patch)),
    wait: (condition, ...targets) => run('wait', '--timeout=150s', `--for=${condition}`, ...targets),
    /** Gives the object as the API server admitted it, or the refusal in `stderr`. */
    async create(object, ...flags) {
      const result = await attempt('kubectl', ['-n', name, 'create', '-o', 'json', '-f', '-', ...flags], object);
      return { ...result, object: result.code === 0 ? JSON.parse(result.stdout) : undefined };
    },
    async condition(pipeline, type) {
      return (await get('logpipeline', pipeline)).status?.conditions.find((each) => each.type === type);
    },
    /** The kubelet refreshes volumes once a minute, or when a pod changes. This spares the tests that minute. */
    refreshVolumes: () => run('annotate', 'pods', '--all', '--overwrite', `test/refresh=${Date.now()}`),
  };
}

export const TEST_LABEL = 'millrace.dev/test';

export async function makeNamespace(name, level) {
  const labels = { [TEST_LABEL]: 'true', ...(level && { 'pod-security.kubernetes.io/enforce': level }) };
  const namespace = inNamespace(name);
  await namespace.apply({ apiVersion: 'v1', kind: 'Namespace', metadata: { name, labels } });
  await eventually(() => namespace.get('serviceaccount', 'default'));
  return namespace;
}
