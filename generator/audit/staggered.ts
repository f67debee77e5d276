import { exactVector, toDouble } from "../exact/double.js";
import { type AffineSpace, solveAffine } from "../exact/linear.js";
import { add, type Matrix, subtract, type Vector, withoutTrailingZeros } from "../exact/matrix.js";
import { largest, ONE, ZERO } from "../exact/rational.js";
import { centrePoints, cornerNear, staggeredFamily, staggeredFrom } from "../kinds/staggered/family.js";
import { staggeredLaws, staggeredReachFault } from "../kinds/staggered/laws.js";
import { staggeredDesign } from "../kinds/staggered/measure.js";
import { DIRECTIONS, mapStaggered, type Staggered } from "../kinds/staggered/pair.js";
import { exactHalfStencil } from "../kinds/staggered/request.js";
import type { Orders } from "../operator/law.js";
import { rounderIn } from "../search/annihilators.js";
import { monomials } from "../search/monomials.js";
import { checkStaggered, type VerifiedStaggered, verifiedStaggered } from "../verify/staggered.js";
import { diagnose, faultsIn } from "./diagnose.js";
import { type Entry, printedSlack, simplified } from "./entry.js";
import { placesOf } from "./nearest.js";
import { changeInRows, requiredSubject, shortfalls, valuesIn } from "./required.js";
import { asExact } from "./subject.js";
import type { Table } from "./table.js";
import type { Repair, Verdict } from "./verdict.js";

export interface StaggeredTable {
  readonly entries: Staggered<Entry>;
  readonly stated: Partial<Orders>;
}

const SUBJECT = requiredSubject<Staggered<Entry>>(staggeredLaws);

/** The exact pair of this boundary order that is near a rounded one. */
function nearestStaggered(table: Staggered<Entry>, orders: Orders): Staggered | undefined {
  const given = mapStaggered(table, valuesIn);
  const stencil = exactHalfStencil(
    given.stencil,
    table.stencil.map(({ slack }) => slack),
  );
  const { nodeNorm, centreNorm, corner } = staggeredDesign(given);
  const { boundaryOrder, boundaryValueOrder } = orders;
  const family =
    nodeNorm.length > boundaryOrder &&
    staggeredFamily({ stencil, centres: given.centres, r: nodeNorm.length, boundaryOrder });
  if (!family) return undefined;
  const places = placesOf(printedSlack(table)) + 3;
  const near = ({ origin, basis }: AffineSpace, target: Vector): Vector =>
    add([origin], [rounderIn(basis)(subtract([target], [origin])[0], places)])[0];
  const weights = near(family.norms, exactVector(Float64Array.of(...nodeNorm, ...centreNorm)));
  const values = monomials(
    Math.min(boundaryValueOrder - 1, boundaryOrder),
    centrePoints(given, given.boundaryValue.length),
  );
  const rows = solveAffine(
    values,
    values.map((_, l) => (l === 0 ? ONE : ZERO)),
  );
  return (
    rows &&
    staggeredFrom(
      family,
      weights,
      cornerNear(family, weights, corner.map(exactVector), places + 3),
      near(rows, given.boundaryValue),
    )
  );
}

function repairOf(given: Staggered<Entry>, mended: Staggered<Entry>): Repair<VerifiedStaggered> | undefined {
  const orders = SUBJECT.orders(mended);
  const isSound = (pair: Staggered | undefined): pair is Staggered => {
    const found = pair && checkStaggered(pair);
    return found?.faults.length === 0 && found.orders.boundaryOrder >= orders.boundaryOrder;
  };
  const simplest = mapStaggered(simplified(mended), valuesIn);
  const exact = isSound(simplest) ? simplest : [nearestStaggered(mended, orders)].find(isSound);
  if (!exact) return undefined;
  const values = mapStaggered(given, valuesIn);
  const lists = (pair: Staggered): Matrix => [
    pair.stencil,
    pair.nodeNorm,
    pair.centreNorm.slice(0, values.centreNorm.length),
    pair.boundaryValue,
  ];
  const trimmed = {
    ...exact,
    ...Object.fromEntries(DIRECTIONS.map((key) => [key, exact[key].map(withoutTrailingZeros)])),
  };
  const changes = [
    changeInRows(lists({ ...exact, nodeNorm: exact.nodeNorm.slice(0, values.nodeNorm.length) }), lists(values)),
    ...DIRECTIONS.map((key) => changeInRows(exact[key], values[key])),
  ];
  return { closure: verifiedStaggered(trimmed), largestChange: toDouble(largest(changes)), certain: true };
}

export function auditStaggered(
  { name, notes, boundaryOrder: claimed }: Table,
  { entries, stated }: StaggeredTable,
): Verdict {
  const unrounded = asExact(SUBJECT, entries);
  const diagnosis = diagnose(SUBJECT, unrounded ?? entries);
  const { table, mended, violations, suspects, warnings } = diagnosis;
  const found = SUBJECT.orders(table);
  const orders = {
    interiorOrder: found.interiorOrder,
    boundaryOrder: Math.min(found.boundaryOrder, found.boundaryValueOrder - 1),
  };
  const positive = [...table.nodeNorm, ...table.centreNorm].every(({ value }) => value.gt(0));
  const faults = [
    ...faultsIn(diagnosis),
    ...(violations.length === 0
      ? shortfalls("the pair", orders, { ...stated, boundaryOrder: claimed ?? stated.boundaryOrder })
      : []),
    ...(positive ? [] : ["a weight of the norms is not positive"]),
    ...[staggeredReachFault(table) ?? []].flat(),
  ];
  return {
    name,
    kind: "staggered",
    ok: faults.length === 0,
    exact: unrounded !== undefined,
    r: table.toNodes.length,
    norm: "diagonal",
    identity: !violations.some(({ law }) => law === "identity"),
    positive,
    ...orders,
    rowOrders: { minus: [], plus: [] },
    dissipative: false,
    faults,
    suspects,
    warnings: [...notes, ...warnings],
    staggered: mended && repairOf(entries, mended),
  };
}
