import fc from 'fast-check';
import { Allowance } from '../../../agent/audit/allowance.ts';
import { intersect, subtract } from '../../../agent/audit/ranges.ts';
import { SequenceSet } from '../../../agent/audit/sequence-set.ts';

const expand = (ranges) =>
  [...ranges].flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (_, i) => first + i));
const run = fc.tuple(
  fc.oneof(fc.nat(40), fc.integer({ min: 8170, max: 8200 }), fc.constant(2 ** 40)),
  fc.oneof({ arbitrary: fc.nat(12), weight: 30 }, fc.constant(8300)),
);
const numbers = fc
  .array(run, { maxLength: 8 })
  .map((runs) => expand(runs.map(([first, more]) => [first, first + more])));

function setOf(list: number[], allowance = new Allowance(Infinity)) {
  const set = new SequenceSet(allowance);
  return { set, added: list.map((number) => set.add(number)) };
}

test('a set tells repeats, and lists its numbers as sorted ranges that do not touch', () => {
  fc.assert(
    fc.property(numbers, (list) => {
      const { set, added } = setOf(list);
      const plain = new Set<number>();
      expect(added.join()).toBe(list.map((number) => plain.size < plain.add(number).size).join());
      expect(expand(set).join()).toBe([...plain].sort((a, b) => a - b).join());
      expect([...set].every(([first], i, all) => i === 0 || first > all[i - 1][1] + 1)).toBe(true);
    }),
    { seed: 5 },
  );
});

test('ranges subtract and intersect as the sets of their numbers do', () => {
  fc.assert(
    fc.property(numbers, numbers, (a, b) => {
      const [left, right, inRight] = [setOf(a).set, setOf(b).set, new Set(b)];
      expect(expand(subtract(left, right)).join()).toBe(
        expand(left)
          .filter((n) => !inRight.has(n))
          .join(),
      );
      expect(expand(intersect(left, right)).join()).toBe(
        expand(left)
          .filter((n) => inRight.has(n))
          .join(),
      );
    }),
    { seed: 5 },
  );
});

test('an unbroken run takes no memory, and a hole takes little however much follows it', () => {
  expect([...setOf(expand([[7, 200_000]]), new Allowance(0)).set]).toEqual([[7, 200_000]]);
  const holed = [
    [0, 5],
    [7, 200_000],
  ];
  expect([...setOf(expand(holed), new Allowance(5000)).set]).toEqual(holed);
});
