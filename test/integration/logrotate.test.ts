import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { millrace, start } from '../support/command.ts';
import { numbered, plain, wrapped } from '../support/log-lines.ts';
import { until } from '../support/until.ts';
import { workspace } from '../support/workspace.ts';

async function logrotate(cwd) {
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
  await promisify(execFile)('logrotate', ['--force', '--state', 'rotate.state', 'rotate.conf'], { cwd, env }).catch(
    (error) => {
      throw error.code === 'ENOENT' ? new Error('This test needs logrotate: apt-get install logrotate') : error;
    },
  );
}

test.each([
  'create',
  'create, compress, delaycompress',
  'create, compress, dateext, dateformat -%Y%m%d%H%M%S',
  'copytruncate',
  'copytruncate, compress',
])('logrotate with %s loses and repeats nothing, whether the agent is up or down', async (options) => {
  const { cwd, write, messages } = workspace();
  const directives = options.replaceAll(', ', '\n');
  fs.writeFileSync(join(cwd, 'rotate.conf'), `${cwd}/logs/app.log {\nrotate 20\n${directives}\n}\n`, { mode: 0o644 });
  let count = 0;
  let lastRotation = 0;
  const writeAndRotate = async () => {
    write(wrapped(plain, numbered(count + 1, (count += 1500))));
    // A dated name can be used once a second.
    await until(() => !directives.includes('dateext') || Math.floor(Date.now() / 1000) > lastRotation);
    await logrotate(cwd);
    lastRotation = Math.floor(Date.now() / 1000);
  };

  const run = start(['run', 'pipeline.json'], { cwd });
  await until(() => run.stderr.includes('running'));
  for (let round = 0; round < 3; round++) await writeAndRotate();
  write(wrapped(plain, numbered(count + 1, (count += 10))));
  await until(() => messages().length >= count);
  await run.stop();
  for (let round = 0; round < 3; round++) await writeAndRotate();
  await millrace(['run', 'pipeline.json', '--once'], { cwd });
  expect(messages()).toEqual(numbered(1, count));
});
