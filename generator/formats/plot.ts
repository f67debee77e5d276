// The panels of `derive --plot`. A closure has those of kinds/design-plot.ts, and a kind that stands alone makes its own.

import type { Derivation } from "../derive/derive.js";
import { designPanels } from "../kinds/design-plot.js";
import { isStandalone, kindOfStandalone } from "../kinds/standalone.js";
import { designOf } from "../operator/measure/design.js";
import type { Panel } from "../text/plot.js";
import type { VerifiedStandalone } from "../verify/verified.js";

/** The panels that `derive --plot` draws, for text/plot.ts. */
export async function derivationPanels(derivation: Derivation | VerifiedStandalone): Promise<Panel[]> {
  if (isStandalone(derivation)) return kindOfStandalone(derivation).panels(derivation);
  return designPanels(designOf(derivation), derivation.waveErrors, derivation.stiffness);
}
