// A small application that logs as real ones do: `node shop.ts checkout|stock`. Its traces are its own failures.
const ORDERS = 200;

function log(level: string, text: string, error?: unknown): void {
  const line = `${new Date().toISOString()} ${level} ${text}`;
  if (error === undefined) console.log(line);
  else console.error(`${line}\n%s`, error);
}

function readCart(order: number): { items: number } {
  try {
    return JSON.parse(order % 67 === 0 ? '{"items": 3,' : `{"items": ${(order % 5) + 1}}`) as { items: number };
  } catch (cause) {
    throw new Error(`the cart of order ${order} cannot be read`, { cause });
  }
}

function reserve(order: number): string {
  return `reserved shelf ${'A'.repeat(order % 90 === 0 ? -1 : 1)}${order % 12} for order ${order}`;
}

Error.stackTraceLimit = 3;
const service = process.argv[2];
for (let order = 1; order <= ORDERS; order++) {
  try {
    log('INFO', service === 'stock' ? reserve(order) : `order ${order} paid, items: ${readCart(order).items}`);
  } catch (error) {
    log('ERROR', `order ${order} failed`, error);
  }
}
