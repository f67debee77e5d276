// Prints verified operators as one file for MATLAB and Octave. It is a function of the number of points m and the spacing
// h, which returns a struct `op` of sparse matrices. text/matlab.ts writes the lines of each field, and divides its
// operator by h to that operator's power. The functions that those lines call follow at the end of the file.

import bandedSource from "../../templates/kernel/banded.m?raw";
import summedSource from "../../templates/kernel/summed.m?raw";
import { InputError, quoted } from "../errors.js";
import { additionsIn, minPoints, namedOperator, type OperatorName } from "../kinds/closure.js";
import { isStandalone, kindOfStandalone } from "../kinds/standalone.js";
import { UNIFORM } from "../operator/grid.js";
import { isSingle } from "../operator/pair.js";
import { type Sloped, upToSlope } from "../operator/slope.js";
import { type MatlabField, operatorField, pointsField, UNIT_VECTORS } from "../text/matlab.js";
import type { VerifiedClosure, VerifiedStandalone } from "../verify/verified.js";

/** MATLAB allows 63 characters. */
const FUNCTION_NAME = /^[A-Za-z]\w{0,62}$/;

/** The width of the names in the list of fields. */
const NAME_WIDTH = 11;

/** The field op.`name`, which holds the closure's operator `operatorName`. `about` describes it in the help text. */
function pairField(closure: VerifiedClosure, operatorName: OperatorName, name: string, about: string): MatlabField {
  const { operator, power } = namedOperator(closure, operatorName);
  return operatorField(name, about, operator, power);
}

function derivativeFields(closure: VerifiedClosure): MatlabField[] {
  if (isSingle(closure)) return [pairField(closure, "central", "D", "the first derivative")];
  return [
    pairField(closure, "minus", "Dm", "the first derivative for waves that move right"),
    pairField(closure, "plus", "Dp", "the first derivative for waves that move left"),
    { name: "D", about: "the mean of the two", lines: ["op.D = (op.Dm + op.Dp) / 2;"] },
  ];
}

function closureFields(closure: VerifiedClosure): MatlabField[] {
  return [
    pointsField("x", "the points, from 0", closure.grid ?? UNIFORM),
    pairField(closure, "norm", "H", "the norm"),
    UNIT_VECTORS,
    ...derivativeFields(closure),
    ...additionsIn(closure).flatMap(({ kind, data }) => kind.matlab(data)),
  ];
}

/** Refuses a bad m or h, and makes both doubles, since arithmetic with MATLAB's integer types rounds. */
const argumentChecks = (fewestPoints: number): string[] => [
  `if ~(isscalar(m) && m == fix(m) && m >= ${fewestPoints})`,
  `  error('sbp:points', 'm must be a whole number of at least ${fewestPoints} points');`,
  "end",
  "if ~(isscalar(h) && isreal(h) && isfinite(h) && h > 0)",
  "  error('sbp:spacing', 'h must be positive and finite');",
  "end",
  "m = double(m);",
  "h = double(h);",
];

/** The text of the whole file, whose main function is called `name`. */
export function closureMatlab(closure: VerifiedClosure | VerifiedStandalone, name: string): string {
  if (!FUNCTION_NAME.test(name)) throw new InputError(`name: ${quoted(name)} cannot name a MATLAB function`);
  const fields = isStandalone(closure) ? kindOfStandalone(closure).matlab(closure) : closureFields(closure);
  const fewestPoints = isStandalone(closure) ? kindOfStandalone(closure).minPoints(closure) : minPoints(closure);
  const lines = [
    `function op = ${name}(m, h)`,
    `% Summation-by-parts operators of order ${closure.interiorOrder} inside and ${closure.boundaryOrder} at the boundary${upToSlope(closure as Sloped)}, as sparse matrices on m points.`,
    "% h is the spacing in the interior. The fields of op are:",
    ...fields.map((field) => `%   ${field.name.padEnd(NAME_WIDTH)} ${field.about}`),
    ...argumentChecks(fewestPoints),
    ...fields.flatMap((field) => ["", ...field.lines]),
    "end",
  ];
  const functions = [`${lines.join("\n")}\n`, bandedSource];
  // Only a bilinear operator is summed from blocks.
  if (lines.some((line) => line.includes("sbp_summed("))) functions.push(summedSource);
  return functions.join("\n");
}
