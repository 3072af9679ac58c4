import { open } from 'node:fs/promises';
import fc from 'fast-check';
import { SpoiledError } from '../../../agent/sinks/rolling/store.ts';
import { metric } from '../../support/context.ts';
import {
  consume,
  crashAt,
  EFFECTS,
  expectEachOnce,
  faultAt,
  OPTIONS,
  untilCrash,
} from '../../support/rolling-faults.ts';
import { allFiles, fileSink, isVisible, range, visibleFiles } from '../../support/rolling.ts';
import { scratch } from '../../support/scratch.ts';

const SEED = Number(process.env.SEED ?? 1);
const run = (folder, batchSize, wrap) => consume(fileSink(folder, OPTIONS, { wrap }), batchSize);

/** Leaves two in-use files, one with half an append after its last commit. */
function leaveInUse(folder) {
  const wrap = (store, context) => {
    const append = store.append.bind(store);
    store.append = async (path, length, data) => {
      await append(path, length, [data[0].subarray(0, 50)]);
      context.abort();
      throw new Error('crashed');
    };
    return store;
  };
  return untilCrash(run(folder, 4, wrap));
}

const STARTS = [
  ['an empty folder', async () => {}],
  ['what a crash left', leaveInUse],
];

/** Runs `trial(folder, step, luck)` for each call that changes something, where `luck` is a seeded step of another run. */
async function atEveryStep(prepare, trial) {
  const [folder, counting] = [scratch(), faultAt(-1)];
  await prepare(folder);
  await run(folder, 4, counting);
  expect(counting.steps).toBeGreaterThan(20);
  const luck = fc.sample(fc.noBias(fc.nat(counting.steps)), { seed: SEED, numRuns: counting.steps });
  const each = async (step) => {
    const folder = scratch();
    await prepare(folder);
    await trial(folder, step, luck[step]).catch((error) => {
      throw Object.assign(error, { message: `at step ${step} with seed ${SEED}: ${error.message}` });
    });
  };
  await Promise.all(range(0, counting.steps).map(each));
}

/** A last run changes nothing that readers see, and leaves only the head and one record beside the data. */
async function expectWhole(folder) {
  expectEachOnce(visibleFiles(folder));
  await run(folder, 4);
  expectEachOnce(visibleFiles(folder));
  expect(allFiles(folder).filter((file) => !isVisible(file))).toHaveLength(2);
}

describe.each(STARTS)('starting from %s', (_, prepare) => {
  test.each(['half', 'all'])(
    'a crash at any step, with %s of it done, and another on the way back, lose and repeat nothing',
    (effect) =>
      atEveryStep(prepare, async (folder, step, luck) => {
        await untilCrash(run(folder, 4, crashAt(step, EFFECTS[effect])));
        await untilCrash(run(folder, 3, crashAt(luck, EFFECTS.half)));
        const sink = fileSink(folder, OPTIONS);
        expect(await consume(sink, 5)).toBe(true);
        expect(sink.context.logs.filter(({ level }) => level !== 'info')).toEqual([]);
        await expectWhole(folder);
      }),
  );

  test.each(['none', 'half', 'all'])(
    'a call that fails with %s of it done is tried again, and repeats nothing',
    (effect) =>
      atEveryStep(prepare, async (folder, step) => {
        const fail = async (call) => {
          await EFFECTS[effect](call);
          throw call.operation === 'append' && effect !== 'none'
            ? new SpoiledError('no answer')
            : new Error('no answer');
        };
        const sink = fileSink(folder, OPTIONS, { wrap: faultAt(step, fail) });
        expect(await consume(sink, 4)).toBe(true);
        expect(sink.context.logs.filter(({ level }) => level === 'error')).toEqual([]);
        expect([...sink.context.health.problems]).toEqual([]);
        await expectWhole(folder);
      }),
  );

  test('a call that times out, and takes effect after all later ones, changes nothing that readers see', () =>
    atEveryStep(prepare, async (folder, step) => {
      let ghost;
      const fail = async (call) => {
        ghost = call;
        throw call.operation === 'append' ? new SpoiledError('no answer') : new Error('no answer');
      };
      await run(folder, 4, faultAt(step, fail));
      await ghost.perform().catch(() => {});
      await expectWhole(folder);
    }));

  test.each(['in the middle of', 'after'])(
    'a writer frozen at any step, and thawed %s its successor, adds nothing',
    (when) =>
      atEveryStep(prepare, async (folder, step, luck) => {
        const [frozen, thawed] = [Promise.withResolvers(), Promise.withResolvers()];
        const freeze = async ({ operation, args, store, perform }) => {
          // It has the file open already, so its bytes go in whatever has happened to the name.
          const file = operation === 'append' && (await open(store.locate(args[0]), 'a'));
          frozen.resolve();
          await thawed.promise;
          return file ? file.writev(args[2]).then(() => file.close()) : perform();
        };
        const zombie = run(
          folder,
          4,
          faultAt(step, freeze, ({ perform }) => thawed.promise.then(() => perform())),
        );
        await frozen.promise;
        const thaw = ({ perform }) => (thawed.resolve(), zombie.then(() => perform()));
        const finished = await run(folder, 3, faultAt(when === 'after' ? -1 : luck, thaw));
        thawed.resolve();
        // One that froze before its claim takes over in its turn. Then it must be the one to finish.
        expect([finished, await zombie]).toContain(true);
        await expectWhole(folder);
      }),
  );
});

test('writers that all start at once leave each event once', async () => {
  for (const folder of range(0, 10).map(() => scratch())) {
    expect(await Promise.all([1, 2, 3, 4].map((batchSize) => run(folder, batchSize)))).toContain(true);
    await expectWhole(folder);
  }
});

test('recovery says which files it closed', async () => {
  const folder = scratch();
  await leaveInUse(folder);
  const sink = fileSink(folder, OPTIONS);
  await consume(sink, 4);
  expect(await metric(sink.context, 'millrace_files_recovered_total')).toBe(2);
  expect(sink.context.logs.filter(({ msg }) => msg.startsWith(`recovered ${folder}/`))).toHaveLength(2);
});
