import fc from 'fast-check';
import { frames } from '../../../agent/kafka/wire/frames.ts';

test('replies come out whole, wherever the reads cut them', () => {
  const replies = fc.array(fc.uint8Array({ minLength: 4, maxLength: 40 }).map((bytes) => Buffer.from(bytes)));
  const property = fc.property(replies, fc.infiniteStream(fc.integer({ min: 1, max: 60 })), (sent, cuts) => {
    const found = [];
    const { buffer, callback } = frames(
      (frame) => found.push(frame),
      () => found.push('nonsense'),
    );
    const stream = Buffer.concat(sent.flatMap((reply) => [Buffer.of(0, 0, 0, reply.length), reply]));
    for (let at = 0, length; at < stream.length; at += length) {
      length = stream.copy(buffer, 0, at, at + cuts.next().value);
      callback(length);
    }
    expect(found).toEqual(sent);
  });
  fc.assert(property, { seed: 5 });
});
