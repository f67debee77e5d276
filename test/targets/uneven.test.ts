import { join } from "node:path";
import { expect, test } from "vitest";
import { generate } from "../../generator/index.js";
import { freshPath } from "../support/fresh.js";
import { bounces, errorForWork } from "../support/pulse.mjs";
import { load, workspaceOf } from "../support/workspace.js";

test.each([
  ["central", 8],
  ["upwind", 9],
])(
  "a pulse between walls: %s %d has half the error for the same work on its free grid",
  { tags: "slow" },
  async (kind, order) => {
    const { files } = await generate({ schemes: [{ name: "plain", [kind]: order }] });
    const [free, uniform] = [await freshPath(`${kind}${order}free`), join(workspaceOf(files), "plain.ts")].map((path) =>
      errorForWork(bounces(load(path), 321, "conserving"), 1e7),
    );
    expect(free).toBeLessThan(uniform / 2);
  },
);

test("grid and weights refuse what is no grid", async () => {
  const { grid, weights, minPoints } = load(await freshPath("central6free"));
  for (const attempt of [() => grid(minPoints - 1, 0, 1), () => grid(30.5, 0, 1), () => weights(minPoints - 1, 1)])
    expect(attempt).toThrow(/at least \d+ points/);
  for (const attempt of [() => grid(30, 1, 0), () => grid(30, 0, Number.POSITIVE_INFINITY)])
    expect(attempt).toThrow(/from left to right/);
});
