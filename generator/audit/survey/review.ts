// Weighs the outcomes of one source file against each other, and against what its code says. An array that is computed
// from a sound table may be a work array, a list beside a table may have a misprint of its own, and a table in an
// unusual layout may be used in the wrong one.

import type { SourceFile } from "../../input/sheet.js";
import type { FoundArray } from "../../input/source/found.js";
import { isDoubt } from "../../input/source/found.js";
import { holdsNumbers } from "../../input/stored/names.js";
import { doubtAbout, singlePrecisionFault } from "../../input/stored/remarks.js";
import { ancestorsOf, seesRun, type ViewedArray } from "./candidates.js";
import { isQuadratureFor, lowOrderWarnings, omissionsOf, spacingFault, strayListWarning } from "./cautions.js";
import { impliedGhost, impliedLists, isImplied, misprintsInCopy } from "./copies.js";
import type { OperatorRows } from "./norms.js";
import { isLocated, usesGhostPoint, withFault } from "./outcome.js";
import type { Selection } from "./selection.js";
import { isNamedAs } from "./spelling.js";
import { judgementOf, type OperatorTrial } from "./trials.js";
import { misuseOf } from "./usage.js";

/** An array whose own statements hold fewer numbers is just computed from others. */
const FEWEST_OWN_NUMBERS = 8;
/** The warning of the audit about a matrix without interior rows. */
const EMPTY_ROWS = /^rows? .* empty, so only/;

const tablesOf = ({ main, partner }: OperatorRows): FoundArray[] =>
  partner ? [main.array, partner.array] : [main.array];

/** A table in doubt is never sound. It is faulty only if misprints are located among the entries that are known. */
function withDoubtWeighed({ reading }: SourceFile, trial: OperatorTrial): OperatorTrial {
  if (!tablesOf(trial).some((array) => doubtAbout(array, reading))) return trial;
  const judged = judgementOf(trial);
  const areKnown = judged?.suspects.every(({ cell }) => cell?.array && !isDoubt(cell.array.entries[cell.position]));
  if (!judged || !isLocated(judged) || !areKnown || !trial.main.array.doubt) return { ...trial, outcome: undefined };
  const { line, reason } = trial.main.array.doubt;
  const warning = `only the rows that are known are judged; line ${line}: ${reason}`;
  return { ...trial, outcome: { ...judged, warnings: [...judged.warnings, warning] } };
}

function withOriginWeighed(
  { reading }: SourceFile,
  trial: OperatorTrial,
  trials: readonly OperatorTrial[],
  isMeant: boolean,
): OperatorTrial {
  const judged = judgementOf(trial);
  if (!judged || judged.ok) return trial;
  const ancestors = ancestorsOf(reading, trial.main);
  const earlier = trials.filter((other) => other.main.array.line <= trial.main.array.lastLine && other !== trial);
  const parents = earlier.filter((other) => tablesOf(other).some((array) => ancestors.has(array)));
  if (trial.main.array.numbersTyped >= FEWEST_OWN_NUMBERS) return trial;
  const isChild = (parent: OperatorTrial): boolean =>
    ancestorsOf(reading, parent.main).has(trial.main.array) && parent.main.array.line > trial.main.array.line;
  const faulty = parents.find((parent) => judgementOf(parent)?.ok === false && !isChild(parent));
  if (faulty) return { ...trial, follows: faulty.main.array };
  const sound = parents.filter((parent) => judgementOf(parent)?.ok);
  // D is made of Q or of M, so a mistake in that step is a fault. Anything else may be made of D.
  const isOfParts = sound.every(({ main: { nature } }) => nature.isWeighted || nature.sort === "symmetric");
  const isAssembled = isOfParts && isNamedAs("derivative", trial.main.array.name);
  if (isMeant || sound.length === 0 || isAssembled) return trial;
  const reason = `it is computed from ${sound[0].main.array.name}, which is sound, and is no SBP operator itself`;
  return { ...trial, outcome: { reason } };
}

/** Adds the misprints of the lists beside each table. */
function withCopiesChecked(
  { reading }: SourceFile,
  selection: Selection,
  trials: readonly OperatorTrial[],
): OperatorTrial[] {
  const implied = trials.map((trial) => {
    const judged = judgementOf(trial);
    if (!judged || !(judged.ok || isLocated(judged))) return [];
    return [
      ...impliedLists(judged),
      ...(judged.ok && usesGhostPoint(judged) ? [impliedGhost(trial.main.view[0])] : []),
    ];
  });
  const used = new Set(trials.flatMap((trial) => [...tablesOf(trial), ...(judgementOf(trial)?.companions ?? [])]));
  const isSound = (rows: OperatorRows): boolean =>
    trials.some((trial) => trial.main === rows.main && judgementOf(trial)?.ok);
  const isAccountedFor = (viewed: ViewedArray): boolean =>
    used.has(viewed.array) ||
    trials.some(({ main }, k) => seesRun(reading, main.run, viewed.run) && isImplied(viewed, implied[k]));
  const loose = selection.arrays.filter((viewed) => viewed.list && !isAccountedFor(viewed));

  return trials.map((trial, k) => {
    const judged = judgementOf(trial);
    const { run } = trial.main;
    if (!judged || implied[k].length === 0) return trial;
    const hasOneWidth = trials.every(
      (other) => other.main.run !== run || judgementOf(other)?.verdict?.r === judged.verdict?.r,
    );
    const trustsNames =
      hasOneWidth &&
      selection.operators.every((rows) => rows.main.run !== run || isSound(rows)) &&
      !selection.strangers.some((other) => other.run === run);
    const near = selection.arrays.filter((viewed) => viewed.list && seesRun(reading, run, viewed.run));
    // Another routine may change the norm or the stencil.
    const isChanged = ({ array }: ViewedArray): boolean =>
      array.numbersTyped > 0 &&
      judged.companions.some(
        (other) => other.name === array.name && other.line === array.line && other.lastLine !== array.lastLine,
      );
    const wrong = loose
      .filter((viewed) => near.includes(viewed) || (viewed.run.routine !== run.routine && isChanged(viewed)))
      .flatMap((viewed) => {
        const suspects = misprintsInCopy(viewed, implied[k], trustsNames && viewed.run === run);
        return suspects ? [{ array: viewed.array, suspects }] : [];
      });
    const right = near.filter(
      (viewed) => holdsNumbers(viewed.array) && viewed.array.numbersTyped > 1 && isImplied(viewed, implied[k]),
    );
    const companions = [...new Set([...judged.companions, ...[...right, ...wrong].map(({ array }) => array)])];
    if (wrong.length === 0) {
      // Weights in the order of the right end are a right copy, but no norm for the left end.
      const lacksNorm = judged.warnings.some((warning) => warning.startsWith("no norm was given"));
      const isReversed = ({ array }: ViewedArray): boolean =>
        lacksNorm && !used.has(array) && isNamedAs("norm", array.name) && !isNamedAs("right", array.name);
      const strays = trustsNames ? near.filter((viewed) => loose.includes(viewed) || isReversed(viewed)) : [];
      const warnings = [...judged.warnings, ...strays.flatMap((viewed) => strayListWarning(viewed) ?? [])];
      const stale = lacksNorm ? strays.find((viewed) => isQuadratureFor(trial.main, viewed)) : undefined;
      if (!stale) return { ...trial, outcome: { ...judged, companions, warnings } };
      const fault = `${stale.array.name} in line ${stale.array.line} is not the norm of these rows`;
      return { ...trial, outcome: withFault({ ...judged, companions }, fault) };
    }
    const suspects = [...wrong.flatMap((copy) => copy.suspects), ...judged.suspects];
    const fault = `${wrong[0].array.name} does not agree with the boundary rows`;
    return { ...trial, outcome: { ...withFault(judged, fault), suspects, companions } };
  });
}

/** Adds the faults that the numbers do not show. */
function withCodeWeighed(source: SourceFile, trial: OperatorTrial, hasGivenNorm: boolean): OperatorTrial {
  const judged = judgementOf(trial);
  if (!judged) return trial;
  const hasNorm = hasGivenNorm || judged.companions.some(({ name }) => !isNamedAs("stencil", name));
  const arrays = [...tablesOf(trial), ...judged.companions];
  const faults = [misuseOf(source, trial.main, hasNorm), arrays.map(singlePrecisionFault).find(Boolean)];
  return { ...trial, outcome: faults.filter((fault) => fault !== undefined).reduce(withFault, judged) };
}

/** Adds a wrong power of the grid spacing, or else what a sound verdict leaves out. */
function withCautions({ arrays }: Selection, trial: OperatorTrial): OperatorTrial {
  const judged = judgementOf(trial);
  if (!judged?.ok) return trial;
  const fault = spacingFault(trial.main, judged);
  if (fault) return { ...trial, outcome: withFault(judged, fault) };
  const stored = arrays.find(({ array }) => array === trial.main.array);
  return {
    ...trial,
    outcome: {
      ...judged,
      warnings: [
        ...judged.warnings,
        ...omissionsOf(trial.main, stored, judged),
        ...lowOrderWarnings(trial.main, judged),
      ],
    },
  };
}

/** Rows that are empty for one value of a switch and filled for another are a gap, and no short way to store a table. */
function withGapsWeighed(trial: OperatorTrial, trials: readonly OperatorTrial[]): OperatorTrial {
  const hasGap = (other: OperatorTrial): boolean =>
    judgementOf(other)?.warnings.some((warning) => EMPTY_ROWS.test(warning)) ?? false;
  const { array, run } = trial.main;
  const isFilled = (other: OperatorTrial): boolean =>
    other.main.run.routine === run.routine &&
    other.main.array.name === array.name &&
    other.main.nature.hasInterior &&
    !hasGap(other);
  const isGap = judgementOf(trial)?.ok && hasGap(trial) && trials.some(isFilled);
  return isGap ? { ...trial, outcome: { reason: "its interior rows are zero" } } : trial;
}

/** Whether its verdict says nothing that the line of a table which is made of it does not. */
function isCovered({ reading }: SourceFile, trial: OperatorTrial, trials: readonly OperatorTrial[]): boolean {
  const { sort } = trial.main.nature;
  const judged = judgementOf(trial);
  const isPiece = sort === "symmetric" || sort === "band" || sort === "higher";
  if (!isPiece || judged?.ok === false || !trial.outcome) return false;
  return trials.some(
    (other) =>
      other !== trial &&
      other.main.run === trial.main.run &&
      other.main.array.lastLine > trial.main.array.line &&
      (!judged || judgementOf(other)) &&
      ancestorsOf(reading, other.main).has(trial.main.array),
  );
}

export function reviewedTrials(
  source: SourceFile,
  selection: Selection,
  given: readonly OperatorTrial[],
  hasGivenNorm: boolean,
): OperatorTrial[] {
  const known = given.map((trial) => withDoubtWeighed(source, trial));
  const weighed = known.map((trial) => withOriginWeighed(source, trial, known, selection.areMeant));
  const cautioned = weighed.map((trial) => withCautions(selection, withGapsWeighed(trial, weighed)));
  const checked = withCopiesChecked(source, selection, cautioned).map((trial) =>
    withCodeWeighed(source, trial, hasGivenNorm),
  );
  return checked.filter((trial) => !isCovered(source, trial, checked));
}
