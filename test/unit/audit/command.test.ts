import { rmSync, statSync, truncateSync } from 'node:fs';
import { cutFile, deliveredPipeline } from '../../support/audit.ts';

const local = (options = {}) => ({ name: 'local', file: { path: 'out/%{container}', ...options } });

test('a sound pipeline is complete, with results on stdout and progress on stderr', async () => {
  const pipeline = await deliveredPipeline({
    sinks: [local(), { name: 'plain', file: { path: 'text/all', format: 'text' } }],
  });
  const { code, stdout, stderr } = await pipeline.command('audit');
  expect(stdout).toMatch(
    /retail\/shop-1\/app\n {2}stdout \w{16}: sequence 0 to 100, end seen\n {4}local: complete, 100 events/,
  );
  expect(stdout).toContain('plain: not checked: the text format');
  expect(stdout).toMatch(/OK: no gap in 2 containers.\n$/);
  expect([code, stderr]).toEqual([0, expect.stringContaining('reading local')]);
});

test('with one sink and no topic, a file cut at a line end and a deleted file are found', async () => {
  const pipeline = await deliveredPipeline({ sinks: [local()] });
  cutFile(pipeline.fileOf('out', 'app'), 60);
  rmSync(pipeline.fileOf('out', 'worker'));
  const { code, report } = await pipeline.audit();
  expect(code).toBe(1);
  expect(report.containers.map(({ streams }) => streams[0].places.local.missing.ranges)).toEqual([
    [[60, 99]],
    [[0, 9]],
  ]);
});

test.each([{ compression: 'gzip' }, { format: 'avro' }])('a cut file of %j is named as damaged', async (options) => {
  const pipeline = await deliveredPipeline({ sinks: [local(options)] });
  const file = pipeline.fileOf('out', 'app');
  truncateSync(file, statSync(file).size - 200);
  const { code, stdout } = await pipeline.command('audit');
  expect(code).toBe(1);
  expect(stdout).toMatch(/MISSING (\d+-)?99\n.*DAMAGED \S*out\/app\./s);
});

test('events that processors drop are no gap, in the sidecar or in the collector', async () => {
  const without = (pattern: string) => [{ name: 'filter', regexFilter: { pattern, exclude: true } }];
  const pipeline = await deliveredPipeline({
    processors: without('^line 9'),
    collector: { processors: without('^line 5$') },
    sinks: [local()],
  });
  const { code, app } = await pipeline.audit();
  expect([code, app.places.local]).toEqual([0, { ok: true, stored: 88, unverified: { count: 1, ranges: [[5, 5]] } }]);
});

test('retention does not excuse the lost start of a young pipeline', async () => {
  const pipeline = await deliveredPipeline({ sinks: [local({ retention: '20000d', roll: { count: 40 } })] });
  rmSync(pipeline.fileOf('out', 'app'));
  const { code, app } = await pipeline.audit();
  expect([code, app.places.local.missing.ranges]).toEqual([1, [[0, 39]]]);
});

test('a store that holds nothing at all proves nothing', async () => {
  const pipeline = await deliveredPipeline({ sinks: [local()] });
  rmSync(`${pipeline.cwd}/out`, { recursive: true });
  expect(await pipeline.command('audit')).toMatchObject({ code: 1, stdout: expect.stringContaining('no place holds') });
});

test("the time range starts at a sink's retention unless it is given, and a wrong one is refused", async () => {
  const pipeline = await deliveredPipeline({ sinks: [local({ retention: '1h' })] });
  expect((await pipeline.audit()).report).toMatchObject({
    containers: [],
    notes: [expect.stringContaining('keeps files for 1h')],
  });
  expect((await pipeline.audit('--from', '2026-01-02', '--to', '2026-01-03')).app.places.local.stored).toBe(100);
  for (const flags of [
    ['--from', 'noon'],
    ['--from', '1m', '--to', '2m'],
  ]) {
    expect(await pipeline.command('audit', ...flags)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--from'),
    });
  }
});
