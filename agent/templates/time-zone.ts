/** Zones change their offset only on a quarter of an hour of UTC. */
const QUARTER_MS = 900_000;
const MOST_QUARTERS = 1024;

/** Gives a function from a time to how many milliseconds the zone's clocks are then ahead of UTC. */
export function zoneOffsets(timeZone = 'UTC'): (time: number) => number {
  // The first use of Intl maps megabytes of tables, which a sidecar in UTC need not pay for.
  if (timeZone === 'UTC') return () => 0;
  const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  const offsets = new Map<number, number>();
  return (time) => {
    const quarter = Math.floor(time / QUARTER_MS);
    let offset = offsets.get(quarter);
    if (offset === undefined) {
      const [, sign, hours = 0, minutes = 0] = /GMT([-+])(\d+):(\d+)/.exec(format.format(quarter * QUARTER_MS)) ?? [];
      offset = (sign === '-' ? -60_000 : 60_000) * (Number(hours) * 60 + Number(minutes));
      if (offsets.size >= MOST_QUARTERS) offsets.clear();
      offsets.set(quarter, offset);
    }
    return offset;
  };
}
