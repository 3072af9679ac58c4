/** An HDFS write mostly waits, so many can overlap. */
const AT_ONCE = 64;

/** Works on several items at once. Throws the first error, but only when no work is still under way. */
export async function sideBySide<T>(
  items: Iterable<T>,
  work: (item: T) => Promise<void>,
  most = AT_ONCE,
): Promise<void> {
  const waiting = [...items];
  const errors: unknown[] = [];
  const lane = async (): Promise<void> => {
    while (waiting.length > 0 && errors.length === 0) {
      await work(waiting.shift() as T).catch((error: unknown) => errors.push(error));
    }
  };
  await Promise.all(Array.from({ length: Math.min(most, waiting.length) }, lane));
  if (errors.length > 0) throw errors[0];
}
