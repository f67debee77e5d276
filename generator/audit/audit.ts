import { definiteness } from "../exact/definite.js";
import { toDouble } from "../exact/double.js";
import { add, scale, transpose, type Vector } from "../exact/matrix.js";
import { HALF, isZero, type Rational, ZERO } from "../exact/rational.js";
import { parameterName, parametersOf, solveFamily } from "../kinds/first/family.js";
import { type Closure, isSingle, minPoints, type NormKind, normKindOf } from "../kinds/first/pair.js";
import { dissipationBand, symbolRadius, symbolSign } from "../operator/symbol.js";
import { taylorCoefficient } from "../operator/truncation.js";
import { type VerifiedClosure, verified } from "../verify/verified.js";
import { verify } from "../verify/verify.js";
import { type Diagnosis, diagnose, type Suspect, violationText } from "./diagnose.js";
import type { Equation } from "./equations.js";
import { boundaryOrderOf, interiorOrderOf, meetsEquations, rowOrdersOf } from "./orders.js";
import { largestChange, repaired } from "./pair/repair.js";
import { closureOf, entriesOf, mapEntries, normOf, type PairPart, type Table } from "./table.js";

/** The exact closure that a table stands for, or should. */
export interface Repair {
  readonly closure: VerifiedClosure;
  /** From the table as it was given, at unit spacing. */
  readonly largestChange: number;
  /** False if the mistakes were not found, and this is only the nearest closure. */
  readonly certain: boolean;
}

/** What is known of a sound table. */
export interface Properties {
  readonly minPoints: number;
  readonly stiffness: number;
  readonly waveError: number;
  /** For each row, the coefficient of h^τ·u⁽τ⁺¹⁾ in its error. */
  readonly truncation: Readonly<Record<PairPart, Vector>>;
  /** The values for `derive`'s `set` that give it; missing if it is in none of those families. */
  readonly freeParameters?: Readonly<Record<string, Rational>>;
}

export interface Verdict {
  readonly name?: string;
  readonly ok: boolean;
  /** False if the table has rounded decimals, and is judged to their precision. */
  readonly exact: boolean;
  readonly r: number;
  readonly norm: NormKind;
  readonly identity: boolean;
  readonly positive: boolean;
  /** Whether the right boundary mirrors the left, if both are given. */
  readonly mirrored?: boolean;
  /** −1 where not even constants are differentiated exactly. */
  readonly interiorOrder: number;
  readonly boundaryOrder: number;
  readonly rowOrders: Readonly<Record<PairPart, readonly number[]>>;
  readonly dissipative: boolean;
  /** The cause first, and then what fails. */
  readonly faults: readonly string[];
  readonly suspects: readonly Suspect[];
  readonly warnings: readonly string[];
  readonly properties?: Properties;
  readonly repair?: Repair;
}

function isPositive(table: Table): boolean {
  const norm = normOf(table);
  return definiteness(scale(add(norm, transpose(norm)), HALF)) === "positive";
}

/** The first of each kind, and how many more there are. */
function summarise(violations: readonly Equation[]): string[] {
  return [...new Set(violations.map(({ kind }) => kind))].map((kind) => {
    const [first, ...more] = violations.filter((equation) => equation.kind === kind);
    return violationText(first) + (more.length > 0 ? ` (and ${more.length} more like it)` : "");
  });
}

/** Decimals that meet the equations as they stand were not rounded. */
function asExact(table: Table): Table | undefined {
  if (entriesOf(table).every(({ slack }) => isZero(slack))) return table;
  const exact = mapEntries(table, (entry) => ({ ...entry, slack: ZERO }));
  return meetsEquations(exact) ? exact : undefined;
}

function repairOf({ table, mended }: Diagnosis, evenIfUnsure: boolean): Repair | undefined {
  const best = mended ?? (evenIfUnsure ? table : undefined);
  if (!best || !isPositive(best)) return undefined;
  const orders = Object.values(rowOrdersOf(best))
    .flat()
    .sort((a, b) => a - b);
  // Wrong entries spoil only a few rows.
  const closure = repaired(best, mended ? orders[0] : Math.max(1, orders[orders.length >> 1]));
  const whole = closure && { ...closure, second: table.second };
  if (!whole || verify(whole).faults.length > 0) return undefined;
  const given = closureOf(
    isPositive(table) ? table : { ...table, weighted: false, plus: table.plus === "implied" ? "same" : table.plus },
  );
  return {
    closure: verified(whole),
    largestChange: toDouble(largestChange(whole, given)),
    certain: mended !== undefined,
  };
}

function placeInFamily(closure: VerifiedClosure): Properties["freeParameters"] {
  const { interior: stencil, norm, boundaryOrder } = closure;
  const normKind = normKindOf(norm);
  // A large block norm takes far longer to solve for than the rest of the audit.
  const family =
    normKind === "diagonal" || norm.length <= 16
      ? solveFamily({ stencil, r: norm.length, boundaryOrder, normKind })
      : undefined;
  if (!family || (family.central && !isSingle(closure))) return undefined;
  return Object.fromEntries(parametersOf(family, closure).map((value, k) => [parameterName(k), value]));
}

function propertiesOf(closure: VerifiedClosure): Properties {
  const leading = (rows: Closure["minus"]): Vector =>
    rows.map((row, i) => taylorCoefficient(row, i, closure.boundaryOrder + 1).sub(closure.boundaryOrder === 0 ? 1 : 0));
  const { stiffness, waveError } = closure;
  return {
    minPoints: minPoints(closure),
    stiffness,
    waveError,
    truncation: { minus: leading(closure.minus), plus: leading(closure.plus) },
    freeParameters: placeInFamily(closure),
  };
}

function cautions({ interior, stiffness, dissipative, boundaryOrder, interiorOrder }: VerifiedClosure): string[] {
  const floor = symbolRadius(interior);
  const band = dissipationBand(interior);
  return [
    stiffness > 4 * floor
      ? `very stiff: ${stiffness.toPrecision(4)} against ${floor.toPrecision(4)} for the stencil, which shortens an explicit time step as much`
      : [],
    !dissipative && !band.every(isZero)
      ? `the pair is not dissipative${symbolSign(band) > 0 ? ", though its stencil allows that" : ""}`
      : [],
    boundaryOrder < interiorOrder >> 1
      ? `the boundary order is ${boundaryOrder}, and this stencil allows ${interiorOrder >> 1}`
      : [],
  ].flat();
}

/** Judges a table. A sound one always gets its `repair`, and a faulty one if its mistakes are found or `repair` is set. */
export function audit(given: Table, { repair: wanted = false }: { readonly repair?: boolean } = {}): Verdict {
  const exact = asExact(given);
  const diagnosis = diagnose(exact ?? given);
  const { table, violations, cause } = diagnosis;
  const positive = isPositive(table);
  const repair = repairOf(diagnosis, wanted);
  const faults = [
    ...(cause ? [cause] : []),
    ...summarise(violations),
    ...(positive ? [] : ["the norm is not positive definite"]),
  ];
  if (faults.length === 0 && !repair)
    faults.push(
      ...(exact ? verify(closureOf(table)).faults : ["no exact closure lies within the precision of the table"]),
    );
  const sound = faults.length === 0 ? repair?.closure : undefined;
  return {
    name: table.name,
    ok: faults.length === 0,
    exact: exact !== undefined,
    r: table.r,
    norm: normKindOf(normOf(table)),
    identity: !violations.some(({ kind }) => kind === "identity" || kind === "symmetry"),
    positive,
    mirrored: table.mirrored && !violations.some(({ kind }) => kind === "mirror"),
    interiorOrder: sound?.interiorOrder ?? interiorOrderOf(table),
    boundaryOrder: sound?.boundaryOrder ?? boundaryOrderOf(table),
    rowOrders: rowOrdersOf(table),
    dissipative: sound?.dissipative ?? false,
    faults,
    suspects: diagnosis.suspects,
    warnings: [...table.notes, ...diagnosis.warnings, ...(sound ? cautions(sound) : [])],
    properties: sound && propertiesOf(sound),
    repair,
  };
}
