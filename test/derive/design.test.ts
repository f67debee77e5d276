import { describe, expect, test } from "vitest";
import { derive, formatClosure, generate, InputError, NoResultError, readClosure } from "../../generator/index.js";
import { worstScore } from "../../generator/kinds/first/band/score.js";
import { errorOf, stiffnessOf } from "../support/waves.js";

const worstAt = (closure, resolutions) => Math.max(...resolutions.map((points) => errorOf(closure, points)));
const spread = ([low, high]) => Array.from({ length: 13 }, (_, k) => low * (high / low) ** (k / 12));

// A few rows keep the searches short.
const SMALL = { design: true, offsets: "-2..2", resolution: [10, 14], r: 4 };

describe("a small design", () => {
  const closure = derive(SMALL);

  test("beats the standard stencil, and reports both errors", () => {
    const standard = derive({ ...SMALL, design: undefined });
    const [ofDesigned, ofStandard] = [closure, standard].map((result) => worstAt(result, spread(SMALL.resolution)));
    expect(ofDesigned).toBeLessThan(ofStandard);
    expect(closure).toMatchObject({ interiorOrder: 2, boundaryOrder: 1, design: { stencil: "designed" } });
    expect(closure.design.designedError / ofDesigned).toBeCloseTo(1, 1);
    expect(closure.design.standardError / ofStandard).toBeCloseTo(1, 1);
    expect(standard.design).toBeUndefined();
  });

  test("says so in its text and its file, which reads back", () => {
    expect(formatClosure(closure, "text")).toMatch(
      /Design +for 10 to 14 points per wavelength\nWorst error +\S+ with the designed stencil, and \S+ with the standard/,
    );
    const file = formatClosure(closure, "json");
    expect(JSON.parse(file)).toMatchObject({ formatVersion: 1, design: { resolution: [10, 14], stencil: "designed" } });
    expect(readClosure(file).interior).toEqual(closure.interior);
  });

  test("is a scheme of a config", async () => {
    const { files } = await generate({ schemes: [{ name: "own", ...SMALL, order: 2 }] });
    const file = files.find(({ path }) => path.endsWith("own.json"));
    expect(readClosure(file.content).minus).toEqual(closure.minus);
  });

  test("takes artificial dissipation", { tags: "slow" }, () => {
    expect(derive({ ...SMALL, dissipation: 4 })).toMatchObject({ dissipation: {}, design: { stencil: "designed" } });
  });
});

test("an upwind design is dissipative, and has a second derivative", { tags: "slow" }, () => {
  const closure = derive({ design: true, offsets: "-4..3", resolution: "6..12", r: 6, derivative: 2 });
  expect(closure).toMatchObject({ dissipative: true, second: {}, design: { stencil: "designed" } });
});

test.each([
  ["is better", { offsets: "-3..2", resolution: "100..1000", r: 4, order: 1 }, /since its worst error in the band is/],
  ["has no coefficient to spare", { offsets: "-1..1", resolution: "40..80", r: 2 }, /nothing to design/],
  ["is as lost as any", { offsets: "-2..2", resolution: "2.1..4", r: 4 }, /carries waves of 2.1 points/],
])("the standard stencil is kept if it %s", { tags: "slow" }, (_, { order, ...request }, note) => {
  const closure = derive({ design: true, ...request, order });
  const standard = derive(request);
  expect([closure.interior, closure.minus]).toEqual([standard.interior, standard.minus]);
  expect(closure.design.stencil).toBe("standard");
  expect(closure.warnings).toContainEqual(expect.stringMatching(note));
  expect(closure.warnings.some((text) => /not resolved/.test(text))).toBe(
    errorOf(closure, +request.resolution.split("..")[0]) > 0.1,
  );
});

test.each([
  ["is unstable", { offsets: "-4..1", resolution: "12..16", r: 5 }],
  ["needs more rows", { offsets: "-3..3", resolution: "8..12", r: 4, order: 2 }],
])("a design stands alone if the standard stencil %s", { tags: "slow" }, (_, request) => {
  const { design, warnings } = derive({ design: true, ...request });
  expect(design).toMatchObject({ stencil: "designed", standardError: undefined });
  expect(warnings).toContainEqual(expect.stringContaining("not compared with the standard stencil"));
});

test.each([
  [{ central: 4, order: 4 }, InputError, /^order: goes only with design/],
  [{ ...SMALL, design: "yes" }, InputError, /^design: must be true or false/],
  [{ ...SMALL, resolution: undefined }, InputError, /^design: needs a resolution/],
  [{ ...SMALL, offsets: undefined }, InputError, /^design: needs the offsets/],
  [{ ...SMALL, offsets: undefined, central: 4 }, InputError, /does not go with central/],
  [{ ...SMALL, stencil: "-1/2,0,1/2" }, InputError, /does not go with stencil/],
  [{ ...SMALL, order: 3 }, InputError, /^order: order 4 uses up all the coefficients/],
  [{ ...SMALL, order: 6 }, InputError, /^order: these offsets allow order 4 at most/],
  [{ ...SMALL, order: 0 }, InputError, /^order: /],
  [{ ...SMALL, offsets: "-17..17" }, InputError, /past the limit of 33/],
  [{ ...SMALL, norm: "full" }, InputError, /needs a diagonal norm/],
  [{ ...SMALL, derivative: 2 }, InputError, /standard central stencil/],
  [{ ...SMALL, variable: true }, InputError, /standard central stencil/],
  [{ ...SMALL, maxStiffness: 0.5 }, NoResultError, /bound on the stiffness/],
  [{ ...SMALL, offsets: "-6..1", r: 8, order: 5 }, NoResultError, /has order 4 at most/],
])("%j is refused", (request, kind, message) => {
  const attempt = () => derive(request);
  expect(attempt).toThrow(kind);
  expect(attempt).toThrow(message);
});

test("the score of the worst error is a power mean, and has its slopes", () => {
  const errors = [1e-3, 3e-3, 2.5e-3];
  const squares = errors.map((error) => error ** 2);
  const score = worstScore(8);
  expect(Math.exp(score.value(squares)) ** 8 / (errors.reduce((sum, error) => sum + error ** 8, 0) / 3)).toBeCloseTo(
    1,
    9,
  );
  for (const [k, slope] of score.slopes(squares).entries()) {
    const step = 1e-4 * squares[k];
    const rise = score.value(squares.with(k, squares[k] + step)) - score.value(squares.with(k, squares[k] - step));
    expect((3 * rise) / (2 * step * slope)).toBeCloseTo(1, 4);
  }
});

// The bounds are the worst errors of least-squares stencils of these widths, with closures tuned for the mean error.
test.each([
  ["-4..4", [6, 7, 8, 10, 12], 1.6e-3],
  ["-5..5", [5, 6, 8, 12, 16], 6.5e-3],
  ["-6..6", [4, 5, 6, 8, 10], 1.4e-2],
])("the design on %s has 0.6 of the error of a least-squares fit", { tags: "slow" }, (offsets, measured, bound) => {
  const resolution = [measured[0], measured.at(-1)];
  const closure = derive({ design: true, offsets, resolution, order: 4, grid: "free", maxStiffness: 5 });
  expect(closure).toMatchObject({ interiorOrder: 4, boundaryOrder: 2, design: { stencil: "designed" } });
  expect(stiffnessOf(closure)).toBeLessThan(5);
  expect(worstAt(closure, [...measured, ...spread(resolution)])).toBeLessThan(0.6 * bound);
});
