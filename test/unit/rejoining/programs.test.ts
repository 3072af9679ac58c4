import { UNKNOWN_GAP } from '../../../agent/multiline/judge.ts';
import { rejoin, withoutBlankEdges } from './fold.ts';
import { samples } from './samples.ts';

/** Events that are known to lose their first line to an event of its own. docs/rejoining.md lists these limits. */
const LOSES_FIRST_LINE: Record<string, string> = {
  'recorded/python-script': 'step skipped\n',
  'recorded/python-service': 'will try again\n',
  'recorded/ruby-rails-style': '[7f3a]   \n',
};

function expected(name: string, events: string[]): string[] {
  const ending = LOSES_FIRST_LINE[name];
  return withoutBlankEdges(events).flatMap((event) => {
    const cut = event.indexOf('\n');
    return ending && event.slice(0, cut + 1).endsWith(ending) ? [event.slice(0, cut), event.slice(cut + 1)] : [event];
  });
}

describe.each(samples)('$name', ({ name, events, lines, gaps }) => {
  test('gives its events back as plain text', () => {
    expect(rejoin(lines, () => UNKNOWN_GAP)).toEqual(expected(name, events));
  });

  test('gives its events back when all lines come at once', () => {
    expect(rejoin(lines, () => 0)).toEqual(expected(name, events));
  });

  test('gives its events back when they come a second apart', () => {
    const gapsByEvent = events.flatMap((event) => event.split('\n').map((_, index) => (index === 0 ? 1e6 : 5)));
    expect(rejoin(lines, (index) => gapsByEvent[index])).toEqual(expected(name, events));
  });

  if (gaps) {
    test('gives its events back with the recorded times', () => {
      expect(rejoin(lines, (index) => gaps[index])).toEqual(expected(name, events));
    });
  }
});
