import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { derive } from "../../generator/index.js";
import { CLI, output, PYTHON, ROOT, run, workspace } from "../support/workspace.js";

const printed = (args) => output(process.execPath, [CLI, "derive", ...args.split(" ")]);

test.each(["--upwind 7", "--central 4 --norm full", "--central 6 --derivative 2"])(
  "SymPy accepts the proof of %s, and not a changed one",
  (args) => {
    const file = JSON.parse(printed(`${args} --prove --format json`));
    const check = () =>
      run(PYTHON, [join(ROOT, "examples/check-proof.py"), "proof.json"], workspace({ "proof.json": file })).status;
    expect(check()).toBe(0);
    file.proof.values[file.proof.weighted ? "A_2_2" : "a_2_2"] += " + p1/1000";
    expect(check()).toBe(1);
  },
);

test.each([
  "--upwind 3",
  "--upwind 1 --family",
  "--upwind 4 --family --prove",
  "--upwind 9 --family",
  "--upwind 7 --tune",
  "--upwind 9 --digits 16",
  "--upwind 5 --digits 4",
  "--central 4 --norm full",
  "--central 8 --derivative 2",
  "--upwind 20",
])("the LaTeX of %s compiles, and stays on the page", (args) => {
  const folder = workspace();
  writeFileSync(join(folder, "closure.tex"), printed(`${args} --format latex`));
  expect(output("pdflatex", ["-halt-on-error", "-interaction=nonstopmode", "closure.tex"], folder)).not.toMatch(
    /Overfull/,
  );
});

test.each([40, 47, 54, 62, 71].map((r, k) => [2 * k + 22, r]))("central %d needs r = %d", (central, r) => {
  expect(derive({ central, r: "min" }).norm.length).toBe(r);
});

test("upwind 30 is dissipative and not stiff", () => {
  expect(derive({ upwind: 30 })).toMatchObject({
    boundaryOrder: 15,
    dissipative: true,
    dissipativeOn: "every",
    warnings: [],
  });
});

test.each(["--central 10 --r 10", "--upwind 5 --boundary-order 3"])(
  "the LaTeX of why %s has no closure compiles",
  (args) => {
    const { status, stdout } = run(process.execPath, [CLI, "derive", ...`${args} --prove --format latex`.split(" ")]);
    expect(status).toBe(1);
    expect(
      run("pdflatex", ["-halt-on-error", "-interaction=nonstopmode", "why.tex"], workspace({ "why.tex": stdout }))
        .status,
    ).toBe(0);
  },
);
