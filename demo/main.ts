// `npm start`: runs the sample application, ships its logs with the real command, and shows what came out.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import type { LogEvent } from '../agent/event/event.ts';
import { runLogged } from './runtime.ts';

const FOLDER = '.millrace/demo';
const COMMAND = ['dist/millrace.js', 'run', 'demo/logpipeline.yaml', '--once'];

rmSync(FOLDER, { recursive: true, force: true });
mkdirSync(`${FOLDER}/logs`, { recursive: true });

console.log('1. A sample shop writes its logs, as container runtimes would');
let lines = 0;
for (const [service, envelope, name] of [
  ['checkout', 'cri', 'checkout.log'],
  ['stock', 'docker', 'stock-json.log'],
] as const) {
  const count = await runLogged(['demo/shop.ts', service], envelope, `${FOLDER}/logs/${name}`);
  console.log(`   ${FOLDER}/logs/${name}: ${count} ${envelope} lines`);
  lines += count;
}

console.log(`\n2. node ${COMMAND.join(' ')}`);
execFileSync(process.execPath, COMMAND, { stdio: 'inherit', env: { ...process.env, MILLRACE_LOG_LEVEL: 'warn' } });
const events: LogEvent[] = [];
for (const name of readdirSync(`${FOLDER}/out`).filter((file) => !/^[._]/.test(file))) {
  const records = readFileSync(`${FOLDER}/out/${name}`, 'utf8').trimEnd().split('\n');
  console.log(`   ${FOLDER}/out/${name}: ${records.length} events`);
  events.push(...records.map((record) => JSON.parse(record) as LogEvent));
}

const traces = events.filter(({ message }) => message?.includes('\n'));
const [trace] = traces;
if (!trace?.message) throw new Error('no trace was rejoined');
console.log(
  `\n3. ${lines} lines in, ${events.length} events out. ${traces.length} are rejoined traces, such as this one:\n`,
);
console.log(`   service ${trace.service?.name ?? ''}, ${trace.stream ?? ''}, id ${trace.event.id}`);
console.log(trace.message.replace(/^/gm, '   | '));

console.log(`
To try your own logs:
   node dist/millrace.js parse /path/to/app.log
To ship them, put their paths in a copy of demo/logpipeline.yaml, and:
   node dist/millrace.js run my-pipeline.yaml`);
