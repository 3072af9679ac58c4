// What the application writes. A message follows from its container and number alone, so the checker needs no record.

export const CONTAINERS = ['api', 'cart', 'mail', 'search', 'till', 'worker'];

/** Numbers in [0, 1) that follow from the seed. */
export function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    const again = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((again ^ (again >>> 15)) >>> 0) / 2 ** 32;
  };
}

const TEXTS = ['order placed', 'Größe geändert für "Müller"', '支払いを受け付けました 🧾', 'path C:\\shop\\in\tdone'];

/** One event in ten is a Java trace, and one in a thousand a line that the runtime must cut into fragments. */
export function messageOf(container, number) {
  const random = seeded(number * CONTAINERS.length + CONTAINERS.indexOf(container));
  const kind = random();
  const time = new Date(Date.UTC(2026, 0, 2) + number).toISOString().replace('T', ' ').slice(0, -1);
  const head = `${time} ${kind < 0.1 ? 'ERROR' : 'INFO '} [main] com.example.Shop - <${container} ${number}>`;
  const text = TEXTS[Math.floor(random() * TEXTS.length)];
  if (kind > 0.999) return `${head} ${text.repeat(2000)}`;
  if (kind >= 0.1) return `${head} ${text}`;
  const frames = (count) =>
    Array.from({ length: count }, (_, at) => `\tat com.example.Step${at}.run(Step${at}.java:${number % 900})`);
  return [
    `${head} request failed`,
    `java.lang.IllegalStateException: ${text}`,
    ...frames(2 + Math.floor(random() * 10)),
    'Caused by: java.io.IOException: connection reset',
    ...frames(2),
    '\t... 7 more',
  ].join('\n');
}

/** The container and number that a message claims. */
export function claimOf(message) {
  const [, container, number] = / - <(\w+) (\d+)>/.exec(message) ?? [];
  return CONTAINERS.includes(container) ? { container, number: Number(number) } : undefined;
}
