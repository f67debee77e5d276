import { expect, test } from "vitest";
import { declareFunction, printModule } from "../../generator/targets/typescript/source.js";

test("a module with a body that is not TypeScript is never written", () => {
  const module = (body) => printModule("a.ts", [], [[declareFunction({ name: "f" }, {}, "number", [body])]]);
  expect(module("return 1;").content).toContain("return 1;");
  expect(() => module("this is ) not = TypeScript ]] ;")).toThrow(/a.ts is not TypeScript/);
});
