import { createReadStream, fstatSync, openSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { codeOf, ConfigError, reasonOf } from '../agent/runtime/errors.ts';
import type { DecoderOptions } from '../agent/sources/log-decoder.ts';
import type { EnvelopeFormat } from '../crds/schema/source.ts';

interface Flags {
  format: EnvelopeFormat;
  encoding?: string;
  startPattern?: string;
  continuePattern?: string;
  multiline?: 'auto' | 'off';
}

export function register(program: Command): void {
  program
    .command('parse')
    .description('print the events of log files, or of stdin, as JSON lines')
    .argument('[file...]', 'plain or gzip; - is stdin')
    .addOption(
      new Option('--format <format>', 'the envelope').choices(['auto', 'docker', 'cri', 'plain']).default('auto'),
    )
    .option('--encoding <name>', 'the text encoding, such as windows-1252 or gbk')
    .option('--start-pattern <re>', 'an event starts at each line that matches')
    .option('--continue-pattern <re>', 'a line that matches belongs to the event before it')
    .addOption(
      new Option('--multiline <mode>', 'off makes each line an event')
        .choices(['auto', 'off'])
        .conflicts(['startPattern', 'continuePattern']),
    )
    .addHelpText('after', '\nExample:\n  kubectl logs deploy/checkout | millrace parse')
    .action(async (files: string[], flags: Flags) => {
      const options = await decoderOptions(flags);
      for (const file of files.length > 0 ? files : ['-']) {
        try {
          await parseFile(file, options);
        } catch (error) {
          console.error(`millrace: cannot read ${file}: ${reasonOf(error)}`);
          process.exitCode = ['ENOENT', 'EISDIR'].includes(codeOf(error) ?? '') ? 2 : 1;
        }
      }
    });
}

async function decoderOptions(flags: Flags): Promise<Omit<DecoderOptions, 'fields'>> {
  const { format, encoding, startPattern, continuePattern, multiline } = flags;
  const given = [
    ['--encoding', encoding],
    ['--start-pattern', startPattern],
    ['--continue-pattern', continuePattern],
  ].filter(([, value]) => value !== undefined);
  for (const [flag = '', value] of given) {
    const rule =
      flag === '--encoding'
        ? (await import('../crds/schema/source.ts')).encoding
        : (await import('../crds/schema/values.ts')).pattern;
    const fault = rule.safeParse(value).error?.issues[0];
    if (fault) throw new ConfigError(`${flag} ${value ?? ''}: ${fault.message}`);
  }
  const { loadCharset } = await import('../agent/envelopes/charset.ts');
  const { compileRules } = await import('../agent/multiline/rules.ts');
  const rules = await compileRules(multiline === 'off' ? 'off' : { startPattern, continuePattern });
  return { format, rules, charset: await loadCharset(encoding) };
}

async function parseFile(file: string, options: Omit<DecoderOptions, 'fields'>): Promise<void> {
  const { parseInput } = await import('../agent/sources/parse.ts');
  const { encodingAdvice } = await import('../agent/sources/encoding-advice.ts');
  const { Surroundings } = await import('../agent/sources/surroundings.ts');
  const { inodeOf } = await import('../agent/sources/tail/entry.ts');
  const { liveNameOf } = await import('../agent/sources/tail/rotation.ts');

  const isStdin = file === '-';
  const fd = isStdin ? 0 : openSync(file, 'r');
  const stats = fstatSync(fd, { bigint: true });
  const path = isStdin ? undefined : resolve(file);
  const live = liveNameOf(basename(file));
  const log = path && resolve(dirname(path), live?.isSuffixed ? live.name : basename(path, '.gz'));
  const surroundings = new Surroundings({});
  const tally = await parseInput(isStdin ? process.stdin : createReadStream('', { fd, highWaterMark: 256 * 1024 }), {
    ...options,
    fields: { ...surroundings.fields({ name: 'parse' }), service: undefined, path },
    identity: `${surroundings.machine}:${log ?? ''}`,
    inode: isStdin ? '' : inodeOf(stats),
    isLive: !stats.isFile(),
    write: (lines) =>
      new Promise((done) =>
        process.stdout.write(lines, () => {
          done();
        }),
      ),
  });

  const name = isStdin ? 'stdin' : file;
  const advice = encodingAdvice(tally, name, 'name its encoding with --encoding');
  if (advice) console.error(`millrace: warning: ${advice}`);
  if (tally.invalidEnvelopes > 0) {
    console.error(
      `millrace: warning: ${name}: lines with no valid envelope, passed on as they are: ${tally.invalidEnvelopes}`,
    );
  }
}
