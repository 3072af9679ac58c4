/** Apart from the schema, because a source with no `multiline` key needs them in a sidecar that loads no schema. */
export const MULTILINE_DEFAULTS = { quietTime: '500ms', maxSize: '256Ki', maxLines: 5000 };
