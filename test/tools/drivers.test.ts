// Each driver is filled in as a user would, and run by the real compiler or interpreter.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { audit, auditDriver, readTable } from "../../generator/index.js";
import { output, PYTHON, ROOT, run, workspace } from "../support/workspace.js";

const compiled = (compiler, file, flags) => (program) => {
  const folder = workspace({ [file]: program });
  output(compiler, [file, ...flags, "-o", "driver"], folder);
  return run(join(folder, "driver"), [], folder);
};
const interpreted = (command, file, args) => (program) => run(command, args, workspace({ [file]: program }));

// The routines are of order 2, and each fits the one line.
// D₂(b) takes the flux (b[i] + b[i + 1])/2·(u[i + 1] − u[i]) between two points, and S = (−3/2, 2, −1/2).
const C = {
  add: (i, value) => `out[${i}] += ${value};`,
  loop: (body) => `for (int i = 1; i < n - 1; i++) { ${body} }`,
  at: (name, i) => `${name}[${i}]`,
  base: 0,
  single: ["typedef double", "typedef float"],
};
const WARNINGS = ["-Wall", "-Wextra", "-Werror", "-pedantic"];
const LANGUAGES = {
  c: { ...C, run: compiled("gcc", "driver.c", ["-std=c99", ...WARNINGS, "-lm"]) },
  "c++": { ...C, run: compiled("g++", "driver.cpp", WARNINGS) },
  fortran: {
    run: compiled("gfortran", "driver.f90", ["-fcheck=all", "-ffree-line-length-none"]),
    add: (i, value) => `out(${i}) = out(${i}) + ${value};`,
    loop: (body) => `block; integer :: i; do i = 2, n - 1; ${body} end do; end block;`,
    at: (name, i) => `${name}(${i})`,
    base: 1,
    single: ["number_kind = real64", "number_kind = real32"],
  },
  matlab: {
    run: interpreted("octave", "driver.m", ["--quiet", "--norc", "--eval", "driver"]),
    add: (i, value) => `out(${i}) = out(${i}) + ${value};`,
    loop: (body) => `i = 2:n - 1; ${body.replace(/[*/]/g, ".$&")}`,
    at: (name, i) => `${name}(${i})`,
    base: 1,
    single: ["name = 'double'", "name = 'single'"],
  },
  python: {
    run: interpreted(PYTHON, "driver.py", ["driver.py"]),
    add: C.add,
    loop: (body) => `i = np.arange(1, n - 1); ${body}`,
    at: C.at,
    base: 0,
    single: ["= np.float64", "= np.float32"],
  },
  julia: {
    run: interpreted("julia", "driver.jl", ["--startup-file=no", "-O0", "driver.jl"]),
    add: C.add,
    loop: (body) => `for i in 2:n - 1; ${body} end;`,
    at: C.at,
    base: 1,
    single: ["= Float64\n", "= Float32\n"],
  },
  rust: {
    run: compiled("rustc", "driver.rs", []),
    add: C.add,
    loop: (body) => `for i in 1..n - 1 { ${body} }`,
    at: C.at,
    base: 0,
    single: ["Number = f64", "Number = f32"],
  },
};

/** A statement for each end. `row` gets the values of u and of b, counted from that end, and the side. */
function atEnds({ add, at, base }, row) {
  const indices = [(m) => `${base + m}`, (m) => `n - ${1 - base + m}`];
  const values = (name, index) => [0, 1, 2].map((m) => at(name, index(m)));
  return indices.map((index, side) => add(index(0), row(values("u", index), values("b", index), side))).join(" ");
}

/** The first derivative. */
function derivative(language, { extra = "", interior = true } = {}) {
  const { add, loop, at } = language;
  const ends = atEnds(language, (u, _, side) => `(${u[1 - side]} - ${u[side]})/h${extra}`);
  return interior ? `${ends} ${loop(add("i", `(${at("u", "i + 1")} - ${at("u", "i - 1")})/(2.0*h)`))}` : ends;
}

/** D₂(b). `first` is what stands for b at the end point, in the flux next to it. */
function second(language, first = (b) => b) {
  const { add, loop, at } = language;
  const flux = (j) => `(${at("b", "i")} + ${at("b", j)})*(${at("u", j)} - ${at("u", "i")})`;
  const row = (u, b) =>
    `(${first(b[0])} + ${b[1]})*(${u[1]} - ${u[0]}) + ${b[0]}*(3.0*${u[0]} - 4.0*${u[1]} + ${u[2]})`;
  return `${atEnds(language, row)} ${loop(add("i", `(${flux("i + 1")} + ${flux("i - 1")})/(2.0*h*h)`))}`;
}

function filled(program, call) {
  const marked = /^( *)\S.*FILL IN, like.*$/gm;
  expect(program.match(marked)).toHaveLength(1);
  return program.replace(marked, (_, indent) => indent + call);
}

function verdictOn({ status, stdout, stderr }) {
  expect(status, stderr).toBe(0);
  return audit(readTable(stdout));
}

function expectRefusal({ status, stdout, stderr }, message) {
  expect(stderr).toMatch(message);
  expect(status).not.toBe(0);
  expect(stdout).toBe("");
}

describe.each(Object.entries(LANGUAGES))("%s", (name, language) => {
  const matrix = auditDriver(name);
  const terms = auditDriver(name, { variable: true });
  const runWith = (program, call) => language.run(filled(program, call));
  const first = language.at("u", language.base);

  test("a sound routine that adds to its output is sound", () => {
    expect(verdictOn(runWith(matrix, derivative(language)))).toMatchObject({
      ok: true,
      interiorOrder: 2,
      mirrored: true,
    });
    const verdict = verdictOn(runWith(terms, second(language)));
    expect(verdict).toMatchObject({
      ok: true,
      operatorKind: "variable",
      interiorOrder: 2,
      boundaryOrder: 1,
      mirrored: true,
    });
  });

  test("it is sound in single precision too, with the round-off of that", () => {
    expect(matrix).toContain(language.single[0]);
    const rounded = language.add(language.base, `${first}*3.0e-7`);
    expect(verdictOn(runWith(matrix.replace(...language.single), `${derivative(language)} ${rounded}`)).ok).toBe(true);
    expect(verdictOn(runWith(terms.replace(...language.single), second(language))).ok).toBe(true);
  });

  test("an unfilled line and a routine that writes nothing are refused", () => {
    for (const program of [matrix, terms]) {
      expectRefusal(language.run(program), /line marked FILL IN/);
      expectRefusal(runWith(program, language.add(language.base, "0.0")), /only zeros/);
    }
  });

  test("an affine, a nonlinear and an infinite routine are refused", () => {
    expectRefusal(runWith(matrix, derivative(language, { extra: " + 0.01" })), /not linear in u/);
    expectRefusal(runWith(matrix, derivative(language, { extra: ` + ${first}*${first}` })), /not linear in u/);
    expectRefusal(runWith(matrix, derivative(language, { extra: `/${first}` })), /not finite/);
    expectRefusal(
      runWith(
        terms,
        second(language, (b) => `${b}*${b}`),
      ),
      /not linear in u and in b/,
    );
    expectRefusal(
      runWith(
        terms,
        second(language, (b) => `1.0/${b}`),
      ),
      /must not divide by b/,
    );
  });

  test("rows that are left unset are told", () => {
    expect(runWith(matrix, derivative(language, { interior: false })).stderr).toContain("leaves 78 rows unset");
  });

  test("a forgotten factor b is located", () => {
    const { base } = language;
    const { ok, faults, suspects } = verdictOn(
      runWith(
        terms,
        second(language, () => "1.0"),
      ),
    );
    expect(ok).toBe(false);
    expect(faults[0]).toBe(`a factor b is missing: for b = 0 the result is not 0 in rows ${base} and ${79 + base}`);
    // The lost terms could also belong to a wider S, so the laws determine only their rows.
    expect(suspects).toEqual([]);
  });
});

describe.each(["c", "c++"])("a routine of order 4 in %s", (name) => {
  const source = readFileSync(join(ROOT, "test/audit/cases/applied.c"), "utf8");
  const program = filled(auditDriver(name), "slope(n, h, u, out);");

  test("its misprint is named", () => {
    const { ok, suspects } = verdictOn(LANGUAGES[name].run(source + program));
    expect(ok).toBe(false);
    expect(suspects).toMatchObject([{ row: 2, column: 3 }]);
    expect(Number(suspects[0].expected)).toBeCloseTo(59 / 86, 13);
  });

  test("without it, it is sound in double and in single precision", () => {
    const sound = source.replace("68.0", "86.0") + program;
    for (const type of ["double", "float"]) {
      const typed = sound.replace(/double(?= h,| \*[fg]| number)/g, type);
      expect(verdictOn(LANGUAGES[name].run(typed))).toMatchObject({ ok: true, interiorOrder: 4, boundaryOrder: 2 });
    }
  });
});
