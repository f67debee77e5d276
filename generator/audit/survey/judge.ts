// Judges one operator of a source file, with the norm and the stencil that were found beside it. The numbers only
// suggest that an array is meant to be an SBP operator. So a failed audit counts as a fault only if something bears that
// out: a located misprint, a named slip, or many rows that are right. Otherwise the array is declined, with the reason.

import { InputError } from "../../errors.js";
import type { Sheet } from "../../input/coordinates.js";
import { transposedView, type View } from "../../input/stored/view.js";
import { ALL_ADDITIONS, ALL_STANDALONES } from "../../kinds/index.js";
import type { BareOptions } from "../bare/sheets.js";
import { insideAndAtBoundary } from "../text.js";
import type { ViewedArray } from "./candidates.js";
import type { AuditedViews, ExactAudit } from "./exact.js";
import { judgeInterpolation } from "./interpolation.js";
import { type FoundNorm, isNearlySymmetric, type OperatorRows } from "./norms.js";
import { judgeDamping, judgeSymmetric, misjoinedStencil, misprintInRows } from "./other-sorts.js";
import { isJudged, isLocated, type Judged, type Outcome } from "./outcome.js";
import { isBiasedBlock } from "./partners.js";
import { admitsNoNorm, type OperatorSort } from "./recognise.js";
import { isAbout, roughMoment } from "./screen.js";
import { isNamedAs } from "./spelling.js";
import { type StoredStencil, stencilsFor, withStencilRows } from "./stencils.js";

/** What the user gives besides the source file. */
export interface GivenParts extends BareOptions {
  readonly partnerSheet?: Sheet;
  readonly normSheet?: Sheet;
}

export interface OperatorSetting {
  readonly auditExactly: ExactAudit;
  readonly given: GivenParts;
  readonly norm?: FoundNorm;
  /** The arrays that the operator's code can see. */
  readonly arrays: readonly ViewedArray[];
  /** Whether the user means it to be an SBP operator, as by naming it. */
  readonly isMeant: boolean;
  /** Whether its run falls past all cases of a switch, and so may have left it half built. */
  readonly mayBeUnfinished: boolean;
}

export const SORT_NOUNS: Readonly<Record<OperatorSort, string>> = {
  first: "first derivative",
  second: "second derivative",
  dissipation: "dissipation or fourth derivative",
  symmetric: "symmetric matrix",
  higher: "third derivative",
  staggered: "staggered derivative",
  variable: "second derivative with a variable coefficient",
  interpolation: "interpolation",
  periodic: "periodic operator",
  band: "band matrix",
};

const HIGHER_ORDER = { reason: "its rows give a derivative of higher order, in no SBP form that sbpgen knows" };

const ASYMMETRIC = { reason: "its rows are second derivatives, but sbpgen knows only those whose M is symmetric" };
const ASYMMETRIC_PART = {
  reason: "its stencil is that of a second derivative or of its M, but sbpgen knows only an M that is symmetric",
};
const WITHOUT_NORM = { reason: "its rows are difference formulas, but no norm fits them" };
const IN_BANDED_NORM = { reason: "its norm is banded, and only first derivatives are judged in such a norm" };
const DENSE = { reason: "it is a full matrix, like that of a spectral element, and not a stencil with boundary rows" };

/** So many stencils that do not fit the rows are tried, in case a misprint hides the fit. */
const MOST_TRIALS = 3;

/** What a verdict is on, as in "upwind pair of order 3 inside and 1 at the boundary". */
export function operatorText({ table, verdict }: Pick<AuditedViews, "table" | "verdict">): string {
  const other = [...ALL_ADDITIONS, ...ALL_STANDALONES].find(([key]) => key === verdict.operatorKind)?.[1].noun;
  const derivative = table.plus === "same" ? "first derivative" : "upwind first derivative";
  const noun = other ?? (table.weighted ? `Q of ${table.plus === "same" ? "a" : "an"} ${derivative}` : derivative);
  if (!verdict.ok || verdict.unchecked) return noun;
  return `${noun}, order ${insideAndAtBoundary(verdict.interiorOrder, verdict.boundaryOrder)}`;
}

function auditWith(rows: OperatorRows, setting: OperatorSetting, stencil?: StoredStencil): Judged | InputError {
  const { main, partner } = rows;
  const { partnerSheet, normSheet, ...stated } = setting.given;
  const norm = setting.norm?.norm;
  // The audit itself undoes a transposition that the user states.
  const asStored = (view: View): View => (stated.transposed ? transposedView(view) : view);
  const audited = setting.auditExactly({
    main: asStored(stencil ? withStencilRows(main.view, stencil) : main.view),
    partner: partnerSheet ?? (partner && asStored(partner.view)),
    norm: normSheet ?? (norm?.list ? [norm.list] : norm?.view),
    options: { ...stated, weighted: stated.weighted || main.nature.isWeighted },
    continues: partner !== undefined && isBiasedBlock(main) && !main.nature.isWeighted,
  });
  if (audited instanceof InputError) return audited;
  const { table, verdict, suspects } = audited;
  const { ok, exact, faults, warnings } = verdict;
  const companions = [norm?.array, stencil?.cells[0].array].filter((array) => array !== undefined);
  return { operator: operatorText(audited), ok, exact, faults, warnings, suspects, companions, table, verdict };
}

/** Tries the likely stencils in turn, until the table is sound or its misprint is found. */
function bestAudit(rows: OperatorRows, setting: OperatorSetting): Judged | InputError {
  const needsNone = setting.given.partnerSheet || rows.partner || (setting.given.stencil && !rows.main.stencil);
  const stencils = needsNone ? [] : stencilsFor(rows.main, setting.arrays);
  const fitting = stencils.filter(({ fits }) => fits).slice(0, MOST_TRIALS);
  const others = stencils.filter(({ fits }) => !fits).slice(0, MOST_TRIALS);
  const results: (Judged | InputError)[] = [];
  for (const stencil of [...fitting, ...(rows.main.stencil ? [] : [undefined]), ...others]) {
    const result = auditWith(rows, setting, stencil);
    // A stencil that does not fit is believed only if the misprint is in the rows that should have shown it.
    const isTrusted = stencil === undefined || stencil.fits;
    if (isTrusted) results.push(result);
    if (result instanceof InputError) continue;
    const isInRows = result.suspects.every(({ cell }) => cell?.array === rows.main.array);
    if (result.ok || (isLocated(result) && (isTrusted || isInRows))) return result;
  }
  return results.find((result) => !(result instanceof InputError)) ?? results[0];
}

/** Whether a failed audit shows a fault, and not an array that was never meant to be an SBP operator. */
function showsFault(judged: Judged, { main }: OperatorRows, { norm, mayBeUnfinished }: OperatorSetting): boolean {
  const { sort, goodRows, badRows, isWhole } = main.nature;
  const { table, verdict, faults, suspects } = judged;
  if (isLocated(judged)) return true;
  if (mayBeUnfinished || sort === "dissipation") return false;
  const isNamedSlip = suspects.length > 0 || table?.slips?.length || faults[0] === table?.likelyCause;
  const hasManyGoodRows = goodRows >= 2 * badRows && goodRows > 1;
  const isNamedMatrix = isWhole && norm !== undefined && isNamedAs("derivative", main.array.name);
  if (isNamedSlip || badRows > 0) return hasManyGoodRows || isNamedMatrix || (norm?.isBorneOut ?? false);
  // All rows are difference formulas. A second derivative may still have an M that is rightly not symmetric.
  const failsInequality = Boolean(verdict?.identity && verdict.positive);
  return sort === "first" ? isNamedMatrix || (norm?.isBorneOut ?? false) || failsInequality : failsInequality;
}

/** The audit with the norm that was found. One that only its name suggests is given up if the rows do without it. */
function auditedOperator(rows: OperatorRows, setting: OperatorSetting): Judged | InputError {
  const result = bestAudit(rows, setting);
  const { norm } = setting;
  // Any Q is of order 1 in some diagonal norm, so doing without a banded one would show nothing.
  if (norm?.norm.isBanded) return result;
  if (!norm || norm.isBorneOut || (!(result instanceof InputError) && (result.ok || result.suspects.length > 0)))
    return result;
  const alone = bestAudit(rows, { ...setting, norm: undefined });
  if (alone instanceof InputError || !(alone.ok || isLocated(alone))) return result;
  const { name, line } = norm.norm.array;
  const warning = `${name} in line ${line} is not the norm of these rows, and is not used`;
  return { ...alone, warnings: [...alone.warnings, warning] };
}

/** Why rows that seem to be of an even derivative above the second get no verdict. */
function evenRefusal({ main: { view, nature } }: OperatorRows): Outcome {
  const { depth, hasInterior } = nature;
  return hasInterior && !isAbout(roughMoment(view[depth], depth, 2), 0) ? ASYMMETRIC_PART : HIGHER_ORDER;
}

function judgeDerivative(rows: OperatorRows, setting: OperatorSetting): Outcome {
  const { main } = rows;
  const noun = SORT_NOUNS[main.nature.sort];
  const { sort, badRows } = main.nature;
  const isScreened = sort === "dissipation" || (sort === "second" && !setting.isMeant);
  const hasConstantCoefficient = main.nature.hasInterior || !main.nature.isWhole;
  if (isScreened && hasConstantCoefficient && setting.norm && !isNearlySymmetric(setting.norm.norm, main))
    return misprintInRows(main, noun) ?? (sort === "second" ? ASYMMETRIC : evenRefusal(rows));
  if (
    !setting.isMeant &&
    !setting.norm?.isBorneOut &&
    !rows.partner &&
    !main.nature.isWhole &&
    badRows === 0 &&
    admitsNoNorm(main.view, main.nature)
  )
    return WITHOUT_NORM;
  const result = auditedOperator(rows, setting);
  const isRefused = result instanceof InputError;
  if (!isRefused && (result.ok || isLocated(result))) return result;
  const damping =
    sort === "dissipation" ? judgeDamping(main, setting.norm, stencilsFor(main, setting.arrays)[0]) : undefined;
  if (damping) return damping;
  const misprint = isRefused || result.suspects.length === 0 ? misprintInRows(main, noun) : undefined;
  if (misprint && (isRefused || !setting.isMeant)) return misprint;
  if (sort === "dissipation" && badRows === 0) return evenRefusal(rows);
  if (main.nature.isWhole && badRows === 0 && main.view.every((row) => row[0].x !== 0 || row === main.view[0]))
    return DENSE;
  if (isRefused) return { reason: result.message };
  if (setting.isMeant || showsFault(result, rows, setting)) return result;
  return { reason: `it looks like a ${noun}, but not of an SBP form that sbpgen knows: ${result.faults.at(-1)}` };
}

function judgeBySort(rows: OperatorRows, setting: OperatorSetting): Outcome {
  const { main, partner } = rows;
  if (main.lacksSign)
    return { reason: "it is the right end of a first derivative without the change of sign, which the code must make" };
  if (main.miscopies)
    return {
      reason: `it is made by flipping or negating ${main.miscopies.name}, and is not its right end as it stands; check the code that applies it`,
    };
  if (setting.norm?.norm.isBanded && main.nature.sort !== "first") return IN_BANDED_NORM;
  switch (main.nature.sort) {
    case "periodic":
      return { reason: "it is periodic, and so has no boundary rows" };
    case "band":
      if (setting.isMeant) return judgeDerivative(rows, setting);
      return { reason: "it has the stencil in every row, and no boundary rows" };
    case "symmetric":
      return judgeSymmetric(main);
    case "higher":
      return misprintInRows(main, SORT_NOUNS.higher) ?? HIGHER_ORDER;
    case "interpolation":
      return judgeInterpolation(rows, setting.arrays);
    case "staggered":
      if (partner || setting.given.partnerSheet) return judgeDerivative(rows, setting);
      return { reason: "it is one of a staggered pair; name the other with --partner" };
    default:
      return judgeDerivative(rows, setting);
  }
}

export function judgeOperator(rows: OperatorRows, setting: OperatorSetting): Outcome {
  const outcome = judgeBySort(rows, setting);
  // The few laws of a symmetric matrix alone would blame its diagonal for a stencil of the wrong sign.
  if (isJudged(outcome) && (outcome.ok || rows.main.nature.sort !== "symmetric")) return outcome;
  return misjoinedStencil(rows.main, "difference operator") ?? outcome;
}
