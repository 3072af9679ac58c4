/** Where the fields of a record batch's header lie, in message format 2. */
export const At = {
  baseOffset: 0,
  /** Counts the bytes that follow it. */
  length: 8,
  leaderEpoch: 12,
  magic: 16,
  /** Covers the bytes that follow it. */
  crc: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  baseTimestamp: 27,
  maxTimestamp: 35,
  producerId: 43,
  count: 57,
  records: 61,
} as const;

export const MAGIC = 2;

export const Attribute = { codec: 0x07, logAppendTime: 0x08, transactional: 0x10, control: 0x20 } as const;

export type Header = readonly [name: string, value: string];
