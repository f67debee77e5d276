import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compareReader, PROGRAMS, rowsIn } from "../support/differential.js";
import { cProgram } from "../support/programs/c.js";
import { AWKWARD_C, ORDINARY_C } from "../support/programs/c-gaps.js";

const includes = (names) =>
  names
    .split(" ")
    .map((name) => `#include <${name}>\n`)
    .join("");
const C_HEADERS = includes("assert.h math.h setjmp.h stdarg.h stdbool.h stdio.h stdlib.h string.h");
const CPP_HEADERS = includes("algorithm array numeric vector");
const RARE_HEADERS = includes("complex functional iostream map sstream string tuple valarray");
const PRINT = `for (unsigned i = 0; i < sizeof D / sizeof D[0]; i++) for (unsigned j = 0; j < sizeof D[0] / sizeof D[0][0]; j++)
  printf(j ? " %.17g" : ";%.17g", D[i][j]);
puts("");`;

/** The rows of D for each program of one language, from one compilation. */
function rowsFromCompiler(programs, isCpp, headers) {
  const folder = mkdtempSync(join(tmpdir(), "sbpgen-c-"));
  const routines = programs.map(({ before, body }, k) =>
    `${before}\nvoid run$(void) {\n${body}\n${PRINT}\n}\n`.replaceAll("$", `_${k}`),
  );
  const calls = programs.map((_, k) => `run_${k}();`).join("\n");
  const file = join(folder, isCpp ? "all.cpp" : "all.c");
  try {
    writeFileSync(file, `${C_HEADERS}${isCpp ? headers : ""}${routines.join("")}int main(void) {\n${calls}\n}\n`);
    execFileSync(isCpp ? "g++" : "gcc", [
      isCpp ? "-std=gnu++17" : "-std=gnu17",
      "-O0",
      "-w",
      file,
      "-o",
      join(folder, "all"),
      "-lm",
    ]);
    const lines = execFileSync(join(folder, "all"), { encoding: "utf8" }).trim().split("\n");
    return lines.map((line) =>
      line
        .split(";")
        .slice(1)
        .map((row) => row.split(" ").map(Number)),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function casesOf(programs, headers = CPP_HEADERS) {
  return [false, true].flatMap((isCpp) => {
    const own = programs.filter((program) => program.isCpp === isCpp);
    const rows = rowsFromCompiler(own, isCpp, headers);
    return own.map(({ before, body }, k) => ({
      source: `${before}\nint main(void) {\n${body}\n}\n`.replaceAll("$", "_"),
      rows: rows[k],
      fileName: isCpp ? "d.cpp" : "d.c",
    }));
  });
}

test("generated programs are read as gcc and g++ run them, or refused", () => {
  const cases = casesOf(Array.from({ length: PROGRAMS }, (_, k) => cProgram(k + 1)));
  const { read, refused, wrong } = compareReader("c", cases);
  console.log(`C and C++: ${read} read, ${refused} refused, ${wrong.length} wrong`);
  expect(wrong.slice(0, 3)).toEqual([]);
  expect(read).toBeGreaterThanOrEqual(0.8 * PROGRAMS);
});

test("programs that are aimed at gaps are never misread, and the ordinary ones are read", () => {
  const cases = casesOf([...ORDINARY_C, ...AWKWARD_C], CPP_HEADERS + RARE_HEADERS);
  const ordinary = new Set(ORDINARY_C.map(({ body }) => `${body}\n}\n`.replaceAll("$", "_")));
  const refusals = cases
    .filter(({ source }) => ordinary.has(source.split("int main(void) {\n")[1]))
    .map(({ source, fileName }) => ({ source, found: rowsIn("c", source, { fileName }) }))
    .filter(({ found }) => typeof found === "string");
  expect({ refusals, wrong: compareReader("c", cases).wrong }).toEqual({ refusals: [], wrong: [] });
});
