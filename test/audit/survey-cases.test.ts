import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { auditFiles } from "../../generator/index.js";
import { F } from "../support/exact.js";
import { ROOT } from "../support/workspace.js";

// Small files in the forms that public codes have, and others whose language gives other numbers than a quick reading
// suggests. Each is audited with the options that describe it, and with none.

const FOLDER = join(ROOT, "test/audit/cases");
const STENCIL = { stencil: { coefficients: "1/12,-2/3,0,2/3,-1/12", offset: -2 } };
const named = (table, options = {}) => ({ table, ...options });
const withNorm = (table, norm) => ({ table, norm: { table: norm } });
const surveyOf = (name, options) => auditFiles([{ name, content: readFileSync(join(FOLDER, name)) }], options);

const SOUND = [
  ["helper.py", named("D")],
  ["scalars.m", named("W", { weighted: true })],
  ["cells.m", named("D", { lets: { blockLen: "20" } }), { lets: { blockLen: "20" } }],
  ["heap.cpp", named("w")],
  ["banded.h", STENCIL],
  ["stencilfirst.c", STENCIL],
  ["ghost.f90", named("lap")],
  ["wrapped.rs", withNorm("ROWS", "W")],
  ["lil.py", named("W", { weighted: true })],
  ["latin.m", {}],
  ["biased.m", named("Dp")],
  ["damp.m", { norm: "17/48\n59/48\n43/48\n49/48" }],
  ["widen.f", named("big")],
  ["indent5.f90", { transposed: true }],
  ["percent.f90", named("op%Edge")],
  ["zero.txt", {}],
  ["q.py", {}],
  ["switch.py", named("D")],
  ["root.m", named("Q", { weighted: true })],
  ["longfrac.jl", {}],
  ["varying.csv", {}],
  ["pair.m", named("Dplus", { partner: { table: "Dminus" } })],
  ["pairs.jl", named("D")],
  ["stagger.m", named("toNodes", { partner: { table: "toCentres" } })],
  ["stripe.m", named("G")],
  ["m1_diag_column_right.m", withNorm("D1", "H")],
  ["m2_column.m", named("D")],
  ["p1_flipud.py", named("D")],
  ["p2_row_loop.py", named("D")],
  ["p3_list_padding.py", named("D")],
  ["p5_tilde.py", named("D")],
];

/** The right values, up to their signs, since a misprint may stand again at the other end. */
const MISPRINTED = [
  ["external.m", named("D"), ["59/34"]],
  ["tiled.m", named("D"), ["32/49"]],
  ["ops.toml", {}, ["110/43"]],
  ["curvature.csv", {}, ["59/43", "64/49"]],
  ["signs.csv", {}, ["4/43", "32/49"]],
  ["inner.py", named("D"), ["1/60"]],
  ["twice.m", { weighted: true }, ["1/32", "59/96"]],
  ["f2_column72.f", {}, ["59/34"]],
  ["c2_macro.c", named("D"), undefined],
  ["p4_integer_norm.py", withNorm("D", "H"), ["1/2"]],
];

const SPOILT = [
  ["f1_single.f90", {}, /single precision/],
  ["f1_single_decimals.f90", {}, /single precision/],
  ["c1_float_suffix.c", named("D"), /single precision/],
  ["c3_pointer.c", named("D"), /2 times too large/],
  ["j1_at_dot.jl", named("D"), /stencil of D₋ is not exact for linear functions, by 2/],
  ["m1_diag_column_wrong.m", withNorm("D1", "H"), /./],
];

test("every file has a test", () =>
  expect([...SOUND, ...MISPRINTED, ...SPOILT, ["applied.c"]].map(([name]) => name).sort()).toEqual(
    readdirSync(FOLDER).sort(),
  ));

describe.each([
  ["with its options", (options) => options],
  ["without options", (_, least) => least],
])("%s", (_, choose) => {
  test.each(SOUND)("%s is sound", (name, options, least) => {
    const { ok, tables, unjudged } = surveyOf(name, choose(options, least));
    expect([ok, tables.flatMap(({ faults }) => faults), unjudged]).toEqual([true, [], []]);
  });

  test.each(MISPRINTED)("%s is faulty", (name, options, values) => {
    const { ok, tables } = surveyOf(name, choose(options));
    expect([ok, tables.length > 0]).toEqual([false, true]);
    if (!values) return;
    const rounded = (list) => new Set(list.map((value) => F(value).abs().valueOf().toFixed(9)));
    expect(rounded(tables.flatMap(({ suspects }) => suspects.map(({ expected }) => expected)))).toEqual(
      rounded(values),
    );
  });

  test.each(SPOILT)("%s is faulty throughout", (name, options, cause) =>
    expect(surveyOf(name, choose(options)).tables.at(-1)).toMatchObject({
      ok: false,
      faults: expect.arrayContaining([expect.stringMatching(cause)]),
    }),
  );
});

test("rows that are only applied need a driver", () => {
  expect(() => surveyOf("applied.c")).toThrow(/"sbpgen audit --driver c".*"sbpgen audit -"/);
});
