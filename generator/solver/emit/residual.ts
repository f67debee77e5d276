import { formatRational } from "../../exact/rational.js";
import { type Expression, Graph, subexpressions, vanishes } from "../../expression/graph.js";
import { groupedRow, type Row } from "../../kernel/ir.js";
import { rowSum } from "../../kernel/passes/expand.js";
import { convolve, type Stencil } from "../../operator/stencil.js";
import { expressionText, shiftedBy } from "../../targets/infix.js";
import { block, indented, mentionedIn } from "../../targets/lines.js";
import { scriptDialect } from "../../targets/typescript/tree.js";
import { type Derivative, edgeOf } from "../problem/discretisation.js";
import { type DiscreteSystem, diagonalSpeeds } from "../problem/system.js";
import { type Straightline, straightline } from "./straightline.js";

// The two loops of a solver, over the points: the right-hand side and its Jacobian.

/** Loads unknowns from the point at u[k], and parameters from p. */
export function stateSource(name: string): string | undefined {
  const [, kind, index] = /^([up])(\d+)$/.exec(name) ?? [];
  return kind && (kind === "u" ? `u[${shiftedBy("k", Number(index))}]!` : `p[${index}]!`);
}

const isSteady = (name: string): boolean => /^(t|p\d+)$/.test(name);

export const edgeWidth = ({ slopes }: DiscreteSystem): number =>
  Math.max(1, ...slopes.map(({ derivative }) => edgeOf(derivative)));

interface Interior {
  /** The scaled coefficients are in prefix0, prefix1, …. */
  readonly prefix: string;
  readonly row: Row;
  readonly order: number;
}

function interiorsOf({ slopes }: DiscreteSystem): Map<Derivative, Interior> {
  const derivatives = [...new Set(slopes.map(({ derivative }) => derivative))];
  return new Map(
    derivatives.map((derivative, k) => {
      const { coefficients, offset }: Stencil = derivative.factors.map(({ interior }) => interior).reduce(convolve);
      return [derivative, { prefix: `${"abcd"[k]}`, row: groupedRow(coefficients, offset), order: derivative.order }];
    }),
  );
}

const nameOf = (variable: Expression): string => (variable.op === "variable" ? variable.name : "");

/** Computes the slopes that are mentioned. */
function slopeStatements(system: DiscreteSystem, mentions: (name: string) => boolean): string[] {
  const n = system.rate.length;
  const interiors = interiorsOf(system);
  const used = [...system.slopes.entries()].filter(([, { variable }]) => mentions(nameOf(variable)));
  if (used.length === 0) return [];
  const inside = used.map(([, { variable, derivative, unknown }]) => {
    const { row, prefix } = interiors.get(derivative) as Interior;
    const g = new Graph();
    const sum = rowSum(
      g,
      row,
      (_, shift) => g.variable(`u[${shiftedBy("k", shift * n + unknown)}]!`),
      (_, k) => g.variable(prefix + k),
    );
    return `${nameOf(variable)} = ${expressionText(sum, scriptDialect(), () => undefined)};`;
  });
  return [
    ...used.map(([, { variable }]) => `let ${nameOf(variable)}: number;`),
    ...branch(
      used.map(([s, { variable, unknown }]) => `${nameOf(variable)} = edgeSlope(edge[${s}]!, u, ${n}, ${unknown});`),
      inside,
    ),
  ];
}

const branch = (atEdge: readonly string[], inside: readonly string[]): string[] => [
  "if (edge) {",
  ...indented(atEdge),
  "} else {",
  ...indented(inside),
  "}",
];

/** The loop around the statements of one point, with just the declarations that they need. */
function pointLoop(system: DiscreteSystem, code: Straightline): string[] {
  const point = [...slopeStatements(system, mentionedIn(code.body)), ...code.body];
  if (point.length === 0) return [];
  const needs = mentionedIn([...point, ...code.hoisted]);
  const where = (name: string, line: string): string[] => (needs(name) ? [line] : []);
  const coefficients = [...interiorsOf(system).values()].flatMap(({ prefix, row, order }) =>
    row.flatMap(({ literal, coefficient }, k) =>
      where(
        `${prefix}${k}`,
        `const ${prefix}${k} = ${literal} / ${order === 1 ? "grid.dx" : "(grid.dx * grid.dx)"}; // ${formatRational(coefficient)}`,
      ),
    ),
  );
  return [
    ...where("p", "const p = grid.parameters;"),
    ...where("waves", "const waves = grid.characteristics;"),
    "const points = grid.x;",
    ...coefficients,
    ...code.hoisted,
    ...block(`for (let j = 0, k = 0; j < points.length; j++, k += ${system.rate.length})`, [
      ...where("x", "const x = points[j]!;"),
      ...where("edge", `const edge = edgeAt(grid, ${edgeWidth(system)}, j);`),
      ...point,
    ]),
  ];
}

/** Begins the statements of a point with sign(A₂₂) and, if `varied`, its derivatives. */
function begin(
  { problem, split, held, speeds, speedSlopes }: DiscreteSystem,
  roots: readonly Expression[],
  varied: boolean,
): Straightline {
  const needed = new Set(subexpressions(roots));
  if (!split) {
    const used = diagonalSpeeds(problem).flatMap((speed, i) => (needed.has(held[i]) ? [{ speed, i }] : []));
    const code = straightline([...used.map(({ speed }) => speed), ...roots], stateSource, isSteady);
    for (const { speed, i } of used)
      code.body.push(
        `const held${i} = hold(grid.held, ${shiftedBy(held.length > 1 ? `${held.length} * j` : "j", i)}, ${code.value(speed)});`,
      );
    return code;
  }
  const changes = varied ? speedSlopes : [];
  const fromWaves = (name: string): string | undefined => {
    const [, kind, index] = /^(s|held)(\d+)$/.exec(name) ?? [];
    return kind && `waves.${kind === "s" ? "result" : "kept"}[${index}]!`;
  };
  const code = straightline(
    [...speeds, ...changes.flat(), ...roots],
    (name) => stateSource(name) ?? fromWaves(name),
    isSteady,
  );
  const fill = (target: string, entries: readonly Expression[]): void => {
    for (const [k, entry] of entries.entries()) code.body.push(`waves.${target}[${k}] = ${code.value(entry)};`);
  };
  fill("matrix", speeds);
  code.body.push("waves.sign();", ...(held.length > 0 ? ["waves.hold(grid.held, j);"] : []));
  changes.forEach((entries, c) => {
    const wanted = [...split.signSlopes[c].entries()].filter(
      ([, variable]) => !vanishes(variable) && needed.has(variable),
    );
    if (wanted.length === 0) return;
    fill("change", entries);
    code.body.push(
      "waves.vary();",
      ...wanted.map(([k, variable]) => `const ${nameOf(variable)} = waves.change[${k}]!;`),
    );
  });
  return code;
}

export function rateStatements(system: DiscreteSystem): string[] {
  const code = begin(system, system.rate, false);
  for (const [a, e] of system.rate.entries()) code.body.push(`out[${shiftedBy("k", a)}] = ${code.value(e)};`);
  return pointLoop(system, code);
}

/** Row a of the Jacobian: ∂rate/∂u on the diagonal block, and ∂rate/∂slope times each slope's row. */
function jacobianRow(system: DiscreteSystem, code: Straightline, a: number): { atEdge: string[]; inside: string[] } {
  const { slopes, byUnknown, bySlope } = system;
  const n = byUnknown.length;
  const interiors = interiorsOf(system);
  const terms = new Map<number, string[]>();
  const put = (column: number, term: string): unknown => terms.set(column, [...(terms.get(column) ?? []), term]);
  const atEdge: string[] = [];
  byUnknown.forEach((column, c) => {
    if (vanishes(column[a])) return;
    const value = code.value(column[a], true);
    put(c, `+ ${value}`);
    atEdge.push(`entries[${shiftedBy(`row${a} + k`, c)}] = ${value};`);
  });
  slopes.forEach(({ derivative, unknown }, s) => {
    if (vanishes(bySlope[s][a])) return;
    const factor = code.value(bySlope[s][a], true);
    const { row, prefix } = interiors.get(derivative) as Interior;
    atEdge.push(`addEdgeSlope(edge[${s}]!, entries, ${n}, ${shiftedBy(`row${a}`, unknown)}, ${factor});`);
    row.forEach(({ taps }, k) => {
      for (const { index, negative } of taps)
        put(index * n + unknown, `${negative ? "-" : "+"} ${prefix}${k}${factor === "1" ? "" : ` * ${factor}`}`);
    });
  });
  const inside = [...terms]
    .sort(([i], [j]) => i - j)
    .map(
      ([column, parts]) =>
        `entries[${shiftedBy(`row${a} + k`, column)}] = ${parts.join(" ").replace(/^\+ |^(-) /, "$1")};`,
    );
  if (inside.length > 0) code.body.push(`const row${a} = start[${shiftedBy("k", a)}]!;`);
  return { atEdge, inside };
}

export function jacobianStatements(system: DiscreteSystem): string[] {
  const roots = [...system.byUnknown, ...system.bySlope].flat().filter((e) => !vanishes(e));
  if (roots.length === 0) return [];
  const code = begin(system, roots, true);
  const rows = system.rate.map((_, a) => jacobianRow(system, code, a));
  for (const line of branch(
    rows.flatMap(({ atEdge }) => atEdge),
    rows.flatMap(({ inside }) => inside),
  ))
    code.body.push(line);
  return pointLoop(system, code);
}
