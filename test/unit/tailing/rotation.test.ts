import * as fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { metric } from '../../support/context.ts';
import { cri, docker, JAVA_TRACE, numbered, plain, wrapped } from '../../support/log-lines.ts';
import { copyTruncate, dockerRotate, kubeletRotate, numberedRotate } from '../../support/rotators.ts';
import { scratch } from '../../support/scratch.ts';
import { compress, tailRig } from '../../support/tail.ts';
import { until } from '../../support/until.ts';

function setUp(wrap, { pattern = 'app.log', ...source } = {}) {
  const folder = scratch();
  const live = join(folder, 'app.log');
  const rig = tailRig({ files: { paths: [join(folder, pattern)] }, multiline: { quietTime: '50ms' }, ...source });
  const write = (messages, path = live) => fs.appendFileSync(path, wrapped(wrap, messages));
  return { folder, live, rig, write };
}

const styles = [
  ['the kubelet', cri, kubeletRotate],
  ['Docker', docker, dockerRotate],
  ['create', plain, numberedRotate],
  ['copytruncate', plain, copyTruncate],
];

describe.each(styles)('rotation by %s', (_, wrap, rotate) => {
  test('loses and repeats nothing while the agent runs', async () => {
    const { live, rig, write } = setUp(wrap);
    const run = await rig.start();
    for (let file = 0; file < 4; file++) {
      write(numbered(file * 100 + 1, file * 100 + 50));
      await rig.received(file * 100 + 1);
      write(numbered(file * 100 + 51, file * 100 + 100));
      rotate(live);
    }
    await run.stop();
    expect(rig.messages()).toEqual(numbered(1, 400));
    expect(rig.events.map(({ event }) => event.sequence)).toEqual([...Array(400).keys()]);
  });

  test('is caught up with after any mix of writes, rotations and runs', async () => {
    const step = fc.oneof(fc.constantFrom('rotate', 'run'), fc.constantFrom(1, 3, 700));
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 6, maxLength: 16 }), fc.boolean(), async (steps, matchesAll) => {
        const { live, rig, write } = setUp(wrap, { pattern: matchesAll ? '*' : 'app.log' });
        let count = 0;
        write([]);
        for (const next of [...steps, 'run']) {
          if (next === 'rotate') rotate(live);
          else if (next === 'run') await rig.once();
          else write(numbered(count + 1, (count += next)));
        }
        expect(rig.messages()).toEqual(numbered(1, count));
        expect(new Set(rig.events.map(({ event }) => event.id)).size).toBe(count);
      }),
      { seed: 4, numRuns: 25 },
    );
  });

  test('keeps files apart that begin with the same bytes', async () => {
    const { live, rig } = setUp(wrap);
    const banner = numbered(1, 500);
    const bannerBytes = wrapped(wrap, banner);
    const expected = [];
    for (let file = 0; file < 5; file++) {
      fs.appendFileSync(live, bannerBytes + wrap(`file ${file}`));
      expected.push(...banner, `file ${file}`);
      if (file % 3 === 0) await rig.once();
      rotate(live);
    }
    await rig.once();
    expect(rig.messages()).toEqual(expected);
    expect(new Set(rig.events.map(({ event }) => event.id)).size).toBe(expected.length);
  });
});

test('files that the kubelet prunes while the channel is away are still read', async () => {
  const { live, rig, write } = setUp(cri);
  rig.block();
  write(numbered(1, 10));
  const run = await rig.start();
  await until(rig.isBlocked);
  let unread = 0;
  for (let file = 1; file < 6; file++) {
    kubeletRotate(live, 3);
    write(numbered(file * 10 + 1, file * 10 + 10));
    unread += fs.statSync(live).size;
    await until(async () => (await metric(rig.context, 'millrace_unread_bytes')) === unread);
  }
  rig.unblock();
  await run.stop();
  expect(rig.messages()).toEqual(numbered(1, 60));
});

test('a trace and a fragment that span a rotation stay whole', async () => {
  const { live, rig } = setUp(cri, { multiline: { quietTime: '1h' } });
  const [first, second, third, ...rest] = JAVA_TRACE.split('\n');
  fs.writeFileSync(live, wrapped(cri, ['before', first, second]) + cri(third.slice(0, 9), { tag: 'P' }));
  await rig.start();
  await rig.received(1);
  kubeletRotate(live);
  fs.appendFileSync(live, wrapped(cri, [third.slice(9), ...rest, '2026-01-02 03:04:06.000 INFO next']));
  await rig.received(2);
  expect(rig.messages()).toEqual(['before', JAVA_TRACE]);
});

test('a writer that goes on in the renamed file is followed until it moves to the new one', async () => {
  const { live, rig, write } = setUp(plain);
  write(['line 1']);
  const run = await rig.start();
  await rig.received(1);
  numberedRotate(live);
  write(['line 2'], `${live}.1`);
  await rig.received(2);
  write(['line 4']);
  write(['line 3'], `${live}.1`);
  await rig.received(4);
  write(['line 5'], `${live}.1`);
  await rig.received(5);
  write(['line 6']);
  await run.stop();
  expect(rig.messages()).toEqual(numbered(1, 6));
});

test('a rotation that the kubelet takes back repeats nothing', async () => {
  const { live, rig, write } = setUp(cri);
  write(['line 1']);
  await rig.once();
  fs.renameSync(live, `${live}.20260102-030405`);
  write(['line 2'], `${live}.20260102-030405`);
  await rig.once();
  fs.renameSync(`${live}.20260102-030405`, live);
  write(['line 3']);
  await rig.once();
  expect(rig.messages()).toEqual(numbered(1, 3));
});

test.each(['app.2026-01-02.log', 'app.log.old', 'app.log-20260102'])('a rename to %s is followed', async (name) => {
  const { folder, live, rig, write } = setUp(plain, { pattern: '*.log' });
  write(['line 1']);
  await rig.once();
  write(['line 2']);
  fs.renameSync(live, join(folder, name));
  write(['line 3']);
  await rig.once();
  await rig.once();
  expect(rig.messages()).toEqual(numbered(1, 3));
});

test('a copy is not read while its original has yet to be truncated, and may be shorter than what was read', async () => {
  const { live, rig, write } = setUp(plain);
  write(['line 1', 'line 2']);
  await rig.once();
  fs.copyFileSync(live, `${live}.1`);
  write(['line 3']);
  await rig.once();
  fs.writeFileSync(live, 'line 4\n');
  await rig.once();
  compress(`${live}.1`);
  await rig.once();
  expect(rig.messages()).toEqual(numbered(1, 4));
});

test('the hole that copytruncate leaves under a writer without O_APPEND is passed over', async () => {
  const { live, rig } = setUp(plain);
  const fd = fs.openSync(live, 'w');
  for (let file = 0; file < 3; file++) {
    fs.writeSync(fd, wrapped(plain, numbered(file * 2000 + 1, file * 2000 + 1000)));
    await rig.once();
    fs.writeSync(fd, wrapped(plain, numbered(file * 2000 + 1001, file * 2000 + 2000)));
    copyTruncate(live);
  }
  fs.closeSync(fd);
  await rig.once();
  expect(rig.messages()).toEqual(numbered(1, 6000));
});

test('a file that is rewritten in place, or deleted and made again, is read from its start', async () => {
  const { live, rig } = setUp(plain);
  fs.writeFileSync(live, 'header\nfirst\n');
  await rig.once();
  fs.writeFileSync(live, 'header\nsecond and longer\n');
  await rig.once();
  fs.rmSync(live);
  fs.writeFileSync(live, 'header\nsecond and longer\nthird\n');
  await rig.once();
  expect(rig.messages()).toEqual([
    'header',
    'first',
    'header',
    'second and longer',
    'header',
    'second and longer',
    'third',
  ]);
  expect(new Set(rig.events.map(({ event }) => event.id)).size).toBe(7);
});

test('an archive that is still being written is waited for', async () => {
  const { live, rig, write } = setUp(docker);
  write(numbered(1, 10));
  await rig.once();
  write(numbered(11, 3000));
  const archive = gzipSync(fs.readFileSync(live));
  fs.writeFileSync(`${live}.1.gz`, archive.subarray(0, 5000));
  fs.rmSync(live);
  write(numbered(3001, 3010));
  await rig.start();
  await rig.received(11);
  fs.appendFileSync(`${live}.1.gz`, archive.subarray(5000));
  await rig.received(3010);
  expect(rig.messages()).toEqual(numbered(1, 3010));
});

test('a header that is all that was read does not hide a copy and truncation', async () => {
  const { live, rig, write } = setUp(plain);
  write(['id,name']);
  await rig.once();
  write(['1,a']);
  copyTruncate(live);
  write(['id,name', '2,b']);
  await rig.once();
  expect(rig.messages()).toEqual(['id,name', '1,a', 'id,name', '2,b']);
});

test('a backup of the live file is not read, before or after the next rotation', async () => {
  const { live, rig, write } = setUp(plain);
  write(['line 1']);
  await rig.once();
  fs.copyFileSync(live, `${live}.20260101`);
  write(['line 2']);
  await rig.once();
  numberedRotate(live);
  write(['line 3']);
  await rig.once();
  expect(rig.messages()).toEqual(numbered(1, 3));
});

test('a live file that is restored from a copy is read on from where it was', async () => {
  const { live, rig, write } = setUp(cri);
  write(['line 1']);
  await rig.once();
  fs.copyFileSync(live, `${live}.new`);
  fs.renameSync(`${live}.new`, live);
  write(['line 2']);
  await rig.once();
  expect(rig.messages()).toEqual(numbered(1, 2));
});

test.each([
  ['Log4j', ['app-2026-01-02-9.log', 'app-2026-01-02-10.log', 'app-2026-01-03-1.log']],
  ['Spring Boot', ['app.log.2026-01-02.9', 'app.log.2026-01-02.10', 'app.log.2026-01-03.0']],
])('archives named as %s names them are read once, in order', async (_, names) => {
  const { folder, live, rig, write } = setUp(plain, { pattern: '*' });
  write(['line 1']);
  await rig.once();
  for (const [index, name] of names.entries()) {
    write([`line ${index + 2}`]);
    fs.renameSync(live, join(folder, name));
    compress(join(folder, name));
  }
  await rig.once();
  expect(rig.messages()).toEqual(numbered(1, 4));
});

test('files whose names merely end in numbers are logs of their own', async () => {
  const { folder, rig, write } = setUp(plain, { pattern: '*' });
  const paths = ['10.0.0.1', '10.0.0.2', 'node.1', 'portal-20260102.log'].map((name) => join(folder, name));
  for (const path of paths) write(['hello'], path);
  await rig.once();
  expect(rig.events.map(({ log }) => log.file.path).sort()).toEqual(paths);
});

test("a buffered writer's line that a block's end cut in two stays whole across a pause and a truncation", async () => {
  const { live, rig } = setUp(plain, { multiline: { quietTime: '1ms' } });
  const text = wrapped(plain, numbered(1, 1000));
  fs.writeFileSync(live, text.slice(0, 4096));
  const run = await rig.start();
  await rig.received(text.slice(0, 4096).split('\n').length - 1);
  copyTruncate(live);
  fs.appendFileSync(live, text.slice(4096));
  await run.stop();
  expect(rig.messages()).toEqual(numbered(1, 1000));
});

describe('a gap event and a metric', () => {
  test.each([
    ['a live file that was empty', [], (live) => (numberedRotate(live), numberedRotate(live), fs.rmSync(`${live}.2`))],
    ['compression that cannot be read', ['line 1'], (live) => (fs.copyFileSync(live, `${live}.1.xz`), fs.rmSync(live))],
  ])('stand for what was lost with %s', async (_, before, rotate) => {
    const { live, rig, write } = setUp(plain);
    write(before);
    await rig.once();
    write(['never read']);
    rotate(live);
    await rig.once();
    expect(rig.messages()).toEqual([...before, expect.stringContaining('gap')]);
  });

  test('stand for files that were pruned while the agent was down', async () => {
    const { live, rig, write } = setUp(cri);
    write(numbered(1, 10));
    await rig.once();
    for (let file = 1; file < 6; file++) {
      kubeletRotate(live, 3);
      write(numbered(file * 10 + 1, file * 10 + 10));
    }
    await rig.once();
    await rig.once();
    expect(rig.messages()).toEqual([
      ...numbered(1, 10),
      expect.stringMatching(/^millrace: gap: .*app\.log/),
      ...numbered(31, 60),
    ]);
    expect(rig.gaps()).toHaveLength(1);
  });

  test('count the bytes that were seen and then truncated', async () => {
    const { live, rig, write } = setUp(plain);
    rig.block();
    write(['line 1', 'line 2']);
    const run = await rig.start();
    await until(rig.isBlocked);
    write(['never read']);
    await until(async () => (await metric(rig.context, 'millrace_unread_bytes')) === 11);
    fs.writeFileSync(live, 'line 3\n');
    rig.unblock();
    await run.stop();
    expect(rig.messages()).toEqual(['line 1', 'line 2', expect.stringContaining('11 bytes'), 'line 3']);
    expect(rig.gaps()[0].millrace.gap).toEqual({ bytes: 11 });
    expect(await metric(rig.context, 'millrace_gaps_total')).toBe(1);
    expect(await metric(rig.context, 'millrace_gap_bytes_total')).toBe(11);
  });

  test('stand for the rest of an archive that was cut short', async () => {
    const { live, rig, write } = setUp(plain);
    const archive = gzipSync(wrapped(plain, numbered(1, 20_000)));
    fs.writeFileSync(`${live}.1.gz`, archive.subarray(0, archive.length / 2));
    fs.utimesSync(`${live}.1.gz`, 4e9, 4e9);
    write(['after']);
    await rig.once();
    await rig.once();
    expect(rig.messages().slice(0, 9000)).toEqual(numbered(1, 9000));
    expect(rig.messages().slice(-2)).toEqual([expect.stringContaining('cannot be read past byte'), 'after']);
  });

  test('do not appear when the pruned files had been read', async () => {
    const { live, rig, write } = setUp(cri);
    for (let file = 0; file < 8; file++) {
      write(numbered(file * 10 + 1, file * 10 + 10));
      await rig.once();
      kubeletRotate(live, 3);
    }
    expect(rig.messages()).toEqual(numbered(1, 80));
  });
});
