// Stands where a container runtime would: it runs a program and wraps each line of its output in an envelope.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

const ENVELOPES = {
  cri: (line: string, stream: string, time: string) => `${time} ${stream} F ${line}`,
  docker: (line: string, stream: string, time: string) => JSON.stringify({ log: `${line}\n`, stream, time }),
};

/** Gives the number of lines that it wrote to `file`. */
export async function runLogged(args: string[], envelope: keyof typeof ENVELOPES, file: string): Promise<number> {
  const child = spawn(process.execPath, args);
  let lines = 0;
  for (const stream of ['stdout', 'stderr'] as const) {
    createInterface(child[stream]).on('line', (line) => {
      appendFileSync(file, `${ENVELOPES[envelope](line, stream, new Date().toISOString())}\n`);
      lines++;
    });
  }
  await once(child, 'close');
  return lines;
}
