import errors from 'kafkajs/src/protocol/error.js';

/** The error codes of Kafka's protocol that call for more than another try. */
export const Code = {
  OffsetOutOfRange: 1,
  UnknownTopic: 3,
  MessageTooLarge: 10,
  RecordListTooLarge: 18,
  IllegalGeneration: 22,
  UnknownMember: 25,
  Rebalancing: 27,
  InvalidTimestamp: 32,
  TopicExists: 36,
  MemberIdRequired: 79,
} as const;

/** A broker answered, and said no. */
export class Refusal extends Error {
  readonly code: number;

  constructor(subject: string, code: number, detail?: string | null) {
    const known = errors.errorCodes.find((error) => error.code === code);
    super(`${subject}: ${detail ?? known?.message ?? 'refused'} (${known?.type ?? `error ${code}`})`);
    this.code = code;
  }
}

export function throwIfRefused(subject: string, code: number): void {
  if (code !== 0) throw new Refusal(subject, code);
}

export function isRefusal(error: unknown, ...codes: number[]): error is Refusal {
  return error instanceof Refusal && codes.includes(error.code);
}
