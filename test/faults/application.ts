import { appendFileSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { CONTAINERS, messageOf } from './workload.ts';

const TICK_MS = 100;
const FRAGMENT_BYTES = 16_384;

/** Writes the containers' logs as containerd does, and rotates and compresses them as the kubelet does. */
export class Application {
  /** How many events each container has written. */
  counts = Object.fromEntries(CONTAINERS.map((container) => [container, 0]));
  total = 0;
  rotations = 0;
  #logs;
  #rotateAt;
  #random;
  #timer;

  constructor(folder, rotateAt, random) {
    this.#rotateAt = rotateAt;
    this.#random = random;
    this.#logs = CONTAINERS.map((container) => {
      mkdirSync(join(folder, container), { recursive: true });
      return { container, live: join(folder, container, '0.log'), size: 0, rotated: undefined };
    });
  }

  /** `rate()` gives the events a second to write just now. */
  start(rate) {
    let [last, due] = [performance.now(), 0];
    this.#timer = setInterval(() => {
      const now = performance.now();
      due += (rate() * (now - last)) / 1000 / CONTAINERS.length;
      last = now;
      if (due >= 1) for (const log of this.#logs) this.#write(log, Math.floor(due));
      due %= 1;
    }, TICK_MS);
  }

  stop() {
    clearInterval(this.#timer);
  }

  #write(log, count) {
    const records = [];
    const time = new Date().toISOString().replace('Z', '000000Z');
    for (let written = 0; written < count; written++, this.total++) {
      for (const line of messageOf(log.container, this.counts[log.container]++).split('\n')) {
        // One character a byte, as the runtime cuts inside characters too.
        const bytes = Buffer.from(line).toString('latin1');
        for (let at = 0; at < bytes.length; at += FRAGMENT_BYTES) {
          const tag = at + FRAGMENT_BYTES < bytes.length ? 'P' : 'F';
          records.push(`${time} stdout ${tag} ${bytes.slice(at, at + FRAGMENT_BYTES)}\n`);
        }
      }
    }
    if (log.size >= this.#rotateAt) this.#rotate(log, records.splice(0, this.#random() * records.length).join(''));
    const rest = records.join('');
    appendFileSync(log.live, rest, 'latin1');
    log.size += rest.length;
  }

  /** `last` may end inside a trace, or inside a line. */
  #rotate(log, last) {
    if (log.rotated) {
      writeFileSync(`${log.rotated}.tmp`, gzipSync(readFileSync(log.rotated), { level: 1 }));
      renameSync(`${log.rotated}.tmp`, `${log.rotated}.gz`);
      rmSync(log.rotated);
    }
    const stamp = new Date(Date.UTC(2026, 0, 2) + 1000 * this.rotations++).toISOString().replace(/[-:]|\..*/g, '');
    log.rotated = `${log.live}.${stamp.replace('T', '-')}`;
    log.size = 0;
    renameSync(log.live, log.rotated);
    appendFileSync(log.rotated, last, 'latin1');
  }
}
