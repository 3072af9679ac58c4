// Lines as the container runtimes write them.

export const timeAt = (micros) =>
  new Date(Date.UTC(2026, 0, 2, 3, 4, 5) + Math.floor(micros / 1000))
    .toISOString()
    .replace('Z', `${String(micros % 1000).padStart(3, '0')}000Z`);

let clock = 0;
const tick = () => timeAt((clock += 7));

export const cri = (text, { stream = 'stdout', tag = 'F', time = tick() } = {}) => `${time} ${stream} ${tag} ${text}\n`;

export const docker = (text, { stream = 'stdout', final = true, time = tick() } = {}) =>
  `${JSON.stringify({ log: final ? `${text}\n` : text, stream, time })}\n`;

export const plain = (text) => `${text}\n`;

/** `line 1`, `line 2` and so on, up to and including `last`. */
export const numbered = (first, last) =>
  Array.from({ length: last - first + 1 }, (_, index) => `line ${first + index}`);

export const wrapped = (wrap, messages) =>
  messages
    .flatMap((message) => message.split('\n'))
    .map((line) => wrap(line))
    .join('');

export const JAVA_TRACE = [
  '2026-01-02 03:04:05.678 ERROR checkout failed',
  'java.lang.IllegalStateException: payment refused',
  '\tat shop.Checkout.pay(Checkout.java:31)',
  '\tat shop.Checkout.main(Checkout.java:12)',
  'Caused by: java.net.ConnectException: Connection refused',
  '\tat shop.Bank.call(Bank.java:77)',
  '\t... 2 more',
].join('\n');
