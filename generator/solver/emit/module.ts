import type { Matrix, Vector } from "../../exact/matrix.js";
import { differentiate } from "../../expression/differentiate.js";
import { vanishes } from "../../expression/graph.js";
import { literalOf } from "../../kernel/ir.js";
import type { Banded } from "../../operator/banded.js";
import { indented, mentionedIn } from "../../targets/lines.js";
import type { GeneratedFile } from "../../targets/marker.js";
import {
  declareConstant,
  declareFunction,
  declareUsing,
  exportRuntime,
  importRuntime,
  printModule,
  type Statement,
} from "../../targets/typescript/source.js";
import type { BoundaryValues, Problem, Side } from "../problem/problem.js";
import { type DiscreteSystem, neededResolution } from "../problem/system.js";
import { ARRAY, givenFunction, pointwiseFunction } from "./functions.js";
import { conditionsPart, surveyPart, weakDifferences, weakPart } from "./parts.js";
import { edgeWidth, jacobianStatements, rateStatements, stateSource } from "./residual.js";
import { straightline } from "./straightline.js";

function settle({ parameters, domain }: Problem): Statement {
  const code = straightline([...parameters.map(({ value }) => value), ...domain], stateSource);
  for (const [k, { value }] of parameters.entries())
    code.body.push(`if (Number.isNaN(p[${k}])) p[${k}] = ${code.value(value)};`);
  const ends = domain.map((e) => code.value(e));
  return declareUsing(
    { name: "settle", doc: "The defaults of the parameters, and the domain." },
    { p: ARRAY },
    "[number, number]",
    [...code.body, `return [${ends.join(", ")}];`],
  );
}

function boundaryFunctions({ graph: g }: Problem, side: string, { values }: BoundaryValues): Statement[] {
  const filled = values.map((value) => value ?? g.zero);
  return [
    givenFunction(`${side}Values`, `The data at the ${side} end.`, filled),
    givenFunction(`${side}Rates`, "Their derivatives in time.", differentiate(g, filled, g.variable("t"))),
  ];
}

function boundaryData(problem: Problem, side: Side): string {
  const {
    parabolic,
    [side]: { values, named, penalties },
  } = problem;
  const hyperbolic = named.filter((c) => c >= parabolic).map((c) => c - parabolic);
  return `${side}: { named: [${hyperbolic.join(", ")}], complete: ${!values.includes(undefined)}, values: ${side}Values, rates: ${side}Rates${conditionsPart(
    problem,
    side,
    penalties,
  )
    .lines.map((line) => `, ${line}`)
    .join("")} },`;
}

const list = (values: Vector): string => `[${values.map(literalOf).join(", ")}]`;
const object = (lines: readonly string[]): string => ["{", ...indented(lines), "}"].join("\n");

function difference({ left, interior, right }: Banded, k: number): Statement {
  const rows = (key: string, values: Matrix): string[] => [
    `${key}: [`,
    ...indented(values.map((row) => `${list(row)},`)),
    "],",
  ];
  const lines = [
    ...rows("left", left),
    `offset: ${interior.offset},`,
    `interior: ${list(interior.coefficients)},`,
    ...rows("right", right),
  ];
  return declareConstant({ name: `difference${k}` }, undefined, object(lines));
}

function equations(
  { problem, discretisation, slopes, bySlope, held }: DiscreteSystem,
  operators: readonly Banded[],
  edge: number,
  more: readonly string[],
): Statement {
  const slopeLines = slopes.map(({ derivative, unknown }, s) => {
    const factors = derivative.factors.map((factor) => `difference${operators.indexOf(factor)}`);
    const dependent = bySlope[s].flatMap((e, a) => (vanishes(e) ? [] : [a]));
    return `{ factors: [${factors.join(", ")}], order: ${derivative.order}, unknown: ${unknown}, equations: [${dependent.join(", ")}] },`;
  });
  const lines = [
    "unknowns,",
    `parabolic: ${problem.parabolic},`,
    "parameters,",
    "minCells,",
    `time: "${discretisation.time ?? "radau"}",`,
    `edge: ${edge},`,
    ...(discretisation.grid ? [`grid: ${list(discretisation.grid)},`] : []),
    `held: ${held.length},`,
    ...["slopes: [", ...indented(slopeLines), "],"],
    `weights: [${discretisation.weights.map(list).join(", ")}],`,
    ...[
      "settle",
      "rate",
      "jacobian",
      "speeds",
      "speedSlopes",
      "viscosity",
      "resolution",
      "initial",
      ...(problem.exact ? ["exact"] : []),
    ].map((key) => `${key},`),
    boundaryData(problem, "left"),
    boundaryData(problem, "right"),
    ...more,
  ];
  return declareConstant({ name: "equations" }, "Equations", object(lines));
}

function publicPart({ problem, discretisation }: DiscreteSystem): Statement[][] {
  const names = (items: readonly string[]): string =>
    `[${items.map((item) => JSON.stringify(item)).join(", ")}] as const`;
  const create = (kind: string, doc: string): Statement =>
    declareFunction(
      { name: `create${kind}`, doc, exported: true },
      { options: `${kind}Options<(typeof parameters)[number]>` },
      kind,
      [`return new ${kind}(equations, options);`],
    );
  return [
    [
      declareConstant(
        { name: "unknowns", doc: "In the order of u0, u1, … below.", exported: true },
        undefined,
        names(problem.unknowns),
      ),
      declareConstant(
        { name: "parameters", doc: "In the order of p0, p1, … below.", exported: true },
        undefined,
        names(problem.parameters.map(({ name }) => name)),
      ),
      declareConstant(
        { name: "minCells", doc: "The smallest grid.", exported: true },
        "number",
        `${discretisation.minPoints - 1}`,
      ),
    ],
    [
      create("Solver", "A solver at t = 0."),
      create("System", "The right-hand side and its Jacobian, for an integrator of your own."),
    ],
  ];
}

/** The module of a solver. `name` must be safe for a file. */
export function printSolver(name: string, system: DiscreteSystem): GeneratedFile {
  const { problem, discretisation, slopes } = system;
  const [rate, jacobian] = [rateStatements(system), jacobianStatements(system)];
  const operators = [
    ...new Set([...slopes.flatMap(({ derivative }) => derivative.factors), ...weakDifferences(system)]),
  ];
  const parts = [weakPart(system, operators), surveyPart(problem)];
  const { graph: g, B, G } = problem;
  const loop = { grid: "Grid", t: "number", u: ARRAY };
  const fromGrid = ["addEdgeSlope", "edgeAt", "edgeSlope", "hold"].filter(mentionedIn([...rate, ...jacobian]));
  const printed = (special: readonly string[]): GeneratedFile =>
    printModule(
      `${name}.ts`,
      [
        `Solves u_t + ${problem.F ? "F_x + " : ""}A·u_x = ${G ? "(G·u_x)_x + " : ""}B·u_xx + C by ${discretisation.summary}.`,
      ],
      [
        [
          importRuntime("equations", ["type Equations", "type Grid"]),
          ...(fromGrid.length > 0 ? [importRuntime("grid", fromGrid)] : []),
          ...(special.length > 0 ? [importRuntime("special", special)] : []),
          importRuntime("solver", ["Solver", "type SolverOptions"]),
          importRuntime("system", ["System", "type SystemOptions"]),
        ],
        [exportRuntime("equations", ["SolverError"])],
        ...publicPart(system),
        [
          declareUsing({ name: "rate", doc: "u_t at each point." }, { ...loop, out: ARRAY }, "void", rate),
          declareUsing(
            { name: "jacobian", doc: "The derivatives of `rate`." },
            { ...loop, entries: ARRAY, start: "Int32Array" },
            "void",
            jacobian,
          ),
          pointwiseFunction("speeds", "A₂₂.", system.speeds),
          pointwiseFunction("speedSlopes", "Its derivatives by each unknown.", system.speedSlopes.flat()),
          pointwiseFunction(
            "viscosity",
            "B₁₁.",
            B.flatMap((row, a) => row.map((entry, b) => g.add(entry, G?.[a][b] ?? g.zero))),
          ),
          pointwiseFunction("resolution", "The cells per unit length that keep the coupling stable.", [
            neededResolution(problem, discretisation),
          ]),
          settle(problem),
          givenFunction("initial", "The data at t = 0.", problem.initial),
          ...(problem.exact ? [givenFunction("exact", "The known solution.", problem.exact)] : []),
          ...boundaryFunctions(problem, "left", problem.left),
          ...boundaryFunctions(problem, "right", problem.right),
          ...(["left", "right"] as const).flatMap(
            (side) => conditionsPart(problem, side, problem[side].penalties).statements,
          ),
          ...parts.flatMap(({ statements }) => statements),
        ],
        operators.map(difference),
        [
          equations(
            system,
            operators,
            edgeWidth(system),
            parts.flatMap(({ lines }) => lines),
          ),
        ],
      ],
    );
  // Only the printed code shows which special functions are left in it.
  const plain = printed([]);
  const special = ["Lookup", "erf", "erfc"].filter((some) => new RegExp(`\\b${some}\\(`).test(plain.content));
  return special.length > 0 ? printed(special) : plain;
}
