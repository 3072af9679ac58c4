/** How a file's bytes stand for text. `legacy` is the charset that the user named. */
export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'legacy';

export interface Charset {
  readonly encoding: Encoding;
  readonly decode: (bytes: Buffer) => string;
}

const UTF16: Record<string, Charset> = {
  'utf-16le': { encoding: 'utf-16le', decode: (bytes) => bytes.toString('utf16le') },
  'utf-16be': {
    encoding: 'utf-16be',
    decode: (bytes) =>
      Buffer.from(bytes.subarray(0, bytes.length & ~1))
        .swap16()
        .toString('utf16le'),
  },
};

/** The charset of a validated `encoding` option, or nothing for UTF-8. Code page tables are loaded only if named. */
export async function loadCharset(label: string | undefined): Promise<Charset | undefined> {
  const name = label?.toLowerCase().replace(/[^a-z0-9]/g, '') ?? 'utf8';
  if (name === 'utf8') return undefined;
  if (/^(utf16|ucs2)/.test(name)) return UTF16[name.endsWith('be') ? 'utf-16be' : 'utf-16le'];
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(name)) throw new Error(`unknown encoding ${name}`);
  return { encoding: 'legacy', decode: (bytes) => iconv.decode(bytes, name) };
}

export function charsetOf(encoding: Encoding, named: Charset | undefined): Charset | undefined {
  return encoding === 'legacy' ? named : UTF16[encoding];
}

/** Tells the encoding from a file's first bytes. A byte-order mark outranks the option. */
export function detectEncoding(head: Buffer, named: Charset | undefined): Encoding {
  const start = head.toString('hex', 0, 4);
  if (start.startsWith('efbbbf')) return 'utf-8';
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  if (named) return named.encoding;
  // UTF-16 with no mark shows by a zero byte beside each ASCII character.
  if (/^((?!00)..00)+$/.test(start)) return 'utf-16le';
  return /^(00(?!00)..)+$/.test(start) ? 'utf-16be' : 'utf-8';
}

/** The length of `bytes`, less a last character that is cut short. */
export function wholeCharacters(bytes: Buffer, { encoding, decode }: Charset): number {
  const step = encoding === 'legacy' ? 1 : 2;
  const whole = bytes.length - (bytes.length % step);
  for (let length = whole; length >= Math.max(0, whole - 3); length -= step) {
    if (!/[\uFFFD\uD800-\uDBFF]/.test(decode(bytes.subarray(0, length)).slice(-1))) return length;
  }
  return whole;
}
