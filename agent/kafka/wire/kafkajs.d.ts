// The parts of kafkajs that are used, none of them public. They are why its version is pinned.

declare module 'kafkajs/src/protocol/requests/index.js' {
  export interface Exchange {
    request: { apiKey: number; apiName: string; apiVersion: number };
    response: { decode(payload: Buffer): unknown; parse(decoded: unknown): unknown };
  }
  interface Definition {
    protocol(choice: { version: number }): (fields?: object) => Exchange;
  }
  const protocol: {
    requests: Record<
      | 'ApiVersions'
      | 'CreateTopics'
      | 'DescribeConfigs'
      | 'Fetch'
      | 'GroupCoordinator'
      | 'Heartbeat'
      | 'JoinGroup'
      | 'LeaveGroup'
      | 'ListOffsets'
      | 'Metadata'
      | 'OffsetCommit'
      | 'OffsetFetch'
      | 'SyncGroup',
      Definition
    >;
  };
  export default protocol;
}

declare module 'kafkajs/src/network/connection.js' {
  import type { Exchange } from 'kafkajs/src/protocol/requests/index.js';

  interface RequestQueue {
    pending: unknown[];
    push(request: {
      entry: { correlationId: number; resolve(reply: { payload: Buffer }): void; reject(error: Error): void };
      expectResponse: boolean;
      sendRequest(): void;
    }): void;
    fulfillRequest(reply: { correlationId: number; payload: Buffer }): void;
    maybeThrottle(milliseconds: number): void;
    scheduleCheckPendingRequests(): void;
    destroy(): void;
  }
  export default class Connection {
    constructor(options: object);
    requestQueue: RequestQueue;
    versions: Partial<Record<number, { maxVersion: number }>>;
    connect(): Promise<unknown>;
    authenticate(): Promise<void>;
    nextCorrelationId(): number;
    send(exchange: Exchange): Promise<unknown>;
    setSupportAuthenticationProtocol(supported: boolean): void;
    setVersions(versions: Record<number, { maxVersion: number }>): void;
  }
}

declare module 'kafkajs/src/protocol/error.js' {
  const errors: { errorCodes: { code: number; type: string; message: string }[] };
  export default errors;
}

declare module 'kafkajs/src/protocol/decoder.js' {
  export default class Decoder {
    constructor(buffer: Buffer);
    forward(bytes: number): void;
    readInt16(): number;
    readInt32(): number;
    readInt64(): bigint;
    readString(): string;
    readUVarInt(): number;
    readUVarIntString(): string;
    readBytes(length?: number): Buffer | null;
    readArray<T>(read: () => T): T[];
  }
}

declare module 'kafkajs/src/protocol/encoder.js' {
  export default class Encoder {
    readonly buffer: Buffer;
    writeBuffer(bytes: Buffer): this;
    writeInt8(value: number): this;
    writeInt32(value: number): this;
    writeUVarInt(value: number): this;
    writeUVarIntString(text: string): this;
  }
}

declare module 'kafkajs/src/consumer/assignerProtocol.js' {
  const protocol: {
    MemberMetadata: {
      encode(metadata: { version: number; topics: readonly string[] }): Buffer;
      decode(bytes: Buffer): { topics: string[] };
    };
    MemberAssignment: {
      encode(fields: { version: number; assignment: Record<string, number[]> }): Buffer;
      decode(bytes: Buffer): { assignment: Record<string, number[]> } | null;
    };
  };
  export default protocol;
}
