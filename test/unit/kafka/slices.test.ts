import fc from 'fast-check';
import { shrinkEvent } from '../../../agent/kafka/slices.ts';
import { jsonLines } from '../../support/command.ts';
import { sampleEvent } from '../../support/sample-event.ts';

const BEFORE = 1000;
const lineOf = (event) => Buffer.from(JSON.stringify(event));
const sliced = (event, limit) =>
  lineOf(event).length <= limit
    ? [event]
    : jsonLines(shrinkEvent(lineOf(event)).lines).flatMap((half) => sliced(half, limit));

const whole = fc
  .array(fc.tuple(fc.constantFrom('a', 'é', '😀', '\n', '\0'), fc.integer({ min: 1, max: 900 })), { minLength: 1 })
  .map((runs) => runs.map(([text, times]) => text.repeat(times)).join(''))
  .map((message) => sampleEvent(4, { message, millrace: { position: BEFORE + Buffer.byteLength(message) + 1 } }));
const limit = fc.integer({ min: 900, max: 4000 });

test("slices tile the message in whole characters, with their own ids and positions that grow to the whole's", () => {
  const property = fc.property(whole, limit, (event, limit) => {
    const slices = sliced(event, limit);
    const positions = [BEFORE, ...slices.map(({ millrace }) => millrace.position)];
    expect(slices.map(({ message }) => message).join('')).toBe(event.message);
    expect(slices.every(({ message }) => message.isWellFormed())).toBe(true);
    expect(positions.slice(1).every((position, index) => position > positions[index])).toBe(true);
    expect(positions.at(-1)).toBe(event.millrace.position);
    for (const {
      event: own,
      millrace: { slice },
      message,
    } of slices.length > 1 ? slices : []) {
      expect(own).toEqual({ id: `${event.event.id}-${slice.from}-${slice.to}`, sequence: 4 });
      expect(message).toBe(event.message.slice(slice.from, slice.to));
    }
  });
  fc.assert(property, { seed: 5, numRuns: 100 });
});

test('a replay under another limit loses nothing at a sink that drops by position', () => {
  const property = fc.property(whole, limit, limit, fc.nat(), (event, first, second, crash) => {
    const before = sliced(event, first);
    let [mark, covered] = [BEFORE, 0];
    for (const { millrace } of [...before.slice(0, crash % before.length), ...sliced(event, second)]) {
      if (millrace.position <= mark) continue;
      const { from = 0, to = event.message.length } = millrace.slice ?? {};
      expect(from).toBeLessThanOrEqual(covered);
      [mark, covered] = [millrace.position, to];
    }
    expect(covered).toBe(event.message.length);
  });
  fc.assert(property, { seed: 5, numRuns: 100 });
});

test('an event that is as small as it can be is not changed', () => {
  expect(shrinkEvent(lineOf(sampleEvent(1)))).toBeUndefined();
});
