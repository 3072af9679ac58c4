import type { KafkaConfig } from '../../../crds/schema/kafka.ts';

/** Compresses the records of a batch. */
export interface Codec {
  /** What a batch's attributes call it. */
  readonly id: number;
  readonly compress: Transform;
  readonly decompress: Transform;
}

type Methods = Omit<Codec, 'id'>;
type Transform = (bytes: Buffer) => Buffer;

/** In the order of their ids. Each is loaded on first use. */
const LOADERS: Record<KafkaConfig['compression'], () => Promise<Methods>> = {
  none: () => Promise.resolve({ compress: (bytes) => bytes, decompress: (bytes) => bytes }),
  gzip: async () => {
    const { gzipSync, gunzipSync, constants } = await import('node:zlib');
    return { compress: (bytes) => gzipSync(bytes, { level: constants.Z_BEST_SPEED }), decompress: gunzipSync };
  },
  snappy: () => import('./snappy.ts'),
  lz4: () => import('./lz4.ts'),
  zstd: async () => {
    const zlib = (await import('node:zlib')) as { zstdCompressSync?: Transform; zstdDecompressSync?: Transform };
    const { zstdCompressSync: compress, zstdDecompressSync: decompress } = zlib;
    return compress && decompress ? { compress, decompress } : import('./portable-zstd.ts');
  },
};

const loaded = new Map<number, Promise<Codec>>();

export function codecById(id: number): Promise<Codec> {
  const load = Object.values(LOADERS)[id];
  if (!load) return Promise.reject(new Error(`compression ${id} is unknown`));
  const codec = loaded.get(id) ?? load().then(({ compress, decompress }) => ({ id, compress, decompress }));
  loaded.set(id, codec);
  return codec;
}

export function codecByName(name: KafkaConfig['compression']): Promise<Codec> {
  return codecById(Object.keys(LOADERS).indexOf(name));
}
