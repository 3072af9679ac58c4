import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

test('npm start ships its sample logs, and shows the counts and a whole trace', () => {
  const cwd = fileURLToPath(new URL('../../../', import.meta.url));
  const { status, stdout } = spawnSync(process.execPath, ['demo/main.ts'], { cwd, encoding: 'utf8' });
  expect(status).toBe(0);
  const [lines, events] = /(\d+) lines in, (\d+) events out/.exec(stdout).slice(1).map(Number);
  expect(lines).toBeGreaterThan(events);
  expect(stdout).toMatch(/ERROR .*\n.*Error: .*\n.* {4}at /);
  expect(stdout).toContain('your own logs');
});
