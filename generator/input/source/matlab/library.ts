// The list of the built-in functions that are read and that change nothing, and the calling of one.

import { quoted } from "../../../errors.js";
import { rankedLike, unknownOfFailure } from "../machine/memory.js";
import { type Machine, spendWork } from "../machine/state.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { MATLAB_ARITHMETIC } from "./arithmetic.js";
import { MATLAB_MAKERS } from "./making.js";
import { SBPLIB_ROUTINES } from "./sbplib.js";
import { MATLAB_SHAPERS } from "./shaping.js";
import { letHandlesEscape } from "./sharing.js";
import { MATLAB_TABULATORS } from "./tabulating.js";
import { MATLAB_TEXT_FUNCTIONS } from "./texts.js";
import { type MatlabBuiltIn, unwrapped } from "./values.js";

export const MATLAB_LIBRARY: ReadonlyMap<string, MatlabBuiltIn> = new Map(
  [MATLAB_MAKERS, MATLAB_SHAPERS, MATLAB_ARITHMETIC, MATLAB_TABULATORS, MATLAB_TEXT_FUNCTIONS, SBPLIB_ROUTINES]
    .flatMap((table) => Object.entries(table))
    .flatMap(([names, builtIn]) => names.split(" ").map((name) => [name, builtIn] as const)),
);

/** These print, draw or save. None sets a variable, and none is a script. */
export const MATLAB_HARMLESS: ReadonlySet<string> = new Set(
  `disp display fprintf printf puts fputs fdisp fflush warning format more clc close figure clf cla hold grid axis box
  plot plot3 semilogx semilogy loglog surf mesh contour contourf pcolor imagesc spy subplot title xlabel ylabel zlabel xlim
  ylim legend colorbar colormap shading view drawnow shg pause tic toc save dlmwrite csvwrite writematrix print saveas fclose
  who whos rng narginchk nargoutchk validateattributes addpath pkg beep home diary gca gcf getframe rehash`.split(
    /\s+/,
  ),
);

/** The work of throwing and catching a failure, in the units of `spendWork`. */
const FAILURE_WORK = 50;
/** These do not look at the entries of their argument. */
const SHAPE_QUERIES = ["size", "numel", "length", "isempty"];

/** Does something that changes nothing. If it is not understood, its result is unknown, and may hold the operands. */
export function orUnknownInMatlab(
  machine: Machine,
  operands: readonly SourceValue[],
  work: () => SourceValue[],
): SourceValue[] {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    spendWork(machine, FAILURE_WORK);
    letHandlesEscape(machine, operands);
    return [rankedLike(unknownOfFailure(machine, error), operands)];
  }
}

export function callMatlabLibrary(
  machine: Machine,
  name: string,
  [fewest, most, result]: MatlabBuiltIn,
  inputs: readonly SourceValue[],
  outputs: number,
): SourceValue[] {
  return orUnknownInMatlab(machine, inputs, () => {
    const unknown = inputs.find((input) => input.is === "unknown");
    if (unknown) throw new NotUnderstood(unknown.reason, unknown);
    for (const input of inputs)
      spendWork(machine, input.is === "array" && !SHAPE_QUERIES.includes(name) ? input.store.cells.length : 1);
    if (inputs.length < fewest || inputs.length > most)
      throw new NotUnderstood(`${quoted(name)} is not read with ${inputs.length} arguments`);
    const results = [result(machine, inputs, outputs)].flat().slice(0, Math.max(1, outputs)).map(unwrapped);
    if (results.length < outputs) throw new NotUnderstood(`${quoted(name)} is not read with ${outputs} outputs`);
    return results;
  });
}
