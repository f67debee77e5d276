// A kind is a sort of operator, with all that the other stages need to know of it: how it is asked for and derived,
// its conditions, its part of a closure file, and what it exports. An *addition*, such as the second derivative, is
// added to a pair of first derivatives, on its norm and grid. A *standalone* kind, such as a staggered pair, has norms
// of its own and takes the place of that pair.
//
// A kind's `Data` are its exact numbers. The audit and the proof hold entries of other types in the same shape. No
// type says "that shape, with any entries", so here such a value is an `object`, and only its kind looks inside.

import type { Progress, Warn } from "../errors.js";
import type { Matrix } from "../exact/matrix.js";
import type { Rational } from "../exact/rational.js";
import type { OptionSpecs, RequestOf } from "../input/option.js";
import type { Conditions } from "../operator/conditions.js";
import type { EntryRows } from "../operator/edge.js";
import type { GridPoints } from "../operator/grid.js";
import type { Orders } from "../operator/law.js";
import type { ErrorAt } from "../operator/measure/dispersion.js";
import type { NormKind, Pair } from "../operator/pair.js";
import type { Sloped } from "../operator/slope.js";
import type { Namer } from "../operator/symbolic.js";
import type { Rounded } from "../operator/symmetric-moments.js";
import type { PairRequest } from "../request/options.js";
import type { Plan } from "../request/plan.js";
import type { MatlabField } from "../text/matlab.js";
import type { Panel } from "../text/plot.js";
import type { ExportedConstant, KindExports, ModuleOutline, Offer } from "./exports.js";
import type { BandedSpec } from "./fields.js";
import type { FileReader, KindTable } from "./reader.js";

/** The numbers of a rounded table, as a repair needs them. */
export interface RoundedData<Data> {
  /** The numbers as the table has them. */
  readonly values: Data;
  /** How far rounding may have moved each value. */
  readonly slacks: Data;
  /** For each value, the shortest fraction that it can have been rounded from, such as 17/48 for 0.354167. */
  readonly simplest: Data;
  /** The largest of the slacks. */
  readonly slack: Rational;
  /** The number of decimal places that the largest slack amounts to. */
  readonly places: number;
}

/** A kind's own way to make a rounded table exact. `Base` is the exact pair that an addition stands on. */
export interface KindRepair<Data, Base> {
  /** Exact operators of these orders near the table. The audit verifies them before it believes them. */
  nearest(table: RoundedData<Data>, orders: Orders, base: Base): Data | undefined;
  /** The numbers in a fixed order, to measure how far a repair moved them. */
  tables(data: Data): Matrix[];
  /** The message for the user if `nearest` finds nothing. */
  readonly failure?: string;
}

/** What additions and standalone kinds have in common. `Printed` is the data with its facts and measures. */
interface CommonKind<Data, Printed, Specs extends OptionSpecs> {
  /** Its name in a sentence. */
  readonly noun: string;
  /** The options that ask for it. They become the flags, the config keys, the schema and the type of the request. */
  readonly options: Specs;
  /** The first version of the closure file that has it. */
  readonly formatVersion: number;
  /** The version of the file that these numbers need, if it can be later than `formatVersion`. */
  versionFor?(data: Data): number;
  /** Reads its numbers from a closure file. `key` is its key in the registry, such as "second". */
  read<E>(reader: FileReader<E>, key: string): KindTable;
  /** The keys of the file that hold a single list and not rows, so that an entry there has one index and not two. */
  lists(key: string): string[];
  /** Copies the data with `change` applied to each row of entries, for example to turn fractions into text. */
  map<C, D>(data: object, change: (row: readonly C[]) => readonly D[]): object;
  /** Gives the data without the zeros that a table's rows were padded with. */
  trimmed?(data: Data): Data;
  /** Lines of a proof: what its names stand for, and what follows beyond the equations. */
  readonly proofNotes: { readonly names: readonly string[]; readonly conclusions: readonly string[] };
  /** Its part of a closure file. */
  json(printed: Printed): object;
  /** Its text form, as paragraphs of lines. With `digits`, here and in `latex`, fractions become decimals. */
  paragraphs(printed: Printed, digits?: number): string[][];
  latex(printed: Printed, digits?: number): string[];
  /** The fields that it adds to the MATLAB struct. */
  matlab(printed: Printed): MatlabField[];
}

/** The norm and the grid that an addition stands on. */
export interface NormSetting<E> extends Sloped {
  readonly grid: GridPoints;
  readonly norm: EntryRows<E>;
  readonly isDiagonal: boolean;
  /** The first derivatives, if they are known exactly. */
  readonly pair?: Pair;
  /** The number that an entry stands for, if it has one. */
  numberIn?(entry: E): Rounded;
}

export type NormAndGrid = Pick<Pair, "norm" | "grid">;

/** A checked request for an addition. */
export interface AdditionPlan<Data, Found = object> {
  /** Replaces the plan for the pair, if the addition needs a different pair, such as one with a further row. */
  readonly pairPlan?: Plan;
  /** Adjusts the derived pair to suit the addition. It is called before any addition is derived. */
  adapt?(pair: Pair, progress: Progress): Pair;
  /** Derives the addition's exact numbers on the final pair. */
  derive(pair: Pair): Data;
  /** The orders that verification must find in the result, by the names of the laws. */
  readonly orders: Orders;
  /** About how long the derivation takes, if that can be long. */
  readonly seconds?: number;
  /** Throws if the verified result lacks a required property other than an order, and warns if it is merely poor. */
  review?(found: Found, pair: Pair, warn: Warn): void;
}

/**
 * A kind that is added to a pair. `Facts` is what verification finds, such as `{ interiorOrder: 4, semidefiniteOn:
 * "every", compatible: true }`. A law of exactness gives an order under its own name. A law of semidefiniteness gives
 * the grid sizes on which it holds, under its name with "On" appended. A stronger property that implies a law, as
 * compatibility implies that D₂(b) is semidefinite, gives a boolean. `Measures` holds further figures of sound
 * operators, such as a spectral radius.
 */
export interface AdditionKind<Data = object, Facts = object, Measures = object, Specs extends OptionSpecs = OptionSpecs>
  extends CommonKind<Data, Data & Facts & Measures, Specs> {
  /** The flag that asks for it. */
  readonly flag: string;
  /**
   * Checks the request, and gives undefined if it does not ask for this kind. The derivation must not use the
   * conditions, which are there to check it.
   */
  plan(request: RequestOf<Specs>, plan: Plan, warn: Warn): AdditionPlan<Data, Facts & Measures> | undefined;
  /** The conditions that the data must meet to be sound. They ask only for the lowest acceptable orders. */
  conditions<E>(data: object, setting: NormSetting<E>): Conditions<E>;
  /** The conditions for a proof: each entry is a name, and the orders are those that verification found. */
  symbolic(data: Data & Facts, pair: Pair, named: Namer): Conditions<string>;
  /**
   * Changes the numbers that scale as H does. Divided by a slope, they carry the addition from a consistent pair over to
   * the pair of that slope. A kind without this cannot be added to such a pair.
   */
  mapWithNorm?<C>(data: object, change: (value: C) => C): object;
  /** Computes measures that hold on every grid of `fewest` points or more. */
  measures?(data: Data, pair: Pair, fewest: number): Measures;
  /** The fewest grid points on which its operators fit. */
  minPoints(data: Data, pair: NormAndGrid): number;
  /** The operators that users can have as kernels and matrices. */
  exports(data: Data, pair: NormAndGrid): KindExports;
  /** The numbers that a generated module exports for it, such as the borrowing constant. */
  constants?(printed: Data & Facts & Measures): ExportedConstant[];
  /** Its name in a verdict, if that says more than the noun. */
  verdictName?(found: Facts & Measures): string;
  /**
   * Its own way to make a rounded table exact. Without one, the audit solves the kind's equations for a repair. With
   * one, the audit allows its numbers to be rounded to other decimal places than the pair's. It then determines the
   * norm and the grid without those numbers, and judges them afterwards.
   */
  readonly repair?: KindRepair<Data, Pair>;
  /** Describes a kind of square banded operators, which the audit can also recognise in a bare matrix. */
  readonly banded?: BandedSpec;
}

/** The orders of accuracy that users are told: that of the stencil, and that of the boundary rows. */
export interface ReportedOrders {
  readonly interiorOrder: number;
  readonly boundaryOrder: number;
}

/** A checked request for a kind that stands alone. */
export interface StandalonePlan<Data, Measures = object> {
  /** About how long the derivation takes. */
  readonly seconds: number;
  derive(progress: Progress): Data;
  /** The orders that the result must be found to have. */
  readonly orders: Orders;
  /** Warns if the verified result misses an aim. */
  review(result: Data & Measures, warn: Warn): void;
  /** The wave error of the result at several resolutions, which is shown with the derivation. */
  waveErrors(data: Data): ErrorAt[];
  /** Says so if the closure limits the accuracy, and names the flags that help. */
  advice?(data: Data): string | undefined;
}

/** A first derivative of a standalone kind, which gives values at one set of points from those at the other. */
export interface ArrangedOperator {
  /** The keys of the data that hold its boundary rows, and the first weights of the points where it gives values. */
  readonly rows: string;
  readonly norm: string;
  /** The coordinate of the point of row i. */
  pointAt(i: number): Rational;
  /** From the index of a row to the column of the first coefficient, if the stencil has this many. */
  stencilOffset(width: number): number;
}

/** One way in which two bare matrices can be the operators of a standalone kind. They share the data's `stencil`. */
export interface GridArrangement {
  /** Says where the points lie. */
  readonly description: string;
  /** The first one gives values at the points 0, 1, 2, … of the grid itself. */
  readonly operators: readonly [ArrangedOperator, ArrangedOperator];
  /** How many more rows the whole matrix of the second has than that of the first. */
  readonly extraRows: number;
  /** The key of a row at the boundary that the matrices do not show. It reads the points of the second operator. */
  readonly hiddenRow: string;
  /** The members of the data that are not numbers. */
  readonly layout: object;
  /** The same with these first points for the rows of each operator, and then unit steps. Undefined if they are no grid. */
  onPoints(first: GridPoints, second: GridPoints): GridArrangement | undefined;
}

/** A kind that has norms of its own, and takes the place of a closure. */
export interface StandaloneKind<
  Data = object,
  Measures = object,
  Specs extends OptionSpecs = OptionSpecs,
  MatrixName extends string = string,
> extends CommonKind<Data, Data & ReportedOrders & Measures, Specs> {
  /** What a verdict calls it, as in "the pair has the order 2". */
  readonly shortName: string;
  isAskedFor(request: PairRequest & RequestOf<Specs>): boolean;
  /** Checks the request. The derivation must not use the conditions, which are there to check it. */
  plan(request: PairRequest & RequestOf<Specs>, warn: Warn): StandalonePlan<Data, Measures>;
  /** Whether these are operators of this kind. */
  recognises(operators: object): boolean;
  /** Why solvers and equation files cannot use it, if the reason is not that its operators act between two grids. */
  readonly unusableBecause?: string;
  /** The conditions that the data must meet to be sound. They ask only for the lowest acceptable orders. */
  conditions<E>(data: object): Conditions<E>;
  /** The conditions for a proof: each entry is a name, and the orders are those that verification found. */
  symbolic(data: Data & ReportedOrders, named: Namer): Conditions<string>;
  /** Reduces the orders that were found for all its laws to the two that users are told. */
  reportedOrders(found: Orders): ReportedOrders;
  measures(data: Data): Measures;
  /** The number of boundary rows and the kind of the norm, and any slope and moved points, for data of any entries. */
  outline(data: object): { readonly r: number; readonly norm: NormKind; slope?: string; grid?: readonly string[] };
  /** What a report calls its norm, if the kind of norm in `outline` does not say enough. */
  readonly normName?: string;
  /** The names of its laws that say nothing of the SBP identity or of the norm, apart from the laws of exactness. */
  readonly otherLaws?: readonly string[];
  /** What a verdict says of sound operators. */
  verdictLines(measures: Measures): string[];
  readonly repair: KindRepair<Data, undefined>;
  /** The ways in which the audit can recognise its operators in bare matrices. */
  readonly arrangements: readonly GridArrangement[];
  /** The keys of its file that hold coefficients. */
  readonly coefficientKeys: readonly string[];
  /** The fewest nodes on which its operators fit. */
  minPoints(data: Data): number;
  /** The operators and norms that users can have as kernels or matrices. */
  exports(data: Data): KindExports & { readonly norms: readonly Offer[] };
  /** The names of its operators and norms. The first is the default matrix. */
  readonly matrices: readonly MatrixName[];
  /** What its generated source file has beside the kernels: a summary, points, weights and constants. */
  module(printed: Data & ReportedOrders): ModuleOutline;
  /** The panels of its plot. */
  panels(printed: Data & ReportedOrders & Measures): Panel[] | Promise<Panel[]>;
}
