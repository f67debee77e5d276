import { isSingle } from "../kinds/first/pair.js";
import type { VerifiedClosure } from "./verified.js";

export function gridsText(sizes: "every" | readonly number[]): string {
  return sizes === "every" ? "proved for every N" : `checked at N = ${sizes.join(", ")}`;
}

export const dissipationText = (closure: VerifiedClosure): string =>
  closure.dissipative
    ? `yes, ${gridsText(closure.dissipativeOn)}`
    : isSingle(closure)
      ? "no: a central operator has no dissipation"
      : "no";
