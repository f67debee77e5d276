// The accuracy conditions of a staggered pair (family.ts) in floats, for a search that also moves the points. It takes
// the nodes x and the centres y, and gives all accurate designs on them as a function of free parameters. That function
// is smooth in the points too. With K the corner of H_c·D_c, the conditions for polynomials p and q are
//
//     K·p(x) = H_c·p′(y) − (the stencil's terms)   and   Kᵀ·q(y) = −Hₙ·q′(x) − e₀·q(0) − (the stencil's terms).
//
// Monomials are too ill-conditioned for floats, so p is orthonormal on the corner's nodes, and q on its centres.

import { tabulate } from "../../exact/matrix.js";
import { addScaled, type Dense, dense, denseIdentity, inner, product, transposed } from "../../float/dense.js";
import { coordinate } from "../../operator/grid.js";
import { orthonormalPolynomials, polynomialBasis } from "../../search/polynomials.js";
import type { FloatPoints, FloatStencil, StaggeredDesign } from "./measure.js";
import { endCount, stencilOffset } from "./pair.js";

export interface FloatSetting extends FloatPoints, FloatStencil {
  readonly r: number;
  readonly boundaryOrder: number;
}

/** A second pass of Gram–Schmidt restores the orthogonality that rounding takes from the first. */
const GRAM_SCHMIDT_PASSES = 2;

/** One of the two conditions, for one polynomial: the corner takes `values` to weights·slopes + known. */
interface AccuracyCondition {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
  readonly known: Float64Array;
}

/** The conditions on K and those on Kᵀ, each by rising degree. */
interface CornerConditions {
  readonly onRows: readonly AccuracyCondition[];
  readonly onColumns: readonly AccuracyCondition[];
}

const firstCoordinates = (grid: Float64Array, count: number): Float64Array =>
  Float64Array.from({ length: count }, (_, k) => coordinate(grid, k));

const stencilEntry = (setting: FloatSetting, j: number, i: number): number =>
  setting.stencil[i - j - stencilOffset(setting, "toCentres")] ?? 0;

/** A polynomial on the points of one grid, and its slopes on the corner's points of the other. */
interface SampledPolynomial {
  readonly inCorner: Float64Array;
  readonly beyondCorner: Float64Array;
  /** Its value at the first point of the other grid. */
  readonly atFirstOther: number;
  readonly slopes: Float64Array;
}

/** Polynomials that are orthonormal on the first `size` of their own points, with their slopes on the other points. */
function polynomialsOn(own: Float64Array, size: number, others: Float64Array, degree: number): SampledPolynomial[] {
  const points = Float64Array.of(...own, ...others);
  const { values, slopes } = orthonormalPolynomials(denseIdentity(size), degree, points.length, points);
  return values.map((row, l) => ({
    inCorner: row.subarray(0, size),
    beyondCorner: row.subarray(size, own.length),
    atFirstOther: row[own.length],
    slopes: slopes[l].subarray(own.length),
  }));
}

function cornerConditions(setting: FloatSetting): CornerConditions {
  const { r, boundaryOrder } = setting;
  const m = r + endCount(setting);
  const reach = setting.stencil.length / 2;
  const x = firstCoordinates(setting.nodeGrid, r + reach);
  const y = firstCoordinates(setting.centreGrid, m + reach);
  const rightOfCorner = dense(m, reach, (j, k) => stencilEntry(setting, j, r + k));
  const belowCorner = dense(r, reach, (i, k) => stencilEntry(setting, m + k, i));
  const onRows = polynomialsOn(x, r, y.subarray(0, m), boundaryOrder).map((p) => ({
    values: p.inCorner,
    slopes: p.slopes,
    known: Float64Array.from(rightOfCorner, (row) => -inner(row, p.beyondCorner)),
  }));
  const onColumns = polynomialsOn(y, m, x.subarray(0, r), boundaryOrder).map((q) => {
    const known = Float64Array.from(belowCorner, (column) => -inner(column, q.beyondCorner));
    // The first node is x = 0, so this is the term e₀·q(0).
    known[0] -= q.atFirstOther;
    return { values: q.inCorner, slopes: q.slopes.map((slope) => -slope), known };
  });
  return { onRows, onColumns };
}

/** normal·weights = value, for the weights of the nodes and then of the centres. */
interface WeightEquation {
  readonly normal: Float64Array;
  readonly value: number;
}

/** The conditions for p and for q both fix q(y)ᵀ·K·p(x), and must agree on it. */
function agreementOf(p: AccuracyCondition, q: AccuracyCondition): WeightEquation {
  const ofNodes = p.values.map((value, i) => -value * q.slopes[i]);
  const ofCentres = q.values.map((value, j) => value * p.slopes[j]);
  return {
    normal: Float64Array.of(...ofNodes, ...ofCentres),
    value: inner(p.values, q.known) - inner(q.values, p.known),
  };
}

/**
 * Independent equations for the weights. Those whose two degrees have the same sum d concern only the moments of degree
 * d − 1 of the two norms, so two of them imply the rest. For the highest d there is only one.
 */
function weightEquations({ onRows, onColumns }: CornerConditions): WeightEquation[] {
  const order = onRows.length - 1;
  const equations: WeightEquation[] = [];
  for (let d = 1; d <= 2 * order; d++) {
    const high = Math.min(d, order);
    const low = d - high;
    equations.push(agreementOf(onRows[high], onColumns[low]));
    if (low < high) equations.push(agreementOf(onRows[low], onColumns[high]));
  }
  return equations;
}

/** Equations with the same solutions, whose normals are orthonormal. */
function orthonormalised(equations: readonly WeightEquation[]): WeightEquation[] {
  const done: WeightEquation[] = [];
  for (const equation of equations) {
    const normal = equation.normal.slice();
    let value = equation.value;
    for (let pass = 0; pass < GRAM_SCHMIDT_PASSES; pass++) {
      for (const earlier of done) {
        const overlap = inner(normal, earlier.normal);
        addScaled(normal, -overlap, earlier.normal);
        value -= overlap * earlier.value;
      }
    }
    const length = Math.sqrt(inner(normal, normal));
    done.push({ normal: normal.map((x) => x / length), value: value / length });
  }
  return done;
}

/** For each point, the distance between its two neighbours on the other grid. These are the weights of lowest order. */
function cellWidths(setting: FloatSetting): Float64Array {
  const ends = endCount(setting);
  const node = (i: number): number => (i < 0 ? 0 : coordinate(setting.nodeGrid, i));
  const centre = (j: number): number => (j < 0 ? 0 : coordinate(setting.centreGrid, j));
  const ofNodes = tabulate(setting.r, (i) => centre(i + ends) - centre(i + ends - 1));
  const ofCentres = tabulate(setting.r + ends, (j) => node(j + 1 - ends) - node(j - ends));
  return Float64Array.of(...ofNodes, ...ofCentres);
}

/** Changes each row of `matrix` as little as possible, so that it meets conditions whose `values` are orthonormal. */
function impose(matrix: Dense, conditions: readonly AccuracyCondition[], weights: Float64Array): void {
  for (const { values, slopes, known } of conditions) {
    for (let k = 0; k < matrix.length; k++) {
      const defect = weights[k] * slopes[k] + known[k] - inner(matrix[k], values);
      addScaled(matrix[k], defect, values);
    }
  }
}

/** How many parameters `floatFamily` takes. */
export function floatParameterCount(setting: Pick<FloatSetting, "centres" | "r" | "boundaryOrder">): number {
  const { r, boundaryOrder } = setting;
  const m = r + endCount(setting);
  return r + m + (m - boundaryOrder - 1) * (r - boundaryOrder - 1);
}

/**
 * The design for parameters z. The first are added to the widths of the cells, and the weights are the accurate ones
 * nearest to that. The others add products of orthonormal polynomials, of degrees above the boundary order, to the
 * stencil's corner, and K is the accurate corner nearest to that.
 */
export function floatFamily(setting: FloatSetting): (z: Float64Array) => StaggeredDesign {
  const { r, boundaryOrder, centres, nodeGrid, centreGrid, stencil, slope } = setting;
  const m = r + endCount(setting);
  const conditions = cornerConditions(setting);
  const equations = orthonormalised(weightEquations(conditions));
  const widths = cellWidths(setting);
  const nodeRows = polynomialBasis(r, nodeGrid).slice(boundaryOrder + 1);
  const centreRows = polynomialBasis(m, centreGrid).slice(boundaryOrder + 1);
  return (z) => {
    const weights = widths.map((width, k) => width + z[k]);
    for (const { normal, value } of equations) addScaled(weights, value - inner(normal, weights), normal);
    const nodeNorm = weights.subarray(0, r);
    const centreNorm = weights.subarray(r);

    const columns = dense(r, m, (i, j) => stencilEntry(setting, j, i));
    const factors = dense(nodeRows.length, centreRows.length, (a, b) => z[r + m + a * centreRows.length + b]);
    for (const [a, change] of product(factors, centreRows).entries()) {
      for (let i = 0; i < r; i++) addScaled(columns[i], nodeRows[a][i], change);
    }
    // The weights make the two sets of conditions agree, so imposing the second keeps the first.
    impose(columns, conditions.onColumns, nodeNorm);
    const corner = transposed(columns);
    impose(corner, conditions.onRows, centreNorm);
    return { centres, nodeGrid, centreGrid, stencil, slope, nodeNorm, centreNorm, corner };
  };
}
