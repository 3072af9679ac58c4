import type { V1ResourceRequirements } from '@kubernetes/client-node';
import type { Resources } from '../../crds/schema/workload.ts';

const SCALES: Record<string, number> = { m: 1e-3, k: 1e3, M: 1e6, G: 1e9, T: 1e12 };

/** A pipeline's resources over the chart's. No request stays above its limit, since that gets the pod refused. */
export function requirements(defaults: Resources, own: Resources = {}): V1ResourceRequirements {
  const requests = asText({ ...defaults.requests, ...own.requests });
  const limits = asText({ ...defaults.limits, ...own.limits });
  for (const [name, request] of Object.entries(requests)) {
    const limit = limits[name];
    if (limit === undefined || amountOf(request) <= amountOf(limit)) continue;
    if (name in (own.limits ?? {})) requests[name] = limit;
    else limits[name] = request;
  }
  return { requests, limits };
}

function asText(amounts: object): Record<string, string> {
  return Object.fromEntries(Object.entries(amounts).map(([name, amount]) => [name, String(amount)]));
}

function amountOf(quantity: string): number {
  const unit = quantity.replace(/^[\d.]+/, '');
  const scale = unit.endsWith('i') ? 1024 ** (['Ki', 'Mi', 'Gi', 'Ti'].indexOf(unit) + 1) : (SCALES[unit] ?? 1);
  return parseFloat(quantity) * scale;
}
