// The part of admission.k8s.io/v1 that the webhook uses.

export interface ReviewRequest {
  uid: string;
  namespace: string;
  operation?: string;
  dryRun?: boolean;
  object: object;
  oldObject?: object | null;
}

export interface Decision {
  allowed: boolean;
  warnings?: string[];
  status?: { code: number; reason: string; message: string };
  patchType?: 'JSONPatch';
  patch?: string;
}

export type Reviewer = (request: ReviewRequest) => Promise<Decision>;

/** The caller's mistake, answered with this HTTP status. */
export class BadRequest extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export function parseReview(body: string): ReviewRequest {
  let review: { kind?: unknown; request?: Partial<Record<keyof ReviewRequest, unknown>> } | null;
  try {
    review = JSON.parse(body) as typeof review;
  } catch {
    throw new BadRequest(400, 'the body is not JSON');
  }
  const { uid, namespace, object } = review?.request ?? {};
  const isWhole = typeof uid === 'string' && typeof namespace === 'string' && typeof object === 'object' && object;
  if (review?.kind === 'AdmissionReview' && isWhole) return review.request as ReviewRequest;
  throw new BadRequest(400, 'send an AdmissionReview whose request has a uid, a namespace and an object');
}
