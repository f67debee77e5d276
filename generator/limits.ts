/** Past these a request is refused at once. */
export const LIMITS = {
  stencilWidth: 65,
  r: 128,
  digits: 2000,
  fileBytes: 10_000_000,
} as const;

/** The version of the config, closure and problem formats that this release writes, and the newest that it reads. */
export const FORMAT_VERSION = 1;
