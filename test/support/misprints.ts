// Plants seeded misprints in D₂(b), in a closure file or in a list of its terms, and tells what the audit made of them.
import { audit, readTable } from "../../generator/index.js";
import { firstRows, indicesOf, linesOf, misprintOf, termsOf } from "./bilinear.js";
import { F } from "./exact.js";

const pick = (items, random) => items[Math.floor(items.length * random())];

/**
 * "named" if every misprint is among the suspects, with its right value, and nothing else is. "traced" if the verdict only
 * says where to look. `planted` has the right value at each place, and `misprintAt` tells which misprint a place has.
 */
function outcomeOf({ ok, suspects, faults }, planted, placeOf, misprintAt = (place) => place) {
  if (ok) return "missed";
  if (suspects.length === 0) return faults.some((fault) => fault.includes("look at")) ? "traced" : "unexplained";
  const isRight = (suspect) => Math.abs(F(suspect.expected).valueOf() - planted.get(placeOf(suspect))) < 1e-8;
  if (!suspects.every(isRight)) return "misnamed";
  const countAt = (places) => new Set(places.map(misprintAt)).size;
  return countAt(suspects.map(placeOf)) === countAt([...planted.keys()]) ? "named" : "partly named";
}

/** One misprint, or a symmetric pair, in the "boundary" blocks, the "interior" block or "S" of a closure file. */
export function misprintInFile(file, { part, isPair, write }, random) {
  const { boundary, interior, boundaryDerivative } = file.variable;
  const lists = {
    boundary: boundary.map((block, k) => [`variable.boundary[${k}]`, block]),
    interior: [["variable.interior.matrix", interior.matrix]],
    S: [["variable.boundaryDerivative", [boundaryDerivative]]],
  };
  const places = lists[part].flatMap(([table, rows]) =>
    rows.flatMap((row, i) => row.map((x, j) => ({ table, i, j, x: F(x) }))),
  );
  const { table, i, j, x } = pick(
    places.filter((place) => !place.x.equals(0) && !(isPair && place.i === place.j)),
    random,
  );
  const change = misprintOf(x, random);
  const planted = new Map(
    [`${table} ${i} ${j}`, ...(isPair ? [`${table} ${j} ${i}`] : [])].map((at) => [at, x.valueOf()]),
  );
  const written = ([name, rows]) =>
    rows.map((row, a) => row.map((y, b) => write(planted.has(`${name} ${a} ${b}`) ? x.add(change) : F(y))));
  const variable = {
    boundary: lists.boundary.map(written),
    interior: { ...interior, matrix: written(lists.interior[0]) },
    boundaryDerivative: written(lists.S[0])[0],
  };
  const verdict = audit(readTable(JSON.stringify({ ...file, variable })));
  return outcomeOf(verdict, planted, (suspect) => `${suspect.table} ${suspect.row} ${suspect.column}`);
}

/**
 * The same in the terms of a `matrix`, which is "D", "HD" or "M", with the indices in any order. It has `rows` boundary
 * rows. A misprint of the interior is in every later row, and is named in the first of them that shows it.
 */
export function misprintInTerms(file, { part, isPair, write, matrix, rows, isWhole }, random) {
  const n = 2 * rows + 8;
  const whole = termsOf(file, n, matrix);
  const terms = isWhole ? whole : firstRows(whole, rows);
  const isIn = {
    boundary: ([i, j, k]) => i < rows && (i > 0 || k > 0) && (!isPair || (j < rows && (j > 0 || k > 0))),
    interior: ([i]) => i === n / 2,
    S: ([i, , k]) => i === 0 && k === 0,
  }[part];
  const [i, j, k] = pick(
    [...terms.keys()].map(indicesOf).filter((place) => isIn(place) && !(isPair && place[0] === place[1])),
    random,
  );
  const isInterior = part === "interior";
  const keyOf = ([a, b, c]) => (isInterior ? `${b - a} ${c - a}` : `${a} ${b} ${c}`);
  const places = [[i, j, k], ...(isPair ? [[j, i, k]] : [])];
  const misprints = new Set(places.map(keyOf));
  const planted = new Map();
  const x = terms.get(`${i} ${j} ${k}`);
  const factor = x.add(misprintOf(x, random)).div(x);
  for (const [place, y] of terms) {
    const indices = indicesOf(place);
    const isReached = !isInterior || (indices[0] >= rows && indices[0] < n - rows);
    if (!isReached || !misprints.has(keyOf(indices))) continue;
    planted.set(place, y.valueOf());
    terms.set(place, y.mul(factor));
  }
  const order = pick(["012", "021", "102", "120", "201", "210"], random).split("").map(Number);
  const verdict = audit(readTable(linesOf(terms, write, order)));
  const placeOf = ({ indices = [] }) => [0, 1, 2].map((axis) => indices[order.indexOf(axis)] - 1).join(" ");
  return outcomeOf(verdict, planted, placeOf, (place) => keyOf(indicesOf(place)));
}
