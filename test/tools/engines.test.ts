import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, output, ROOT, workspace } from "../support/workspace.js";

test("a search gives the same bytes in Bun, whose engine is JavaScriptCore", () => {
  const folder = workspace({ "package.json": {} });
  const binary = `@oven/bun-${process.platform}-${process.arch === "arm64" ? "aarch64" : process.arch}`;
  output("npm", ["install", "--no-audit", "--no-fund", `${binary}@1.2`], folder);
  for (const [kind, order] of [
    ["central", "8"],
    ["upwind", "7"],
  ]) {
    const flags = ["derive", `--${kind}`, order, "--grid", "free", "--resolution", "6..24", "--format", "json"];
    expect(output(join(folder, "node_modules", binary, "bin/bun"), [CLI, ...flags])).toBe(
      readFileSync(join(ROOT, `examples/closures/${kind}${order}free.json`), "utf8"),
    );
  }
});
