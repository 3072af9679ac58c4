import type { ProcessorConfig } from '../../crds/schema/processor.ts';
import { compilePattern } from '../runtime/pattern.ts';

/** Decides whether an event goes on. Gap events and end markers pass every processor. */
export interface Processor {
  keeps(message: string): boolean;
}

/** Runs the configured processors in order. Gives nothing when there are none, so that no message is decoded. */
export async function openProcessors(configs: readonly ProcessorConfig[]): Promise<Processor | undefined> {
  const chain: Processor[] = [];
  for (const { regexFilter } of configs) {
    if (!regexFilter) continue;
    const matches = await compilePattern(regexFilter.pattern);
    chain.push({ keeps: (message) => matches(message) !== regexFilter.exclude });
  }
  return chain.length ? { keeps: (message) => chain.every((processor) => processor.keeps(message)) } : undefined;
}
