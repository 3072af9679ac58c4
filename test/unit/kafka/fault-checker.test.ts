import { check } from '../../faults/checker.ts';
import { messageOf } from '../../faults/workload.ts';

const written = Array.from({ length: 50 }, (_, number) => messageOf('api', number));
const trace = written.find((message) => message.includes('\n'));
const others = written.filter((message) => message !== trace);

test.each([
  ['nothing wrong', written, { lost: 0, repeated: 0, split: 0 }],
  ['a lost event', others, { lost: 1, repeated: 0, split: 0 }],
  ['a repeat', [...written, trace], { lost: 0, repeated: 1, split: 0 }],
  ['a trace in two', [...others, ...trace.split(/\n(?=Caused)/)], { lost: 1, repeated: 0, split: 2 }],
  ['two events in one', [written.slice(0, 2).join('\n'), ...written.slice(2)], { lost: 2, repeated: 0, split: 1 }],
])("the fault test's checker finds %s", async (_, stored, verdict) => {
  expect(await check([stored], { api: 50 })).toMatchObject(verdict);
});
