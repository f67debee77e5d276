import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ALPHA, BETA, DX, hasTwoInputs, nameOf } from "./cases.js";
import { output, PYTHON } from "./workspace.js";

// A program in each target that reads u, v and out of each call from a file, and writes out to another.

const snake = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
const inputs = (call, at = "") => (hasTwoInputs(call) ? `u${at}, v${at}` : `u${at}`);
const maker = ({ periodic }) => (periodic ? "make_periodic_plan" : "make_plan");

function exchange(folder, cases, command, args, env = {}) {
  writeFileSync(
    join(folder, "in.bin"),
    Buffer.concat(cases.flatMap(({ u, v, out }) => [u, v, out].map((values) => Buffer.from(values.buffer)))),
  );
  output(command, args, folder, { env: { ...process.env, ...env } });
  const values = new Float64Array(Uint8Array.from(readFileSync(join(folder, "out.bin"))).buffer);
  let at = 0;
  return cases.map(({ out }) => {
    at += out.length;
    return values.subarray(at - out.length, at);
  });
}

/** C has a range along the first axis, of one or two. */
export const suitsC = ({ range, shape }) => !range || shape.length < 3;

export function runC(folder, name, cases, flags, env) {
  const calls = cases.map((call) => {
    const { shape, axis, range, ghost, add, single, u, out } = call;
    const [width, step] = shape.length > 1 ? [shape[1], shape[1] + 2] : [1, 1];
    const layout = range
      ? `&(sbp_rows){${shape[0]}, ${range}, ${width}, ${step}, ${width}}`
      : shape.length > 1
        ? `${shape.length}, (size_t[]){${shape}}, ${axis}`
        : shape[0];
    const start = range ? ` + ${ghost * step + shape.length - 1}` : "";
    const made = `CALL(${single ? "float" : "double"}, ${u.length}, ${out.length}, ${name}_${snake(nameOf(call))}(${call.takesPlan ? "plan, " : ""}${inputs(call, start)}, out, ${layout}, ${DX}${add ? `, ${ALPHA}, ${BETA}` : ""}))`;
    if (!call.takesPlan) return made;
    return `{ ${name}_plan *plan; if (${name}_${maker(call)}(&plan, ${shape[axis]})) return 1; ${made} ${name}_free_plan(plan); }`;
  });
  const source = `#include <stdio.h>
#include <stdlib.h>
#include "${name}.h"
static FILE *from, *to;
static void *load(size_t size, size_t n) {
  void *a = malloc(size * n);
  double x;
  for (size_t i = 0; i < n && fread(&x, 8, 1, from); i++) if (size == 4) ((float *)a)[i] = x; else ((double *)a)[i] = x;
  return a;
}
static void save(size_t size, size_t n, void *u, void *v, void *a) {
  for (size_t i = 0; i < n; i++) fwrite(&(double){size == 4 ? ((float *)a)[i] : ((double *)a)[i]}, 8, 1, to);
  free(u), free(v), free(a);
}
#define CALL(T, n, m, call) { T *u = load(sizeof(T), n), *v = load(sizeof(T), n), *out = load(sizeof(T), m); if (call) return 1; save(sizeof(T), m, u, v, out); }
int main(void) {
  from = fopen("in.bin", "rb"), to = fopen("out.bin", "wb");
  ${calls.join("\n")}
  return fclose(from) | fclose(to);
}`;
  writeFileSync(join(folder, "driver.c"), source);
  output("gcc", ["-Wall", "-Wextra", "-Wpedantic", "-Werror", ...flags, "-c", `${name}.c`], folder);
  output("gcc", [...flags, "-O0", "driver.c", `${name}.o`, "-o", "driver"], folder);
  return exchange(folder, cases, "./driver", [], env);
}

export function runFortran(folder, name, cases, flags, env) {
  const routines = cases.map((call, k) => {
    const { operator, periodic, shape, axis, range, add, single } = call;
    const kind = single ? 4 : 8;
    const [inShape, outShape] = [call.inShape, call.outShape].map((sizes) => sizes.toReversed());
    const rest = [
      `${DX}_${kind}`,
      range && [shape[axis], range[0] + 1],
      shape.length > 1 && shape.length - axis,
      add && `alpha=${ALPHA}_${kind}, beta=${BETA}_${kind}`,
    ];
    return `subroutine call${k}
real(${kind}), save :: u(${inShape}), v(${inShape}), out(${outShape})
${call.takesPlan ? `type(${name}_plan) :: plan\ncall ${name}_${maker(call)}(plan, ${shape[axis]})` : ""}
call load${kind}(u, size(u)); call load${kind}(v, size(v)); call load${kind}(out, size(out))
call ${name}_${snake(operator)}${periodic ? "_periodic" : ""}${range ? "_range" : ""}(${call.takesPlan ? "plan, " : ""}${inputs(call)}, out, ${rest.filter(Boolean).join(", ")})
write (11) real(out, 8)
end subroutine`;
  });
  const loaders = [4, 8].map(
    (kind) => `subroutine load${kind}(a, n)
real(${kind}) :: a(n)
real(8), allocatable :: x(:)
allocate (x(n))
read (10) x
a = x
end subroutine`,
  );
  const source = `use ${name}
open (10, file="in.bin", access="stream")
open (11, file="out.bin", access="stream", status="replace")
${cases.map((_, k) => `call call${k}`).join("\n")}
contains
${[...loaders, ...routines].join("\n")}
end`;
  writeFileSync(join(folder, "driver.f90"), source);
  output("gfortran", ["-std=f2008", "-Wall", "-Wextra", "-Werror", ...flags, "-c", `${name}.f90`], folder);
  output("gfortran", [...flags, "-O0", "-fcheck=no-all", "driver.f90", `${name}.o`, "-o", "driver"], folder);
  return exchange(folder, cases, "./driver", [], env);
}

/** With `sparse`, each call that has a matrix is a product with it. */
export function runPython(folder, name, cases, sparse) {
  const calls = cases.map((call) => {
    const { operator, periodic, shape, axis, add, single } = call;
    const kernel = `m.${snake(operator)}${periodic ? "_periodic" : ""}`;
    return `u, v, out = [np.fromfile(source, count=np.prod(s)).reshape(s).astype(np.float${single ? 32 : 64}) for s in [[${call.inShape}]] * 2 + [[${call.outShape}]]]
${sparse ? `out = ${kernel.replace("apply_", "")}_matrix(${shape[0]}, ${DX}) @ u` : `${kernel}(${call.takesPlan ? `m.${maker(call)}(${shape[axis]}), ` : ""}${inputs(call)}, ${DX}, axis=${axis}, out=out${add ? `, alpha=${ALPHA}, beta=${BETA}` : ""})`}
out.astype(np.float64).tofile(target)`;
  });
  writeFileSync(
    join(folder, "driver.py"),
    [
      `import numpy as np, ${name} as m`,
      'source, target = open("in.bin", "rb"), open("out.bin", "wb")',
      ...calls,
      "source.close(), target.close()",
    ].join("\n"),
  );
  return exchange(folder, cases, PYTHON, ["-W", "error", "driver.py"]);
}
