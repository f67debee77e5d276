import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compareReader, PROGRAMS } from "../support/differential.js";
import { RUST_FUNCTIONS, rustProgram } from "../support/programs/rust.js";
import { workspace } from "../support/workspace.js";

test("the reader agrees with rustc, or refuses", () => {
  const functions = Array.from(
    { length: PROGRAMS },
    (_, k) => `fn case${k}() {\n${rustProgram(k + 1)}\nprintln!("{:?}", D);\n}`,
  );
  const main = `fn main() { ${functions.map((_, k) => `case${k}();`).join(" ")} }`;
  const folder = workspace({ "cases.rs": ["#![allow(warnings)]", RUST_FUNCTIONS, ...functions, main].join("\n") });
  execFileSync("rustc", ["--edition=2021", "cases.rs"], { cwd: folder });
  const printed = execFileSync(join(folder, "cases"), { encoding: "utf8" }).trim().split("\n");
  expect(printed).toHaveLength(PROGRAMS);
  const cases = functions.map((text, k) => ({ source: RUST_FUNCTIONS + text, rows: JSON.parse(printed[k]) }));
  const { read, refused, wrong } = compareReader("rust", cases);
  console.info(`Rust: ${read} read, ${refused} refused, ${wrong.length} wrong`);
  expect(wrong.slice(0, 3)).toEqual([]);
  expect(read).toBeGreaterThanOrEqual(0.8 * PROGRAMS);
});
