import * as fs from 'node:fs';
import { join } from 'node:path';
import { logPipeline } from '../../../crds/schema/log-pipeline.ts';
import { start } from '../../support/command.ts';
import { until } from '../../support/until.ts';
import { statusOf, workspace, pipelineOf } from '../../support/workspace.ts';

// The pod's program, in the role that needs no server to start: a collector with no Kafka.
test('a pod waits for its config, takes an edit, and keeps the last good one after a bad edit', async () => {
  const { cwd } = workspace();
  const mount = (text) => {
    fs.writeFileSync(join(cwd, 'next'), text);
    fs.renameSync(join(cwd, 'next'), join(cwd, 'config.json'));
  };
  const config = (name, spec) => JSON.stringify(logPipeline.parse({ ...pipelineOf(spec), metadata: { name } }));
  const args = ['--role', 'collector', '--config', 'config.json', '--state-dir', 'state'];
  const run = start([...args, '--http', '127.0.0.1:0', '--listen', '127.0.0.1:0'], { program: 'agent', cwd });
  const get = await statusOf(run);
  await until(async () => (await get('/readyz')).text.includes('does the LogPipeline exist?'));

  mount(config('first'));
  await until(() => run.stderr.includes('running the pipeline first'));
  mount(config('second'));
  await until(() => run.stderr.includes('running the pipeline second'));
  const tls = { ca: { secretKeyRef: { name: 'not-mounted', key: 'ca' } } };
  mount(config('third', { kafka: { brokers: ['127.0.0.1:1'], topic: 't', tls } }));
  await until(() => /last good config keeps running.*not-mounted/.test(run.stderr));

  expect(await get('/readyz')).toMatchObject({ status: 200 });

  mount(config('fourth', { sinks: [], kafka: { brokers: ['127.0.0.1:1'], topic: 't' } }));
  await until(async () => /the latest edit.*a collector needs sinks/.test((await get('/readyz')).text));
  await until(() => run.stderr.match(/running the pipeline second/g).length === 2);
  mount(config('second'));
  await until(async () => (await get('/readyz')).status === 200);

  const { code, stderr } = await run.stop();
  expect([code, stderr.match(/(?<=running the pipeline )\w+/g)]).toEqual([0, ['first', 'second', 'fourth', 'second']]);
});
