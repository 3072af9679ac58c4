import { setFlagsFromString } from 'node:v8';

/**
 * Keeps V8's young generation at its present few MiB. Left alone, it grows under any steady load to as much as 128 MiB,
 * which the main path, making almost no garbage, has no use for. A flag on the command line would not reach `millrace run`.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
}
