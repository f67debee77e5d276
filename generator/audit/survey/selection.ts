// Decides which operators of a source file are judged: those that the user names, or else all that are found. It also
// lists the arrays that look like tables and cannot be judged.

import { within } from "../../errors.js";
import type { SourceFile } from "../../input/sheet.js";
import type { FoundArray } from "../../input/source/found.js";
import { chosenArray, isFirstRow, severalTablesRefusal, tablesOfShape } from "../../input/stored/choose.js";
import { arraysIn, arraysNamed, holdsNumbers, type RunArray } from "../../input/stored/names.js";
import { transposedView, trimmedView, widthOfView } from "../../input/stored/view.js";
import {
  candidateOf,
  independentCandidates,
  isPartOf,
  type StatedStorage,
  type TableCandidate,
  type ViewedArray,
  viewedArray,
} from "./candidates.js";
import type { GivenParts } from "./judge.js";
import { type OperatorRows, possibleNorm } from "./norms.js";
import { orderedPair, pairedOperators, partnerAmong } from "./partners.js";
import { listsDerivatives, rowExtentOf } from "./recognise.js";
import { gatheredScalars } from "./scalars.js";
import { holdsMostly, oppositeCells, sumsToZero } from "./screen.js";
import { isNamedAs } from "./spelling.js";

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

/** An array whose statements hold so many numbers is worth a word, even if it cannot be judged. */
const FEWEST_TYPED = 6;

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

/** Whether it is a matrix of typed fractions. Lists, norms and tables of indices are not. */
function looksLikeTable(viewed: ViewedArray): boolean {
  const view = trimmedView(viewed.view);
  const hasFractions = view.some((row) => row.some(({ x }) => !Number.isInteger(x)));
  return (
    !viewed.list &&
    !listsDerivatives(view) &&
    Math.min(view.length, widthOfView(view)) > 1 &&
    hasFractions &&
    !possibleNorm(viewed)
  );
}

function strangersAmong(
  { reading }: SourceFile,
  arrays: readonly ViewedArray[],
  all: readonly TableCandidate[],
): RunArray[] {
  const isKnown = (array: FoundArray): boolean => all.some((candidate) => candidate.array === array);
  const typed = arrays.filter(({ array }) => array.numbersTyped >= FEWEST_TYPED && !isKnown(array));
  const strangers = typed.filter((viewed) =>
    viewed.array.doubt ? holdsNumbers(viewed.array) : looksLikeTable(viewed),
  );
  const wholes = [...all, ...strangers].filter(({ array }) => !array.doubt);
  return strangers.filter(
    ({ array, run }) => !wholes.some((whole) => whole.run === run && isPartOf(reading, array, whole)),
  );
}

/** The operators that --table names. A table of a pair is judged with the other. */
function namedOperators(
  named: readonly TableCandidate[],
  all: readonly TableCandidate[],
  request: SourceRequest,
): OperatorRows[] {
  const isAlone = request.partnerSheet !== undefined || request.stencil !== undefined;
  return named.map((main) => {
    const others = all.filter(({ run }) => run === main.run);
    const partner = isAlone ? undefined : partnerAmong(main, others);
    return partner ? orderedPair(main, partner) : { main };
  });
}

export function selectOperators(source: SourceFile, request: SourceRequest): Selection {
  const { reading, dialect } = source;
  const storage = storageOf(request);
  const flat = arraysIn(reading).filter(({ array }) => array.before === undefined && array.shape.length <= 2);
  const arrays = [...flat, ...gatheredScalars(reading)].map((found) => viewedArray(found, storage.keepsSpacing));
  const matrices = arrays.flatMap((viewed) => candidateOf(viewed, storage) ?? []);
  const cubes = arraysIn(reading)
    .filter(
      ({ array }) =>
        array.shape.length === 3 &&
        array.before === undefined &&
        array.numbersTyped >= FEWEST_TYPED &&
        holdsNumbers(array),
    )
    .map(variableCandidate);
  const all = [...matrices, ...cubes];
  const forced = (found: RunArray): TableCandidate => {
    if (found.array.shape.length === 3) return variableCandidate(found);
    const viewed = viewedArray(found, storage.keepsSpacing);
    const known = all.find(({ array }) => array === found.array);
    return known ?? candidateOf(viewed, storage) ?? plainCandidate(viewed, request);
  };
  const { table, partnerName } = request;
  const partner =
    partnerName === undefined
      ? undefined
      : forced(within("partner", () => chosenArray(reading, dialect, { table: partnerName })));
  const withPartner = (operators: readonly OperatorRows[]): readonly OperatorRows[] => {
    if (!partner) return operators;
    const mains = operators.flatMap((rows) => [rows.main, rows.partner ?? []].flat());
    const others = mains.filter(({ array }) => array !== partner.array);
    return (table === undefined ? others : others.slice(0, 1)).map((main) => orderedPair(main, partner));
  };

  const independent = reading.runs.map((run) =>
    independentCandidates(
      reading,
      matrices.filter((candidate) => candidate.run === run),
    ),
  );
  const operators = [...independent, cubes]
    .flatMap(pairedOperators)
    .sort((a, b) => a.main.array.line - b.main.array.line);
  if (table !== undefined) {
    const named = arraysNamed(reading, table, dialect).filter(({ array }) => array.shape.length <= 3);
    const readable = named
      .filter(({ array }) => !array.doubt || all.some((known) => known.array === array))
      .map(forced);
    const chosen = partner
      ? readable.map((main) => orderedPair(main, partner))
      : namedOperators(readable, independent.flat(), request);
    const strangers = named.filter(({ array }) => !readable.some((known) => known.array === array));
    return { arrays, operators, chosen, strangers, areMeant: true };
  }

  const strangers = strangersAmong(source, arrays, all);
  const chosen = withPartner(operators);
  const describesOne = partner ?? request.partnerSheet ?? request.stencil;
  if (describesOne && chosen.length > 1)
    throw severalTablesRefusal(
      chosen.map(({ main }) => main),
      reading,
    );
  if (chosen.length > 0)
    return { arrays, operators, chosen, strangers, areMeant: chosen.length + strangers.length === 1 };

  const [only, ...others] = tablesOfShape(reading).filter(({ array }) => array !== partner?.array);
  const isLikely =
    only && others.length === 0 && !only.array.doubt && mayBeDerivative(viewedArray(only, true), request);
  if (!isLikely) return { arrays, operators, chosen, strangers, areMeant: false };
  return { arrays, operators, chosen: withPartner([{ main: forced(only) }]), strangers: [], areMeant: true };
}
