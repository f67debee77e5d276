import { closest } from "fastest-levenshtein";
import { z } from "zod";
import { InputError, quoted, within } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import { type Expression, Graph } from "../../expression/graph.js";
import { checkIdentifier, parse, type Scope } from "../../expression/parse.js";
import { readJson } from "../../input/json.js";
import { byNameShape, checkShape, closedObject, expressionShape, integerShape } from "../../input/shape.js";
import { LIMITS } from "../../limits.js";
import {
  type BoundaryValues,
  forcedTo,
  type Problem,
  parameterVariable,
  type Side,
  unknownVariables,
} from "./problem.js";

const namesShape = z.array(z.string()).optional();
const matrixShape = z.array(z.array(expressionShape)).optional();

export const problemShape = closedObject({
  $schema: z.string().optional(),
  formatVersion: integerShape.optional(),
  name: z.string().optional().describe("Names the generated solver"),
  description: z.string().optional(),
  parabolic: namesShape.describe("The unknowns that have a second derivative"),
  hyperbolic: namesShape.describe("The other unknowns"),
  parameters: byNameShape.describe("Named constants, which a caller can override"),
  A: matrixShape.describe("The n×n factor of u_x, on the left side"),
  B: matrixShape.describe("The m×m factor of the parabolic unknowns' u_xx"),
  C: z.array(expressionShape).optional().describe("The source of each equation"),
  domain: z.array(expressionShape).length(2, "must be like [0, 1]").optional(),
  initial: byNameShape.describe("Each unknown at t = 0"),
  left: byNameShape.describe("Data at the left end"),
  right: byNameShape.describe("Data at the right end"),
  exact: byNameShape.describe("A known solution, which also supplies any data left out"),
  manufactured: byNameShape.describe("A solution from which the forcing and all data are derived"),
});

type File = z.infer<typeof problemShape>;
type Text = z.infer<typeof expressionShape>;
type ByName = "parameters" | "initial" | Side | "exact" | "manufactured";

/** A problem file while it is read. */
interface Reading {
  readonly g: Graph;
  readonly file: File;
  readonly unknowns: readonly string[];
  /** For constants, for data, and for coefficients. */
  readonly scopes: Readonly<Record<"constant" | "data" | "state", Scope>>;
}

const entriesOf = (file: File, key: ByName): [string, Text][] =>
  Object.entries(file[key] ?? {}).map(([name, text]) => [name.normalize("NFC"), text]);
const read = (g: Graph, field: string, text: Text, scope: Scope): Expression =>
  within(field, () => parse(g, String(text), scope));

function checkNames(file: File): string[] {
  const unknowns = [...(file.parabolic ?? []), ...(file.hyperbolic ?? [])].map((name) => name.normalize("NFC"));
  if (unknowns.length === 0) throw new InputError('has no unknowns; name them in "parabolic" or "hyperbolic"');
  if (unknowns.length > LIMITS.unknowns)
    throw new InputError(`${unknowns.length} unknowns are past the limit of ${LIMITS.unknowns}`);
  const parameters = entriesOf(file, "parameters").map(([name]) => name);
  if (parameters.length > LIMITS.parameters)
    throw new InputError(`parameters: are past the limit of ${LIMITS.parameters}`);
  [...unknowns, ...parameters].forEach((name, k, names) => {
    const field = k >= unknowns.length ? "parameters" : k < (file.parabolic?.length ?? 0) ? "parabolic" : "hyperbolic";
    within(field, () => checkIdentifier(name));
    if (names.indexOf(name) < k) throw new InputError(`${field}: ${quoted(name)} is used twice; rename one`);
  });
  return unknowns;
}

function begin(file: File): Reading {
  const g = new Graph();
  const unknowns = checkNames(file);
  const u = unknownVariables(g, unknowns.length);
  const place = ["t", "x"].map((name) => [name, g.variable(name)] as const);
  const state = new Map<string, Expression | string>([
    ...entriesOf(file, "parameters").map(([name], k) => [name, parameterVariable(g, k)] as const),
    ...unknowns.map((name, c) => [name, u[c]] as const),
    ...place,
  ]);
  const without = (names: readonly string[], why: string): Scope =>
    new Map([...state, ...names.map((name) => [name, why] as const)]);
  const scopes = {
    state,
    data: without(unknowns, "is an unknown, and data may depend only on t, x and the parameters"),
    constant: without([...unknowns, "t", "x"], "may not appear in a constant"),
  };
  return { g, file, unknowns, scopes };
}

function readParameters({ g, file, scopes }: Reading): Problem["parameters"] {
  const entries = entriesOf(file, "parameters");
  const scope = new Map([
    ...scopes.constant,
    ...entries.map(([name]) => [name, "is not defined yet; list it earlier"] as const),
  ]);
  return entries.map(([name, text], k) => {
    const value = read(g, `parameters.${name}`, text, scope);
    scope.set(name, parameterVariable(g, k));
    return { name, value };
  });
}

function readRow(
  { g, scopes }: Reading,
  field: string,
  row: readonly Text[] | undefined,
  size: number,
  each: string,
): Expression[] {
  if (row && row.length !== size)
    throw new InputError(`${field}: has ${row.length} entries and needs ${size}, one for each ${each}`);
  return tabulate(size, (j) => (row ? read(g, `${field}[${j}]`, row[j], scopes.state) : g.zero));
}

function readMatrix(reading: Reading, key: "A" | "B", size: number, each: string): Expression[][] {
  const rows = reading.file[key];
  if (rows && rows.length !== size)
    throw new InputError(`${key}: has ${rows.length} rows and needs ${size}, one for each ${each}`);
  return tabulate(size, (i) => readRow(reading, `${key}[${i}]`, rows?.[i], size, each));
}

function readData({ g, file, unknowns, scopes }: Reading, key: ByName): (Expression | undefined)[] {
  const given = new Map(entriesOf(file, key));
  const stray = [...given.keys()].find((name) => !unknowns.includes(name));
  if (stray !== undefined)
    throw new InputError(
      `${key}: ${quoted(stray)} is no unknown; did you mean "${closest(stray.slice(0, 100), unknowns)}"?`,
    );
  return unknowns.map((name) =>
    given.has(name) ? read(g, `${key}.${name}`, given.get(name) as Text, scopes.data) : undefined,
  );
}

function complete(
  { unknowns }: Reading,
  key: ByName,
  values: readonly (Expression | undefined)[],
  why: string,
): Expression[] {
  const missing = values.indexOf(undefined);
  if (missing >= 0) throw new InputError(`${key}: ${quoted(unknowns[missing])} is missing; ${why}`);
  return values as Expression[];
}

/** Reads the bytes or text of a problem file. No text of it is kept but the names. */
export function readProblem(content: Uint8Array | string): Problem {
  const json = readJson(content);
  checkShape(problemShape, json);
  // The parsed copy would lose an unknown named __proto__.
  const file = json as File;
  const reading = begin(file);
  const { g, unknowns, scopes } = reading;
  const m = file.parabolic?.length ?? 0;
  if (m > 0 && !file.B)
    throw new InputError(
      'B: is missing, and parabolic unknowns need B + Bᵀ > 0; give it, or list them under "hyperbolic"',
    );
  const coefficients = {
    graph: g,
    A: readMatrix(reading, "A", unknowns.length, "unknown"),
    B: readMatrix(reading, "B", m, "parabolic unknown"),
    C: readRow(reading, "C", file.C, unknowns.length, "unknown"),
  };

  const known = file.manufactured ? "manufactured" : file.exact ? "exact" : undefined;
  const exact = known && complete(reading, known, readData(reading, known), "a solution needs every unknown");
  const data = (key: ByName): (Expression | undefined)[] =>
    readData(reading, key).map((value, c) => (file.manufactured ? exact?.[c] : (value ?? exact?.[c])));
  const boundary = (side: Side): BoundaryValues => {
    complete(reading, side, data(side).slice(0, m), "parabolic unknowns need data at both ends");
    return { values: data(side), named: readData(reading, side).flatMap((value, c) => (value ? [c] : [])) };
  };
  const replaced = file.manufactured ? (["initial", "left", "right", "exact"] as const).filter((key) => file[key]) : [];
  return {
    ...coefficients,
    name: file.name,
    unknowns,
    parabolic: m,
    parameters: readParameters(reading),
    C: file.manufactured && exact ? forcedTo(coefficients, exact) : coefficients.C,
    domain: (file.domain ?? [0, 1]).map((text, k) => read(g, `domain[${k}]`, text, scopes.constant)),
    initial: complete(reading, "initial", data("initial"), "every unknown needs initial data"),
    left: boundary("left"),
    right: boundary("right"),
    exact,
    warnings: replaced.length > 0 ? [`the manufactured solution replaces the values in ${replaced.join(", ")}`] : [],
  };
}
