// Runs `npm ci` when node_modules is missing or was made from another lock file.
// This is plain JavaScript because it runs on the machine's own Node, before Node 24 is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const stamp = 'node_modules/.lock-hash';
const wanted = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
  // `npm ci` deletes node_modules, and so cannot run on the Node that is in there.
  const node = process.env.npm_node_execpath ?? process.execPath;
  const { status } = spawnSync(node, [process.env.npm_execpath, 'ci', '--include=dev', '--loglevel=error'], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(stamp, wanted);
}
