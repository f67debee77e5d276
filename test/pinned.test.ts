import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { audit, derive, formatClosure, generate, readTable } from "../generator/index.js";
import { casesFor, DX, KERNELS, runModule } from "./support/cases.js";
import { noise } from "./support/exact.js";
import { digestOfArrays, digestOfFile, PINNED, roundedFile } from "./support/pinned.js";
import { load, workspaceOf } from "./support/workspace.js";

// The same request keeps its coefficients, and its kernels keep their bits. test/tools/ pins the other targets.

const fileFor = (request) => formatClosure(derive(JSON.parse(request)), "json");

describe("the released coefficients", () => {
  const same = (request, digest) => expect(digestOfFile(fileFor(request))).toBe(digest);
  test.each(Object.entries(PINNED.derived))("of %s", same);
  test.each(Object.entries(PINNED.derivedSlowly))("of %s", { tags: ["slow"] }, same);

  test.each(Object.entries(PINNED.repaired))("of %s, repaired from 9 digits", (request, digest) => {
    const { repair } = audit(readTable(roundedFile(fileFor(request), 9)));
    expect(digestOfFile(formatClosure(repair.closure, "json"))).toBe(digest);
  });
});

test.each(Object.entries(PINNED.kernels))("the released bits of %s in TypeScript", async (request, { ts }) => {
  const { files } = await generate({ kernels: KERNELS, schemes: [{ name: "pinned", ...JSON.parse(request) }] });
  const module = load(join(workspaceOf(files), "pinned.ts"));
  const cases = casesFor(JSON.parse(files.find(({ path }) => path === "pinned.json").content));
  const numbers = ["integrate", "leftDerivative", "rightDerivative"].map((name) => module[name]?.(noise(77), DX) ?? 0);
  for (const memory of [undefined, module])
    expect(digestOfArrays([...runModule(module, cases, memory), numbers])).toBe(ts);
});
