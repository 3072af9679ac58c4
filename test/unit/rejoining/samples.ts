import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export interface Sample {
  name: string;
  events: string[];
  lines: string[];
  /** Microseconds before each line, where they were recorded. */
  gaps?: number[];
}

const root = fileURLToPath(new URL('../../fixtures/rejoining/', import.meta.url));

export const samples: Sample[] = ['cases', 'recorded', 'written'].flatMap((folder) =>
  readdirSync(root + folder).map((file) => {
    const { events, gaps } = JSON.parse(readFileSync(`${root}${folder}/${file}`, 'utf8'));
    return { name: `${folder}/${file.replace('.json', '')}`, events, gaps, lines: events.join('\n').split('\n') };
  }),
);
