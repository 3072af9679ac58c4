import fc from 'fast-check';
import { loadCharset } from '../../../agent/envelopes/charset.ts';
import { compileRules } from '../../../agent/multiline/rules.ts';
import { decode, wholeMessages } from '../../support/decode.ts';
import { docker, timeAt } from '../../support/log-lines.ts';
import { samples } from '../rejoining/samples.ts';

const automatic = await compileRules();
const off = await compileRules('off');
const check = (property, numRuns = 150) => fc.assert(property, { seed: 20260102, numRuns });
const sizes = fc.array(fc.integer({ min: 1, max: 700 }), { minLength: 1, maxLength: 6 });
const text = fc
  .string({
    unit: fc.oneof(
      fc.constantFrom(...'ab "\\\t\x01\x1f\x7f<é語😀\u2028'),
      fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
    ),
    maxLength: 60,
  })
  .map((line) => line.replace(/[\0\r\n\uFEFF]/g, '?'));

/** The records of `lines`, each cut into fragments of `width`: bytes for CRI and characters for Docker. */
function records(envelope, lines, { stream = 'stdout', width = Infinity } = {}) {
  return lines.flatMap((line, index) => {
    if (envelope === 'plain') return [Buffer.from(`${line}\n`)];
    const time = timeAt(index * 5);
    const units = envelope === 'cri' ? Buffer.from(line) : [...line];
    const result = [];
    for (let at = 0; at === 0 || at < units.length; at += width) {
      const [piece, final] = [units.slice(at, at + width), at + width >= units.length];
      result.push(
        envelope === 'cri'
          ? Buffer.concat([Buffer.from(`${time} ${stream} ${final ? 'F' : 'P'} `), piece, Buffer.from('\n')])
          : Buffer.from(docker(piece.join(''), { stream, final, time })),
      );
    }
    return result;
  });
}

const placeless = (events) =>
  events.map(({ event, log, ...rest }) => ({ ...rest, sequence: event.sequence, log: !!log }));

test('events do not depend on where reads and rotations fall, or on restarts', () => {
  const envelope = fc.constantFrom('plain', 'cri', 'docker');
  const cuts = fc.array(fc.nat(), { maxLength: 4 });
  const limits = fc.constantFrom({}, { maxBytes: 100 }, { maxLines: 3 });
  check(
    fc.property(
      fc.constantFrom(...samples),
      envelope,
      fc.constantFrom(Infinity, 37),
      sizes,
      cuts,
      limits,
      (sample, envelope, width, sizes, cuts, limits) => {
        const all = records(envelope, sample.lines.slice(0, 120), { width });
        const rules = { ...automatic, ...limits };
        const expected = decode([Buffer.concat(all)], { rules });
        expect(decode([Buffer.concat(all)], { rules, sizes, restarts: true })).toEqual(expected);

        const starts = [0, ...cuts.map((cut) => cut % all.length).sort((a, b) => a - b)];
        const files = starts.map((start, index) => Buffer.concat(all.slice(start, starts[index + 1])));
        expect(placeless(decode(files, { rules, sizes }))).toEqual(placeless(expected));
      },
    ),
  );
});

test('stdout and stderr are joined apart, however their fragments are mixed', () => {
  const sample = fc.constantFrom(...samples).map(({ lines }) => lines.slice(0, 60));
  check(
    fc.property(
      sample,
      sample,
      fc.constantFrom('cri', 'docker'),
      fc.infiniteStream(fc.boolean()),
      (out, err, envelope, coins) => {
        const streams = {
          stdout: records(envelope, out, { width: 50 }),
          stderr: records(envelope, err, { stream: 'stderr', width: 31 }),
        };
        const [a, b] = Object.values(streams).map((list) => [...list]);
        const mixed = [];
        while (a.length + b.length > 0) mixed.push(((coins.next().value && a.length) || !b.length ? a : b).shift());
        const events = decode([Buffer.concat(mixed)], { rules: automatic });
        for (const [name, alone] of Object.entries(streams)) {
          const expected = decode([Buffer.concat(alone)], { rules: automatic });
          expect(placeless(events.filter(({ stream }) => stream === name))).toEqual(placeless(expected));
        }
      },
    ),
    60,
  );
});

test('any text comes through any envelope unchanged, with distinct ids and growing positions', () => {
  check(
    fc.property(
      fc.array(text, { minLength: 1 }),
      fc.constantFrom('plain', 'cri', 'docker'),
      fc.integer({ min: 1, max: 80 }),
      (lines, envelope, width) => {
        const events = decode([Buffer.concat(records(envelope, lines, { width }))], { rules: off });
        expect(events.map(({ message }) => message)).toEqual(lines);
        expect(new Set(events.map(({ event }) => event.id)).size).toBe(lines.length);
        let position = 0;
        expect(events.map(({ millrace }) => millrace.position)).toEqual(
          lines.map((line) => (position += Buffer.byteLength(line) + 1)),
        );
      },
    ),
    400,
  );
});

test('any bytes become the message that Node decodes from them', () => {
  const line = fc
    .uint8Array({ min: 1 })
    .map((bytes) => Buffer.from([0x3e, ...bytes.filter((byte) => byte !== 10 && byte !== 13)]));
  check(
    fc.property(line, (bytes) => {
      expect(decode([bytes], { rules: off }).map(({ message }) => message)).toEqual([bytes.toString()]);
    }),
    500,
  );
});

test('parts stay within the limits, split no character, and join to the whole event', async () => {
  const joinAll = await compileRules({ startPattern: '^never matched$' });
  check(
    fc.property(
      fc.array(text, { minLength: 1, maxLength: 20 }),
      fc.integer({ min: 8, max: 90 }),
      fc.integer({ min: 1, max: 5 }),
      sizes,
      (lines, maxBytes, maxLines, sizes) => {
        const rules = { ...joinAll, maxBytes, maxLines };
        const file = `${lines.join('\r\n')}\r\n`;
        const events = decode([file], { rules });
        expect(wholeMessages(events)).toEqual([lines.join('\n')]);
        for (const { message } of events) {
          expect(Buffer.byteLength(message)).toBeLessThanOrEqual(maxBytes);
          expect(message.split('\n').length).toBeLessThanOrEqual(maxLines);
        }
        expect(events.at(-1).millrace.position).toBe(Buffer.byteLength(lines.join('\n')) + 1);
        expect(new Set(events.map(({ event }) => event.id)).size).toBe(events.length);
        expect(
          decode([file], { rules, sizes: sizes.map((size) => (size % 23) + 1), pieces: true, restarts: true }),
        ).toEqual(events);
      },
    ),
    300,
  );
});

test('encodings, marks and line ends give the events of the clean file, wherever reads fall', async () => {
  const { default: iconv } = await import('iconv-lite');
  const forms = [
    ['utf-8', true],
    ['utf-16le', true],
    ['utf-16be', true],
    ['utf-16le', false],
    ['utf-16be', false],
    ['gb18030', false],
  ];
  const gb18030 = await loadCharset('gb18030');
  const lines = fc.array(fc.string({ unit: fc.constantFrom(...'az 上\u0a0d語😀é'), minLength: 1 }), { minLength: 1 });
  check(
    fc.property(
      lines,
      fc.constantFrom(...forms),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.boolean(),
      sizes,
      (rest, [encoding, addBOM], lineEnd, isEnded, sizes) => {
        const all = ['first', ...rest];
        const file = iconv.encode(all.join(lineEnd) + (isEnded ? lineEnd : ''), encoding, { addBOM });
        const charset = encoding === 'gb18030' ? gb18030 : undefined;
        const options = {
          rules: off,
          charset,
          sizes: sizes.map((size) => (size % 17) + 1),
          pieces: lineEnd !== '\r',
          restarts: true,
        };
        expect(decode([file], options).map(({ message }) => message)).toEqual(all);
      },
    ),
    400,
  );
});

test("an envelope's time is read as Date reads it, to the nanosecond", () => {
  const zone = fc.constantFrom('Z', '+00:00', '+05:30', '-08:00', '+14:00');
  const date = fc.date({ min: new Date('0001-01-02'), max: new Date('9999-12-30'), noInvalidDate: true });
  check(
    fc.property(date, fc.stringMatching(/^\d{0,9}$/), zone, (date, fraction, zone) => {
      const clock = date.toISOString().slice(0, 19);
      const [event] = decode([`${clock}${fraction && '.'}${fraction}${zone} stdout F x\n`], { rules: off });
      expect(event['@timestamp']).toBe(
        `${new Date(clock + zone).toISOString().slice(0, 20)}${fraction.padEnd(9, '0')}Z`,
      );
    }),
    500,
  );
});
