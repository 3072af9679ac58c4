// Times the automatic judge on each kind of line:  node test/benchmarks/judge.ts
import { AutomaticJudge } from '../../agent/multiline/automatic/automatic-judge.ts';

const ROUNDS = 25;
const LINES = 100_000;
const header = '2026-01-02 03:04:05.678 [main] INFO  com.example.shop.Checkout - order 17 was paid by card';
const kinds = {
  header,
  'coloured header':
    '\x1b[2m2026-01-02T03:04:05.678Z\x1b[0m \x1b[32m INFO\x1b[0m \x1b[2mshop\x1b[0m: order 17 was paid',
  'header with no level': '192.0.2.7 - - [02/Jan/2026:03:04:05 +0000] "GET /cart/17 HTTP/1.1" 200 512 "-" "curl/8.0"',
  logfmt: 'time=2026-01-02T03:04:05.678Z level=INFO msg="order paid" order=17',
  JSON: '{"level":"info","time":1767323045678,"msg":"order 17 was paid by card"}',
  frame: '\tat com.example.shop.Checkout.pay(Checkout.java:31)',
  'plain text': 'order 17 was paid by card and will be sent tomorrow',
};

/** The best round, in nanoseconds a line, since other work on the machine only ever adds time. */
function time(line: string): number {
  const judge = new AutomaticJudge();
  const bytes = Buffer.from(line);
  judge.judge(Buffer.from(header), 0, header.length, 10);
  const rounds = Array.from({ length: ROUNDS }, () => {
    const start = performance.now();
    for (let i = 0; i < LINES; i++) judge.judge(bytes, 0, bytes.length, 1000);
    return performance.now() - start;
  });
  return Math.round((Math.min(...rounds) * 1e6) / LINES);
}

// The first pass lets the compiler see every kind of line, as it would in a real stream.
Object.values(kinds).forEach(time);
for (const [kind, line] of Object.entries(kinds)) console.log(`${kind}: ${time(line)} ns`);
