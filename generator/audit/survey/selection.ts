// Decides which operators of a source file are judged: those that the user names, or else all that are found. It also
// lists the arrays that look like tables and cannot be judged.

import { within } from "../../errors.js";
import type { SourceFile } from "../../input/sheet.js";
import { chosenArray, isFirstRow, severalTablesRefusal, tablesOfShape } from "../../input/stored/choose.js";
import { arraysIn, arraysNamed, holdsNumbers, type RunArray } from "../../input/stored/names.js";
import { fallsThrough } from "../../input/stored/switches.js";
import { transposedView } from "../../input/stored/view.js";
import {
  candidateOf,
  independentCandidates,
  isBorneOutByLists,
  type StatedStorage,
  type TableCandidate,
  type ViewedArray,
  viewedArray,
} from "./candidates.js";
import type { GivenParts } from "./judge.js";
import { type OperatorRows, possibleNorm } from "./norms.js";
import { orderedPair, pairedOperators, partnerAmong } from "./partners.js";
import { rowExtentOf } from "./recognise.js";
import { gatheredScalars } from "./scalars.js";
import { holdsMostly, oppositeCells, sumsToZero } from "./screen.js";
import { isNamedAs } from "./spelling.js";
import { FEWEST_TYPED_NUMBERS, strangersAmong } from "./strangers.js";

/** What the user says of a source file. */
export interface SourceRequest extends GivenParts {
  /** The names of arrays in it. */
  readonly table?: string;
  readonly partnerName?: string;
  readonly normName?: string;
}

export interface Selection {
  /** All arrays of at most two dimensions. */
  readonly arrays: readonly ViewedArray[];
  /** All operators of the file, and those of them that are to be judged. */
  readonly operators: readonly OperatorRows[];
  readonly chosen: readonly OperatorRows[];
  /** Arrays that seem to be tables, but are in doubt or like no operator. */
  readonly strangers: readonly RunArray[];
  /** Whether the user means the chosen ones to be SBP operators, by naming them or by giving no other table. */
  readonly areMeant: boolean;
}

const storageOf = ({ transposed, spacing }: SourceRequest): StatedStorage => ({
  transposed,
  keepsSpacing: spacing !== undefined,
});

/** An array that looks like no operator, taken as it stands for a derivative. The audit will say what is wrong. */
function plainCandidate(viewed: ViewedArray, { transposed }: SourceRequest): TableCandidate {
  const view = transposed ? transposedView(viewed.view) : viewed.view;
  const nature = { ...rowExtentOf(view), sort: "first", isWeighted: false, goodRows: 0, badRows: view.length } as const;
  return { ...viewed, view, nature, layout: [] };
}

/** An array of three indices has no view. Its own audit finds out whether it is a D₂(b). */
function variableCandidate(found: RunArray): TableCandidate {
  const extent = { isWhole: false, hasInterior: false, depth: 0 };
  const nature = { ...extent, sort: "variable", isWeighted: false, goodRows: 0, badRows: 0 } as const;
  return { ...found, view: [], nature, layout: [], remarks: [] };
}

/** Whether anything at all suggests that the only table of a file is meant to be a derivative. */
function mayBeDerivative({ array, view }: ViewedArray, request: SourceRequest): boolean {
  const isDescribed = Object.values(request).some((value) => value !== undefined);
  const isNamed = (["derivative", "closure", "weighted"] as const).some((hint) => isNamedAs(hint, array.name));
  const hasSigns = holdsMostly(oppositeCells(view, view.length), ([a, b]) => a.x * b.x < 0);
  return isDescribed || isNamed || hasSigns || isFirstRow(array) || view.some(sumsToZero);
}

/** The arrays of a file, sorted. */
interface Inventory {
  readonly arrays: readonly ViewedArray[];
  /** All that look like operators, and those of them that are no copy or part of another. */
  readonly candidates: readonly TableCandidate[];
  readonly independent: readonly TableCandidate[];
  readonly operators: readonly OperatorRows[];
}

function inventoryOf({ reading }: SourceFile, storage: StatedStorage): Inventory {
  const finished = arraysIn(reading).filter(({ array }) => array.before === undefined);
  const cubes = finished.filter(
    ({ array }) =>
      array.shape.length === 3 && array.numbersTyped >= FEWEST_TYPED_NUMBERS && !array.doubt && holdsNumbers(array),
  );
  const isSlice = ({ array, run }: RunArray): boolean =>
    cubes.some((cube) => cube.run === run && array.name.startsWith(`${cube.array.name}[`));
  const flat = finished.filter((found) => found.array.shape.length <= 2 && !isSlice(found));
  const arrays = [...flat, ...gatheredScalars(reading)].map((found) => viewedArray(found, storage.keepsSpacing));
  const matrices = arrays
    .filter((viewed) => !possibleNorm(viewed)?.isBanded)
    .flatMap((viewed) => candidateOf(viewed, storage) ?? [])
    .filter((candidate) => isBorneOutByLists(candidate, arrays));
  const byRun = reading.runs.map((run) =>
    independentCandidates(
      reading,
      matrices.filter((matrix) => matrix.run === run),
    ),
  );
  const variable = cubes.map(variableCandidate);
  const operators = [...byRun, variable].flatMap(pairedOperators).sort((a, b) => a.main.array.line - b.main.array.line);
  return { arrays, candidates: [...matrices, ...variable], independent: byRun.flat(), operators };
}

/** An array that is to be judged, whatever it looks like. */
function forcedCandidate(found: RunArray, { candidates }: Inventory, request: SourceRequest): TableCandidate {
  const known = candidates.find(({ array }) => array === found.array);
  if (known) return known;
  if (found.array.shape.length === 3) return variableCandidate(found);
  const storage = storageOf(request);
  const viewed = viewedArray(found, storage.keepsSpacing);
  return candidateOf(viewed, storage) ?? plainCandidate(viewed, request);
}

type Choice = Pick<Selection, "chosen" | "strangers" | "areMeant">;

/** The operators that --table names. A table of a pair is judged with the other. */
function namedChoice(
  { reading }: SourceFile,
  named: readonly RunArray[],
  inventory: Inventory,
  request: SourceRequest,
  partner?: TableCandidate,
): Choice {
  const isReadable = ({ array }: RunArray): boolean =>
    array.doubt ? inventory.candidates.some((known) => known.array === array) : array.shape.length <= 3;
  const isAlone = request.partnerSheet !== undefined || request.stencil !== undefined;
  const chosen = named.filter(isReadable).map((found) => {
    const main = forcedCandidate(found, inventory, request);
    const others = isAlone ? [] : inventory.independent.filter(({ run }) => run === main.run);
    const other = partner ?? partnerAmong(main, others);
    return other ? orderedPair(main, other) : { main };
  });
  const strangers = named.filter(
    (found) => !isReadable(found) && (chosen.length === 0 || !fallsThrough(reading, found.run)),
  );
  return { chosen, strangers, areMeant: true };
}

/** All operators. If there is none, it is the only matrix, provided that something suggests a derivative. */
function wholeChoice(
  source: SourceFile,
  inventory: Inventory,
  request: SourceRequest,
  partner?: TableCandidate,
): Choice {
  const { reading } = source;
  const { arrays, candidates, independent, operators } = inventory;
  const strangers = strangersAmong(source, arrays, candidates);
  const isOther = ({ array }: RunArray): boolean => array !== partner?.array;
  const chosen = partner ? independent.filter(isOther).map((main) => orderedPair(main, partner)) : operators;
  const describesOne = partner ?? request.partnerSheet ?? request.stencil;
  if (describesOne && chosen.length > 1)
    throw severalTablesRefusal(
      chosen.map(({ main }) => main),
      reading,
    );
  if (chosen.length > 0) return { chosen, strangers, areMeant: chosen.length + strangers.length === 1 };

  const [only, ...others] = tablesOfShape(reading).filter(isOther);
  if (!only || others.length > 0) return { chosen, strangers, areMeant: false };
  if (only.array.doubt || !mayBeDerivative(viewedArray(only, true), request))
    return { chosen, strangers: [only], areMeant: false };
  const main = forcedCandidate(only, inventory, request);
  return { chosen: [partner ? orderedPair(main, partner) : { main }], strangers: [], areMeant: true };
}

export function selectOperators(source: SourceFile, request: SourceRequest): Selection {
  const { reading, dialect } = source;
  const { table, partnerName } = request;
  const inventory = inventoryOf(source, storageOf(request));
  const namedPartner = (): RunArray => chosenArray(reading, dialect, { table: partnerName });
  const partner =
    partnerName === undefined ? undefined : forcedCandidate(within("partner", namedPartner), inventory, request);
  const choice =
    table === undefined
      ? wholeChoice(source, inventory, request, partner)
      : namedChoice(source, arraysNamed(reading, table, dialect), inventory, request, partner);
  return { arrays: inventory.arrays, operators: inventory.operators, ...choice };
}
