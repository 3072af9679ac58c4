// The few rules of Avro's binary encoding that Flume's protocol uses. A general library would build an object for
// each event, and would believe any length that a peer sends.

/** The peer sent what the protocol does not allow. */
export class ProtocolError extends Error {}

export const LONGEST_NUMBER = 5;

/** Writes a length or count below 2^31, and gives the offset after it. */
export function writeNumber(target: Buffer, offset: number, value: number): number {
  let rest = value * 2;
  for (; rest > 0x7f; rest >>>= 7) target[offset++] = (rest & 0x7f) | 0x80;
  target[offset] = rest;
  return offset + 1;
}

/** Encodes numbers as Avro's int, text as its string, and buffers as they are. */
export function encode(...values: (number | string | Buffer)[]): Buffer {
  return Buffer.concat(
    values.map((value) => {
      if (typeof value === 'string') return encode(Buffer.byteLength(value), Buffer.from(value));
      if (typeof value !== 'number') return value;
      const bytes = Buffer.alloc(LONGEST_NUMBER);
      return bytes.subarray(0, writeNumber(bytes, 0, value));
    }),
  );
}

/** Reads values in order. It throws `ProtocolError` rather than go past the end. */
export class AvroReader {
  readonly bytes: Buffer;
  at = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  /** An int, a long, an enum or a union's branch. A boolean reads as 0 when false. */
  number(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 49; scale *= 0x80) {
      const byte = this.bytes[this.skip(1)] ?? 0;
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
    }
    throw new ProtocolError('a number in the message is too long');
  }

  /** Moves past so many bytes, and gives their start. */
  skip(length: number): number {
    const start = this.at;
    if (length < 0 || start + length > this.bytes.length) throw new ProtocolError('the message ends early');
    this.at += length;
    return start;
  }

  text(): string {
    return this.bytes.toString('utf8', this.skip(this.number()), this.at);
  }

  /** Calls `item` for each item of an array or map, which it must read. */
  items(most: number, what: string, item: () => void): void {
    let total = 0;
    for (let count = this.number(); count !== 0; count = this.number()) {
      // A negative count is followed by the block's size in bytes.
      if (count < 0) this.number();
      if ((total += Math.abs(count)) > most) throw new ProtocolError(`the message has over ${most} ${what}`);
      for (let left = Math.abs(count); left > 0; left--) item();
    }
  }

  /** A map of strings or bytes. */
  pairs(): [name: string, value: string][] {
    const pairs: [string, string][] = [];
    this.items(1000, 'entries in a map', () => pairs.push([this.text(), this.text()]));
    return pairs;
  }
}
