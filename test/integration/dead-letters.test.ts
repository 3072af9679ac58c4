import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ENV } from '../../crds/pod-contract.ts';
import { jsonLines } from '../support/command.ts';
import { faultProxy } from '../support/fault-proxy.ts';
import { createTopic } from '../support/kafka.ts';
import { pipelineFolder } from '../support/pipeline-folder.ts';
import { api, documents } from '../support/search.ts';
import { unique, useServers } from '../support/servers.ts';

const servers = useServers('elasticsearch', 'kafka');

/** A pipeline whose index takes only messages that are numbers, until `mend` is called. */
async function refusing(spec, env) {
  const [url, index] = [servers.elasticsearch, unique('strict')];
  const mapMessage = (message) => api(url, 'PUT', `/${index}`, { mappings: { properties: { message } } });
  await mapMessage({ type: 'long' });
  const folder = pipelineFolder({ sinks: [{ name: 'search', elasticsearch: { urls: [url], index } }], ...spec });
  folder.log('1\nzwei\n3\nfünf\n');
  const run = await folder.run('run', ['--once'], env);
  expect(run).toMatchObject({ code: 0 });
  return {
    ...folder,
    index,
    warning: jsonLines(run.stderr).find(({ msg }) => msg.includes('refused events')).msg,
    messages: async () => (await documents(url, index)).map(({ message }) => message),
    letters: async () => jsonLines((await folder.run('replay', ['--list'])).stdout),
    mend: () => api(url, 'DELETE', `/${index}`),
  };
}

const kafka = (topic) => ({ brokers: [servers.kafka], topic, createTopic: { partitions: 1, replicationFactor: 1 } });

test.each([
  ['the state folder', () => ({}), {}, /folder .*\.millrace.*dead-letters/],
  ['an index, for a pod without Kafka', () => ({}), { [ENV.pod]: 'collector-1' }, /index millrace-dead-letters-shop/],
  ["a topic beside the pipeline's", () => ({ kafka: kafka(unique('logs')) }), {}, /topic logs-\w+\.dead-letters/],
])('refused events are kept in %s, until a replay stores them', async (_, spec, env, place) => {
  const { warning, messages, letters, run, mend, name } = await refusing(spec(), env);
  expect(warning).toMatch(place);
  expect(await messages()).toEqual(['1', '3']);

  const early = await run('replay');
  expect(early).toMatchObject({ code: 1, stdout: expect.stringContaining('0 stored, 2 left\n  2 refused again: 400') });
  const kept = await letters();
  expect(kept.map(({ original }) => JSON.parse(original).message).sort()).toEqual(['fünf', 'zwei']);
  expect(kept[0]).toMatchObject({ v: 1, pipeline: name, sink: 'search', reason: expect.stringContaining('[message]') });

  await mend();
  expect(await run('replay')).toMatchObject({ code: 0, stdout: expect.stringContaining('2 stored, 0 left') });
  expect(await messages()).toEqual(['zwei', 'fünf']);
  expect(await letters()).toEqual([]);
});

test('a letter that its topic cannot take goes to the state folder, and blocks nothing', async () => {
  const { topic } = await createTopic({ brokers: [servers.kafka], topic: unique('tiny') }, 1, {
    'max.message.bytes': 100,
  });
  const { messages, letters } = await refusing({ kafka: kafka(unique('logs')), deadLetters: { topic } });
  expect(await messages()).toEqual(['1', '3']);
  expect(await letters()).toHaveLength(2);
});

test('a collector does not read its own dead letters through a topic template', async () => {
  const prefix = unique('logs');
  const spec = { kafka: kafka(`${prefix}-%{service}`), deadLetters: { topic: `${prefix}-refused` } };
  const { run, messages, letters } = await refusing(spec);
  await run('run', ['--once']);
  expect([await messages(), (await letters()).length]).toEqual([['1', '3'], 2]);
});

test('a replay that cannot reach the sink says so, and leaves the letters', async () => {
  const { configure, run, cwd, index } = await refusing({ deadLetters: { folder: 'refused' } });
  const before = readdirSync(join(cwd, 'refused'));
  const down = await faultProxy(servers.elasticsearch);
  down.refuse();
  configure({ sinks: [{ name: 'search', elasticsearch: { urls: [down.url], index } }] });
  expect(await run('replay')).toMatchObject({ code: 1, stderr: expect.stringContaining('cannot reach sink search') });
  expect(readdirSync(join(cwd, 'refused'))).toEqual(before);
});
