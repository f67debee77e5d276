// What the name of an array hints at. Numbers come first, and a name only decides where they are too few to speak.

import { lastNameOf } from "../../input/stored/names.js";

const HINTS = {
  norm: /^[hpw][a-hj-z]?[\d_]*(_?[ul]|left|right|_?block)?$|norm(?!al)|weight|quadrature|^h\.closure$/i,
  inverse: /inv|^[hp]i$/i,
  stencil: /stencil|inter(ior|nal)|inner|upper|lower|diag$|taps|^int$/i,
  centre: /^cent(er|re|ral)/i,
  closure: /bound|closure|block|edge|rows|^bd|^left$/i,
  functional: /boundary_?deriv|^[sd]\d\.closure$/i,
  derivative: /^(sbp_?)?d(?!iss|iag|amp)[a-z]{0,5}[\d_]*[a-z]?$|diff(?!us)|deriv/i,
  ghost: /^gh|ghost|outside|halo/i,
  weighted: /^q/i,
  right: /right|end|last|_[rm]$|[a-z\d]R$/,
} as const;

/** Whether the name, or its last member, speaks for this meaning. */
export const isNamedAs = (hint: keyof typeof HINTS, name: string): boolean =>
  [name, lastNameOf(name), lastNameOf(name).toLowerCase()].some((text) => HINTS[hint].test(text));
