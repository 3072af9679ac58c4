/** How a file's bytes stand for text. `legacy` is the charset that the user named. */
export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'legacy';

export interface Charset {
  readonly encoding: Encoding;
  readonly decode: (bytes: Buffer) => string;
  /** Whether the bytes end between characters. */
  readonly isWhole: (bytes: Buffer) => boolean;
}

function utf16(encoding: Encoding, littleEndian: (bytes: Buffer) => Buffer): Charset {
  const decode = (bytes: Buffer): string => littleEndian(bytes.subarray(0, bytes.length & ~1)).toString('utf16le');
  return {
    encoding,
    decode,
    isWhole: (bytes) => bytes.length % 2 === 0 && !/[\uD800-\uDBFF]/.test(decode(bytes.subarray(-2))),
  };
}

const UTF16: Record<string, Charset> = {
  'utf-16le': utf16('utf-16le', (bytes) => bytes),
  'utf-16be': utf16('utf-16be', (bytes) => Buffer.from(bytes).swap16()),
};

/** The charset of a validated `encoding` option, or nothing for UTF-8. Code page tables are loaded only if named. */
export async function loadCharset(label: string | undefined): Promise<Charset | undefined> {
  const name = label?.toLowerCase().replace(/[^a-z0-9]/g, '') ?? 'utf8';
  if (name === 'utf8') return undefined;
  if (/^(utf16|ucs2)/.test(name)) return UTF16[name.endsWith('be') ? 'utf-16be' : 'utf-16le'];
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(name)) throw new Error(`unknown encoding ${label ?? ''}`);
  return {
    encoding: 'legacy',
    decode: (bytes) => iconv.decode(bytes, name),
    isWhole(bytes) {
      const decoder = iconv.getDecoder(name);
      decoder.write(bytes);
      return !decoder.end();
    },
  };
}

export function charsetOf(encoding: Encoding, named: Charset | undefined): Charset | undefined {
  return encoding === 'legacy' ? named : UTF16[encoding];
}

/** Tells the encoding from a file's first bytes. A byte-order mark outranks the option. */
export function detectEncoding(head: Buffer, named: Charset | undefined): Encoding {
  const afterHole = Math.max(0, head.findIndex(Boolean)) & ~1;
  const start = head.toString('hex', afterHole, afterHole + 4);
  if (start.startsWith('efbbbf')) return 'utf-8';
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  if (named) return named.encoding;
  // UTF-16 with no mark shows by a zero byte beside each ASCII character.
  if (/^((?!00)..00)+$/.test(start)) return 'utf-16le';
  return /^(00(?!00)..)+$/.test(start) ? 'utf-16be' : 'utf-8';
}

/** The length of `bytes`, less a last character that is cut short. */
export function wholeCharacters(bytes: Buffer, { isWhole }: Charset): number {
  for (let length = bytes.length; length >= Math.max(0, bytes.length - 3); length--) {
    if (isWhole(bytes.subarray(0, length))) return length;
  }
  return bytes.length;
}
