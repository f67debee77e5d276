import type { z } from "zod";
import { InputError, printable, quoted, within } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import { type Expression, Graph, subexpressions, substitute, vanishes } from "../../expression/graph.js";
import { type Callable, checkIdentifier, parse, type Scope } from "../../expression/parse.js";
import { readJson } from "../../input/json.js";
import { checkShape, type expressionShape } from "../../input/shape.js";
import { suggestion } from "../../input/suggest.js";
import { LIMITS } from "../../limits.js";
import { boundaryFrom, type WrittenCondition } from "./conditions.js";
import {
  type BoundaryValues,
  forcedTo,
  type MeasuredTable,
  type Problem,
  parameterVariable,
  type Side,
  slopeVariables,
  unknownVariables,
} from "./problem.js";
import { problemShape } from "./shape.js";
import { type Beside, readMeasured } from "./tables.js";

type File = z.infer<typeof problemShape>;
type Text = z.infer<typeof expressionShape>;
type ByName = "parameters" | "initial" | Side | "exact" | "manufactured";

/** A problem file while it is read. */
interface Reading {
  readonly g: Graph;
  readonly file: File;
  readonly unknowns: readonly string[];
  /** For constants, for data, for coefficients, and for sources and conditions. */
  readonly scopes: Readonly<Record<"constant" | "data" | "state" | "sloped", Scope>>;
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

function begin(file: File, tables: readonly MeasuredTable[]): Reading {
  const g = new Graph();
  const unknowns = checkNames(file);
  const u = unknownVariables(g, unknowns.length);
  const place = ["t", "x"].map((name) => [name, g.variable(name)] as const);
  const taken = [...unknowns, ...entriesOf(file, "parameters").map(([name]) => name)];
  for (const { name } of tables) {
    within("tables", () => checkIdentifier(name));
    if (taken.includes(name)) throw new InputError(`tables: ${quoted(name)} is used twice; rename one`);
  }
  const slopes = unknowns
    .map((name, c) => [`${name}_x`, slopeVariables(g, u.length)[c]] as const)
    .filter(([name]) => !taken.includes(name));
  const state = new Map<string, Expression | string | Callable>([
    ...(["erf", "erfc"] as const).map((name): [string, Callable] => [name, (_, a) => g.call(name, a)]),
    ...slopes.map(([name]) => [name, "is a derivative, which only C and the boundary conditions may have"] as const),
    ...tables.map(({ name }, k): [string, Callable] => [name, (_, a) => g.call("lookup", a, g.number(k), g.zero)]),
    ...entriesOf(file, "parameters").map(([name], k) => [name, parameterVariable(g, k)] as const),
    ...unknowns.map((name, c) => [name, u[c]] as const),
    ...place,
  ]);
  const without = (names: readonly string[], why: string): Scope =>
    new Map([...state, ...names.map((name) => [name, why] as const)]);
  const scopes = {
    state,
    sloped: new Map([...state, ...slopes]),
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
  scope: Scope = scopes.state,
): Expression[] {
  if (row && row.length !== size)
    throw new InputError(`${field}: has ${row.length} entries and needs ${size}, one for each ${each}`);
  return tabulate(size, (j) => (row ? read(g, `${field}[${j}]`, row[j], scope) : g.zero));
}

function readMatrix(reading: Reading, key: "A" | "B" | "G", size: number, each: string): Expression[][] {
  const rows = reading.file[key];
  if (rows && rows.length !== size)
    throw new InputError(`${key}: has ${rows.length} rows and needs ${size}, one for each ${each}`);
  return tabulate(size, (i) => readRow(reading, `${key}[${i}]`, rows?.[i], size, each));
}

function readData({ g, file, unknowns, scopes }: Reading, key: ByName): (Expression | undefined)[] {
  const given = new Map(entriesOf(file, key));
  const stray = [...given.keys()].find((name) => !unknowns.includes(name));
  if (stray !== undefined)
    throw new InputError(`${key}: ${quoted(stray)} is no unknown; ${suggestion(stray, unknowns)}`);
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

function readSources(reading: Reading, m: number): Expression[] {
  const { g, file, unknowns, scopes } = reading;
  const sources = readRow(reading, "C", file.C, unknowns.length, "unknown", scopes.sloped);
  const waves = slopeVariables(g, unknowns.length).slice(m);
  const wrong = sources.findIndex(
    (source, a) => a >= m && subexpressions([source]).some((part) => waves.includes(part)),
  );
  if (wrong >= 0)
    throw new InputError(
      `C[${wrong}]: the derivative of a hyperbolic unknown changes the characteristics, so it belongs in A or F and not in this source`,
    );
  return sources;
}

function readConditions({ g, file, unknowns, scopes }: Reading, side: Side): WrittenCondition[] {
  return entriesOf(file, side).map(([key, text]) => {
    if (/^[\p{L}_][\p{L}\w]*$/u.test(key) && !scopes.sloped.has(key))
      throw new InputError(
        `${side}: ${quoted(key)} is no unknown; ${suggestion(
          key,
          unknowns.flatMap((name) => [name, `${name}_x`]),
        )}`,
      );
    const field = `${side}.${printable(key.slice(0, 100))}`;
    return { key, sides: [read(g, field, key, scopes.sloped), read(g, field, text, scopes.sloped)] };
  });
}

/** Whether each of these vanishes at a place, whatever the unknowns, the time and the parameters are. */
const vanishAt = (g: Graph, roots: readonly Expression[], place: Expression): boolean =>
  substitute(g, roots, new Map([[g.variable("x"), place]])).every(vanishes);

/** Reads the bytes or text of a problem file. No text of it is kept but the names. */
export function readProblem(content: Uint8Array | string, beside?: Beside): Problem {
  const json = readJson(content);
  checkShape(problemShape, json, 2);
  // The parsed copy would lose an unknown named __proto__.
  const file = json as File;
  const tables = Object.entries(file.tables ?? {}).map(([name, given]) =>
    within(`tables.${printable(name.slice(0, 100))}`, () => readMeasured(name.normalize("NFC"), given, beside)),
  );
  const reading = begin(file, tables);
  const { g, unknowns, scopes } = reading;
  const m = file.parabolic?.length ?? 0;
  if (m > 0 && !file.B && !file.G)
    throw new InputError(
      'B: is missing, and parabolic unknowns need diffusion; give B or G, or list them under "hyperbolic"',
    );
  if (file.periodic && (file.left || file.right))
    throw new InputError("periodic: takes the place of left and right; remove those, or this");
  const coefficients = {
    graph: g,
    A: readMatrix(reading, "A", unknowns.length, "unknown"),
    B: readMatrix(reading, "B", m, "parabolic unknown"),
    C: readSources(reading, m),
    F: file.F && readRow(reading, "F", file.F, unknowns.length, "unknown"),
    G: file.G && readMatrix(reading, "G", m, "parabolic unknown"),
  };
  const { A, B, C, F = [], G = [] } = coefficients;

  const known = file.manufactured ? "manufactured" : file.exact ? "exact" : undefined;
  const exact = known && complete(reading, known, readData(reading, known), "a solution needs every unknown");
  const domain = (file.domain ?? [0, 1]).map((text, k) => read(g, `domain[${k}]`, text, scopes.constant));
  const boundary = (side: Side): BoundaryValues => {
    if (file.periodic) return { values: unknowns.map(() => g.zero), named: [] };
    const isDegenerate = (c: number): boolean =>
      vanishAt(g, [...B[c], ...(G[c] ?? [])], domain[side === "left" ? 0 : 1]);
    const setting = {
      g,
      unknowns,
      parabolic: m,
      exact,
      manufactured: known === "manufactured",
      conservative: F.length > 0,
      isDegenerate,
    };
    const conditions = readConditions(reading, side);
    return within(side, () => boundaryFrom(setting, conditions));
  };
  const initial = readData(reading, "initial").map((value, c) =>
    file.manufactured ? exact?.[c] : (value ?? exact?.[c]),
  );
  const ends = { left: boundary("left"), right: boundary("right") };
  const replaced = file.manufactured
    ? (["initial", "left", "right", "exact"] as const).filter(
        (key) => file[key] && (key === "initial" || key === "exact" || ends[key].named.length > 0),
      )
    : [];
  return {
    ...coefficients,
    name: file.name,
    unknowns,
    parabolic: m,
    parameters: readParameters(reading),
    C: file.manufactured && exact ? forcedTo(coefficients, exact) : C,
    periodic: file.periodic ?? false,
    tables,
    written: [...A.flat(), ...B.flat(), ...C, ...F, ...G.flat()],
    domain,
    initial: complete(reading, "initial", initial, "every unknown needs initial data"),
    ...ends,
    exact,
    warnings: replaced.length > 0 ? [`the manufactured solution replaces the values in ${replaced.join(", ")}`] : [],
  };
}
