import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generate } from "../../generator/index.js";
import { casesFor, KERNELS } from "../support/cases.js";
import { runC, runFortran, runPython, suitsC } from "../support/drivers.js";
import { digestOfArrays, PINNED } from "../support/pinned.js";
import { workspaceOf } from "../support/workspace.js";

test.each(Object.entries(PINNED.kernels))("the released bits of %s in the other targets", async (request, pinned) => {
  const schemes = [{ name: "pinned", ...JSON.parse(request) }];
  const folder = workspaceOf(
    (await generate({ targets: ["c", "fortran", "python"], kernels: KERNELS, schemes })).files,
  );
  const read = (name) => readFileSync(join(folder, name), "utf8");
  const cases = casesFor(JSON.parse(read("pinned.json")), Number(/_GHOST (\d+)/.exec(read("pinned.h"))[1]));
  const flags = ["-O1", "-ffp-contract=off"];
  const whole = cases.filter(({ range }) => !range);
  expect({
    ts: pinned.ts,
    c: digestOfArrays(runC(folder, "pinned", cases.filter(suitsC), flags)),
    fortran: digestOfArrays(runFortran(folder, "pinned", cases, flags)),
    python: digestOfArrays(runPython(folder, "pinned", whole)),
  }).toEqual(pinned);
});
