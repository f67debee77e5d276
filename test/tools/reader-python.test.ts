import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { compareReader, PROGRAMS } from "../support/differential.js";
import { pythonProgram } from "../support/programs/python.js";
import { PYTHON_GAPS, PYTHON_READ, rowsOfText, withPythonArrays } from "../support/python-cases.js";
import { PYTHON } from "../support/workspace.js";

const RUNNER = `
import json, sys, numpy
def rows(source):
    variables = {}
    exec(source, variables)
    D = variables["D"]
    D = numpy.array(D.toarray() if hasattr(D, "toarray") else D, dtype=float)
    return numpy.where(numpy.isfinite(D), D, None).tolist()
found = [rows(source) for source in json.load(sys.stdin)]
print()
print(json.dumps(found))
`;

function casesOf(sources) {
  const options = { input: JSON.stringify(sources), encoding: "utf8", maxBuffer: 2 ** 28 } as const;
  const printed = execFileSync(PYTHON, ["-W", "ignore", "-c", RUNNER], options);
  const rows = JSON.parse(printed.trim().split("\n").at(-1));
  return sources.map((source, k) => ({ source, rows: rows[k] }));
}

test("the reader agrees with Python and NumPy, or refuses", () => {
  const sources = Array.from({ length: PROGRAMS }, (_, k) => pythonProgram(k + 1));
  const { read, refused, wrong } = compareReader("python", casesOf(sources));
  console.info(`Python: ${read} read, ${refused} refused, ${wrong.length} wrong`);
  expect(wrong.slice(0, 3)).toEqual([]);
  expect(read).toBeGreaterThanOrEqual(0.8 * PROGRAMS);
});

test("the rows that the quick tests expect are those of Python", () => {
  const known = [...PYTHON_READ, ...PYTHON_GAPS];
  const cases = casesOf(known.map(([code]) => withPythonArrays(code)));
  for (const [k, [code, rows]] of known.entries())
    expect(cases[k].rows, code).toEqual(rowsOfText(rows).map((row) => row.map((x) => expect.closeTo(x, 6))));
});
