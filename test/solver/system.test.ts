import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { generate } from "../../generator/index.js";
import { noise } from "../support/exact.js";
import { example, MIXED, solverFor } from "../support/problems.js";
import { load, typeCheck, workspaceOf } from "../support/workspace.js";

test("the Jacobian equals differences of the right-hand side, inside its band and outside", {
  tags: "slow",
}, async () => {
  const entry = fc.constantFrom("0", "0", "0.2", "0.2*a", "0.1*b*c", "0.2*sin(d + x)", "0.1*exp(c*t)", "0.2/(2 + a^2)");
  const entries = (count) => fc.array(entry, { minLength: count, maxLength: count });
  const agrees = fc.asyncProperty(
    entries(24),
    fc.record({
      m: fc.nat(4),
      scheme: fc.constantFrom("compact", "upwind3", "upwind5"),
      more: fc.nat(12),
      named: fc.boolean(),
      seed: fc.integer({ min: 1000, max: 1e6 }),
    }),
    async (texts, { m, scheme, more, named, seed }) => {
      const names = ["a", "b", "c", "d"];
      const speeds = [2, -3, 5, -1];
      const some = (sign) =>
        Object.fromEntries(names.filter((_, i) => i < m || sign * speeds[i] > 0).map((name) => [name, 0]));
      const problem = {
        parabolic: names.slice(0, m),
        hyperbolic: names.slice(m),
        A: names.map((_, i) => names.map((_, j) => `${texts[4 * i + j]} + ${i === j ? speeds[i] : 0}`)),
        B: names.slice(0, m).map((_, i) => names.slice(0, m).map((_, j) => (i === j ? `1 + ${texts[16 + i]}` : "0.1"))),
        C: texts.slice(20),
        exact: { a: "sin(x + t)", b: "x*t", c: "cos(t)", d: "t/2" },
        ...(named ? { left: some(1), right: some(-1) } : {}),
      };
      const module = await solverFor(problem, scheme);
      const system = module.createSystem({ cells: module.minCells + more });
      const { size, start, first, last, length } = system.band;
      const [u, analytic, above, below] = [
        noise(size, seed),
        new Float64Array(length),
        new Float64Array(size),
        new Float64Array(size),
      ];
      system.jacobian(0.3, u, analytic);
      let worst = 0;
      for (let j = 0; j < size; j++) {
        system.rate(0.3, u.with(j, u[j] + 1e-5), above);
        system.rate(0.3, u.with(j, u[j] - 1e-5), below);
        for (let i = 0; i < size; i++)
          worst = Math.max(
            worst,
            Math.abs((above[i] - below[i]) / 2e-5 - (j < first[i] || j > last[i] ? 0 : analytic[start[i] + j])),
          );
      }
      expect(worst).toBeLessThan(1e-6);
    },
  );
  await fc.assert(agrees, { seed: 1996, numRuns: 20 });
});

describe("the energy bounds of report 96-05", () => {
  const waves = {
    hyperbolic: ["p", "q"],
    A: [
      ["1 + x/2", 0],
      [0, "x/2 - 1"],
    ],
    C: ["q/2", "p*sin(t)"],
    initial: { p: 0, q: 0 },
    left: { p: 0 },
    right: { q: 0 },
  };
  const mixed = {
    ...example("navier-stokes-linear"),
    A: [
      ["x", "1.4"],
      ["1", "1 + x"],
    ],
    initial: { v: 0, rho: 0 },
    left: { v: 0, rho: 0 },
    right: { v: 0 },
  };

  /** The largest rate of growth of ‖u‖ in any step, from rough and from smooth data. */
  function growth(module, cells) {
    const rates = [1, 3, 77].map((k) => {
      const solver = module.createSolver({ cells, mu: 0.5 });
      const { u, system } = solver;
      u.set(
        u.map(
          (_, i) =>
            Math.sin(Math.PI * system.x[i >> 1]) * Math.cos(k === 77 ? i * i : k * system.x[i >> 1] + 2 * (i % 2)),
        ),
      );
      let [before, largest] = [system.energy(u), Number.NEGATIVE_INFINITY];
      solver.advance(0.5, () => {
        largest = Math.max(largest, Math.log(system.energy(u) / before) / (0.5 * system.dx));
        before = system.energy(u);
      });
      return largest;
    });
    return Math.max(...rates);
  }

  // The constants are those of the continuous problem: max(Λ′)/2 + ‖C‖, and that plus (1.4 + 1)²/4 for the coupling.
  test.each([
    ["5.1", "upwind3", waves, 1 / 4 + 3 / 4],
    ["5.1", "upwind7", waves, 1 / 4 + 3 / 4],
    ["5.2", "upwind3", mixed, 1 / 2 + 1.44],
    ["5.2", "upwind7", mixed, 1 / 2 + 1.44],
  ])("Proposition %s holds for %s with one constant on every grid", async (_, scheme, problem, constant) => {
    const module = await solverFor(problem, scheme);
    const rates = [20, 80, 320].map((cells) => growth(module, cells));
    expect(Math.max(...rates)).toBeLessThan(constant);
    expect(rates[2]).toBeLessThan(rates[1] + 0.05);
  });

  test("so does Lemma 4.1 of 95-04 for the compact scheme", async () => {
    const module = await solverFor(mixed, "compact");
    for (const cells of [20, 80, 320]) expect(growth(module, cells)).toBeLessThan(1 / 2 + 1.44);
  });

  test("the norm is the report's: H for the hyperbolic part, and none for the parabolic one", async () => {
    const system = (await solverFor(mixed)).createSystem({ cells: 10 });
    const only = (c) => system.energy(system.initial.map((_, i) => Number(i % 2 === c)));
    expect([only(0) ** 2, only(1) ** 2]).toEqual([expect.closeTo(1.1, 14), expect.closeTo(1, 14)]);
  });
});

test("generated solvers compile strictly, take any names, and give the bits of `solve`", async () => {
  const odd = JSON.stringify({ ...MIXED, parameters: { in: 1, E: "2*in" }, C: ["-E*v*p", "0", "0"] })
    .replace(/\bv\b/g, "__proto__")
    .replace(/\bp\b/g, "ρ")
    .replace(/\bq\b/g, "constructor");
  const files = {
    "odd.json": odd,
    "still.json": '{"hyperbolic": ["u"], "initial": {"u": 1}}',
    "waves.json": '{"hyperbolic": ["a", "b"], "A": [[0, 1], [1, 0]], "exact": {"a": 1, "b": 1}}',
  };
  const problems = [
    { file: "odd.json", scheme: "mine" },
    { file: "odd.json", name: "odd-compact", scheme: "compact", star: "plus" },
    "still.json",
    "waves.json",
  ];
  const folder = workspaceOf(
    (await generate({ schemes: [{ name: "mine", upwind: 5 }], problems }, { read: (path) => files[path] })).files,
  );
  expect(typeCheck(folder, ["*.ts"])).toMatchObject({ status: 0, stdout: "" });
  const [generated, direct] = [load(join(folder, "odd.ts")), await solverFor(JSON.parse(odd), "upwind5")];
  const run = (module, parameters) => module.createSolver({ cells: 12, parameters }).advance(0.2).values("__proto__");
  expect(generated.unknowns).toEqual(["__proto__", "ρ", "constructor"]);
  expect(run(generated, { in: 3 })).toEqual(run(direct, { E: 6 }));
  expect(run(generated, { in: 3 })).not.toEqual(run(direct, {}));
});

test("steps allocate no arrays", async () => {
  const solvers = await Promise.all(
    [{}, { tol: 1e-6 }].map(async (options) => (await solverFor(MIXED)).createSolver({ cells: 2000, ...options })),
  );
  const before = process.memoryUsage().arrayBuffers;
  let most = 0;
  for (const solver of solvers) {
    solver.advance(0.002, () => {
      most = Math.max(most, process.memoryUsage().arrayBuffers - before);
    });
  }
  expect(most).toBeLessThan(8 * 2000);
});

describe("no wrong numbers pass silently", () => {
  const advection = { hyperbolic: ["u"], A: [[1]], initial: { u: 0 }, left: { u: 0 } };
  const heat = { parabolic: ["v"], B: [[1]], initial: { v: 0 }, left: { v: 0 }, right: { v: 0 } };
  const pair = { hyperbolic: ["p", "q"], exact: { p: 0, q: 0 } };
  const failure = async (problem, options) => {
    try {
      (await solverFor(problem)).createSolver({ cells: 20, ...options }).advance(2);
    } catch (error) {
      return error;
    }
  };

  describe.each([{}, { tol: 1e-6 }])("with %j", (options) => {
    test.each([
      [{ ...heat, B: [["1 - t*x"]] }, /^at t = 1(\.\d+)?, x = [\d.]+: B₁₁/],
      [
        {
          ...pair,
          A: [
            [0, 1],
            ["1 - t*4*x*(1 - x)", 0],
          ],
        },
        /^at t = (1|0\.99)[\d.]*, x = 0\.[45]\d*: A₂₂ (has complex|lacks)/,
      ],
      [{ ...advection, A: [["1 - t"]] }, /^at t = 1[\d.]*, x = 1: a characteristic changes direction/],
      [{ ...heat, C: ["sqrt(1 - t)"] }, /^at t = (1|0\.99)[\d.]*, x = [\d.]+: the equation of v is not finite/],
      [{ ...heat, right: { v: "log(1 - t)" } }, /^at t = (1|0\.99)[\d.]*, x = 1: the right datum of v is not finite/],
      [
        { hyperbolic: ["u"], C: ["u^2"], initial: { u: "1 + x" } },
        /^at t = 0\.[45]\d*, x = (1|0\.95): .*(Newton|blow up)/,
      ],
      [{ ...advection, initial: { u: "1/x" } }, /^at t = 0, x = 0: u is not finite/],
    ])("%j fails with the time, the place and the cause", async (problem, message) => {
      expect(await failure(problem, options)).toMatchObject({
        message: expect.stringMatching(message),
        illPosed: false,
      });
    });
  });

  test.each([
    [{ ...advection, left: undefined }, /left: 1 characteristic enters, but 0 of u are given/],
    [{ ...advection, A: [[-1]] }, /right: 1 characteristic enters/],
    [
      {
        hyperbolic: ["p", "q"],
        A: [
          [1, 0],
          [0, -1],
        ],
        initial: { p: 0, q: 0 },
        left: { q: 0 },
        right: { q: 0 },
      },
      /do not determine/,
    ],
  ])("%j has the wrong data", async (problem, message) => {
    expect(await failure(problem)).toMatchObject({ message: expect.stringMatching(message), illPosed: true });
  });

  test("data that disagree at a corner get a warning, and those that are not imposed get none", async () => {
    const warnings = async (problem) => (await solverFor(problem)).createSystem({ cells: 10 }).warnings;
    expect(await warnings({ ...advection, left: { u: 1 } })).toEqual([
      expect.stringMatching(/x = 0: u starts at 0, and the boundary makes it 1/),
    ]);
    expect(await warnings({ ...advection, right: { u: 1 } })).toEqual([]);
  });

  test("an inflow that starts from rest is imposed", async () => {
    const module = await solverFor({ ...advection, A: [["u"]], left: { u: "t^2" } });
    expect(module.createSolver({ cells: 20 }).advance(0.5).u[0]).toBe(0.25);
  });
});
