/** Tells whether a user's pattern occurs in a text. */
export type Matcher = (text: string) => boolean;

/** Compiles with a linear-time engine, so that no pattern can stall the agent. It is loaded only when needed. */
export async function compilePattern(pattern: string): Promise<Matcher> {
  const { RE2JS } = await import('re2js');
  const compiled = RE2JS.compile(pattern);
  return (text) => compiled.test(text);
}
