// Makes a kind from a short description of square banded operators: their parts, their laws and their derivation.
// Its conditions, its part of a closure file, its exports and its printed forms all follow from that.
// A *part* is one operator, such as D₂ or S. A *field* is a key of the data that holds its stencil or its boundary rows
// (fields.ts). kinds/dissipation/kind.ts is a short example of a description.

import { constantForm, constantForms, type LinearForm } from "../exact/forms.js";
import { withoutTrailingZeros } from "../exact/matrix.js";
import { ONE } from "../exact/rational.js";
import type { OptionSpecs } from "../input/option.js";
import { smallestGrid } from "../operator/banded.js";
import { type Conditions, withOrders } from "../operator/conditions.js";
import { BOUNDARY_EDGE, type Edge, normEdge } from "../operator/edge.js";
import { UNIFORM } from "../operator/grid.js";
import type { Law } from "../operator/law.js";
import { conditionsOf } from "../operator/lowering.js";
import type { Pair } from "../operator/pair.js";
import { interiorWeightOf, type Sloped } from "../operator/slope.js";
import { type Namer, namedEdge, normName } from "../operator/symbolic.js";
import { exactly } from "../operator/symmetric-moments.js";
import { vectorText } from "../text/json.js";
import { spacingText } from "../text/layout.js";
import { RIGHT_END_VERSION, readFields } from "./banded-file.js";
import { fieldsLatex, fieldsMatlab, fieldsParagraphs } from "./banded-print.js";
import { type EndOffer, endOffer, type KindExports, type Offer } from "./exports.js";
import {
  type BandedSpec,
  bandedPart,
  type Fields,
  fieldSpecs,
  hasRightEnd,
  lawsFor,
  mapFields,
  mapFieldsWithNorm,
  type PartSpec,
  partEdge,
} from "./fields.js";
import type { AdditionKind, NormSetting } from "./kind.js";

interface BandedDescription<Data, Facts, Measures, Specs extends OptionSpecs>
  extends BandedSpec,
    Pick<
      AdditionKind<Data, Facts, Measures, Specs>,
      "noun" | "flag" | "formatVersion" | "options" | "plan" | "measures" | "verdictName"
    > {
  /** The version of the file that these numbers need, if their stencil asks for a later one than usual. */
  versionFor?(data: Data): number | undefined;
  /** The heading of its text form. */
  readonly title: string;
  /** The lines that follow the title. */
  describe(found: Facts & Measures): string[];
}

/** The data of a banded kind are a record of its fields. The cast only tells that to the type checker. */
const fieldsIn = (data: object): Fields => data as Fields;

/** On a pair with a slope, a part that scales as H does gives its derivative divided by that slope. */
function lawAtSlope({ parts }: BandedSpec, law: Law, { slope }: Sloped): Law {
  return slope && law.is === "exact" && parts[law.part].scalesWithNorm
    ? { ...law, slope: (law.slope ?? ONE).div(slope) }
    : law;
}

/**
 * The conditions at the left end, and at the right one if it has fields of its own. `edgeOf` gives a part as seen from
 * one end, with entries of the type E.
 */
function conditionsAtEnds<E>(
  spec: BandedSpec,
  fields: Fields<unknown>,
  ownLaws: readonly Law[],
  { grid, slope }: Pick<NormSetting<E>, "grid" | "slope">,
  norm: Edge<E>,
  edgeOf: (part: PartSpec, isRight: boolean) => Edge<E>,
): Conditions<E> {
  const conditionsAt = (isRight: boolean): Conditions<E> => {
    // The laws refer to operators by name: the kind's own parts, "norm" for H, and "boundary" for B.
    const own = Object.entries(spec.parts).map(([name, part]) => [name, edgeOf(part, isRight)]);
    const edges = { norm, boundary: BOUNDARY_EDGE, ...Object.fromEntries(own) };
    const laws = ownLaws.map((law) => lawAtSlope(spec, law, { slope }));
    return conditionsOf(laws, { grid, edges, isRight });
  };
  return hasRightEnd(spec, fields) ? [...conditionsAt(false), ...conditionsAt(true)] : conditionsAt(false);
}

/**
 * The conditions for a proof, with a name in place of each entry. A name is the part's `letter` with indices, such as
 * d_1_2 for an entry of D₂, or dR_1_2 at a right end that differs from the left. `fields` is the verified data, so
 * beside the numbers it has the orders that were found, which `withOrders` reads.
 */
function symbolicConditions(spec: BandedSpec, fields: Fields, pair: Pair, named: Namer): Conditions<string> {
  // A name stands for a linear form, since the pair may have free parameters. These numbers have none.
  const norm = constantForms(pair.norm);
  const forms: Fields<LinearForm> = mapFields(spec, fields, (row) => row.map(constantForm));
  const edgeOf = (part: PartSpec, isRight: boolean): Edge<string> => {
    const letter = part.letter + (isRight ? "R" : "");
    // A part with an interior stencil is a matrix. A part without one is a single row, and needs only one index.
    const nameAt = (i: number, j: number): string => (part.interior ? `${letter}_${i}_${j}` : `${letter}_${j}`);
    return namedEdge(partEdge(part, forms, isRight), nameAt, named);
  };
  // The first "w" names the weights w_i of a diagonal norm, and the second the entries w_i_j of a block norm.
  const namedNorm = namedEdge(normEdge(norm, interiorWeightOf(pair)), normName(norm, "w", "w"), named);
  return withOrders(
    conditionsAtEnds(
      spec,
      fields,
      lawsFor(spec, fields, exactly),
      { grid: pair.grid ?? UNIFORM, slope: pair.slope },
      namedNorm,
      edgeOf,
    ),
    fields,
  );
}

/** A part with an interior stencil is exported as an operator, and one without as a row at each end, like S. */
function exportsOf({ parts }: BandedSpec, fields: Fields): KindExports {
  const operators: Offer[] = [];
  const ends: EndOffer[] = [];
  for (const [name, part] of Object.entries(parts)) {
    const offer = { name, summary: part.summary, power: part.power, operator: bandedPart(part, fields) };
    if (part.interior) operators.push(offer);
    else ends.push(endOffer(offer, part.symbol));
  }
  return { operators, ends };
}

/** Builds the whole kind from its description. kind.ts says what each member is for. */
export function bandedKind<
  Data extends object,
  Facts extends object,
  Measures extends object,
  Specs extends OptionSpecs,
>(spec: BandedDescription<Data, Facts, Measures, Specs>): AdditionKind<Data, Facts, Measures, Specs> {
  const { noun, flag, formatVersion, options, plan, measures, verdictName } = spec;
  const parts = Object.values(spec.parts);
  return {
    noun,
    flag,
    formatVersion,
    options,
    plan,
    measures,
    verdictName,
    banded: spec,
    conditions: <E>(data: object, setting: NormSetting<E>) =>
      conditionsAtEnds<E>(
        spec,
        fieldsIn(data),
        lawsFor(spec, data as Fields<E>, setting.numberIn),
        setting,
        normEdge(setting.norm, interiorWeightOf(setting)),
        (part, isRight) => partEdge(part, data as Fields<E>, isRight),
      ),
    symbolic: (data, pair, named) => symbolicConditions(spec, fieldsIn(data), pair, named),
    proofNotes: {
      // For example "d = h²·D₂.": `letter` names the entries in a proof, and `symbol` is the operator's name in text.
      names: parts.map(({ letter, power, symbol }) => `${letter} = ${spacingText(power)}·${symbol}.`),
      conclusions: [],
    },
    map: <C, D>(data: object, change: (row: readonly C[]) => readonly D[]) =>
      mapFields(spec, data as Fields<C>, change),
    mapWithNorm: <C>(data: object, change: (value: C) => C) => mapFieldsWithNorm(spec, data as Fields<C>, change),
    trimmed: (data) => mapFields(spec, fieldsIn(data), withoutTrailingZeros) as Data,
    read: (reader, key) => ({ entries: readFields(spec, reader, key) }),
    // A field of the shape "stencil" or "row" is a single list of numbers, and one of the shape "rows" is not.
    lists: (key) =>
      fieldSpecs(spec)
        .filter(({ shape }) => shape !== "rows")
        .map((field) => `${key}.${field.key}`),
    versionFor: (data) =>
      spec.versionFor?.(data) ?? (hasRightEnd(spec, fieldsIn(data)) ? RIGHT_END_VERSION : formatVersion),
    minPoints: (data) => smallestGrid(parts.map((part) => bandedPart(part, fieldsIn(data)))),
    exports: (data) => exportsOf(spec, fieldsIn(data)),
    json: (printed) => ({ ...printed, ...mapFields(spec, fieldsIn(printed), vectorText) }),
    paragraphs: (printed, digits) =>
      fieldsParagraphs(spec, fieldsIn(printed), { title: spec.title, lines: spec.describe(printed) }, digits),
    latex: (printed, digits) => fieldsLatex(spec, fieldsIn(printed), noun, digits),
    matlab: (printed) => fieldsMatlab(spec, fieldsIn(printed)),
  };
}
