import { readFileSync } from "node:fs";

/** The interior stencil of a shipped scheme in floats, for a peer. */
export function stencilOf(name) {
  const { interior } = JSON.parse(readFileSync(`generated/${name}.json`, "utf8"));
  const weights = interior.coefficients.map((text) => text.split("/").map(Number)).map(([n, d = 1]) => n / d);
  return { offset: interior.offset, weights };
}

/** What a C programmer would type for the interior, with `at(shift)` for a value of u. */
export function handWritten({ offset, weights }, at) {
  return weights.map((weight, k) => `${weight} * ${at(offset + k)}`).join(" + ");
}

export function filled(array) {
  for (let j = 0; j < array.length; j++) array[j] = Math.sin(j);
  return array;
}
