import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./workspace.js";

/** Digests of what release 4a88c8b gave. Nothing in this file may change. */
export const PINNED = JSON.parse(readFileSync(join(ROOT, "test/frozen/results-1.json"), "utf8"));

const digest = (pieces) =>
  pieces
    .reduce((hash, piece) => hash.update(piece), createHash("sha256"))
    .digest("hex")
    .slice(0, 16);

/** Of everything in a closure file but the measures, which are floats. */
export function digestOfFile(content) {
  const { interior, norm, minus, plus, second, freeParameters, family, dissipativeOn } = JSON.parse(content);
  return digest([JSON.stringify([interior, norm, minus, plus, second, freeParameters, family, dissipativeOn])]);
}

export const digestOfArrays = (arrays) => digest(arrays.map((values) => Float64Array.from(values)));

/** A closure file with every fraction rounded, as a paper prints it. */
export function roundedFile(content, digits) {
  const { interior, norm, minus, plus } = JSON.parse(content);
  const round = (_, value) => {
    if (typeof value !== "string" || !value.includes("/")) return value;
    const [n, d] = value.split("/").map(BigInt);
    return (Number((n * 10n ** 40n) / d) / 1e40).toPrecision(digits);
  };
  return JSON.stringify({ interior, norm, minus, plus }, round);
}
