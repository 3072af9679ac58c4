/** Flume's time escapes, each with the milliseconds for which its text stays the same. */
export const TIME_ESCAPES = {
  t: 1,
  ...each('csS', 1000),
  ...each('Mz', 60_000),
  ...each('HIklp', 3_600_000),
  ...each('aAbBdDejmnyY', 86_400_000),
} as Readonly<Record<string, number>>;

function each(letters: string, lasts: number): Record<string, number> {
  return Object.fromEntries(letters.split('').map((letter) => [letter, lasts]));
}

export type TemplatePart = { text: string } | { field: string } | { time: string };

/** Splits a template into its text, `%{field}` and time parts. Throws a `SyntaxError` that says how to mend it. */
export function parseTemplate(template: string): TemplatePart[] {
  return [...template.matchAll(/%\{[^{}%]*\}|%.?|[^%]+/gsu)].map(([token]) => {
    if (!token.startsWith('%')) return { text: token };
    if (token === '%%') return { text: '%' };
    if (token.slice(1) in TIME_ESCAPES) return { time: token.slice(1) };
    if (/^%\{\S+\}$/.test(token)) return { field: token.slice(2, -1) };
    if (token.startsWith('%{')) throw new SyntaxError('write a field as %{name}, such as %{service}');
    const known = Object.keys(TIME_ESCAPES).map((letter) => `%${letter}`);
    throw new SyntaxError(`"${token}" is no escape; use %{field}, %% for a percent sign, or one of ${known.join(' ')}`);
  });
}
