import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { generate } from "../../generator/index.js";
import { boxOf, STAGE, T } from "./formulas.js";
import { load, output, PYTHON, ROOT, workspaceOf } from "./workspace.js";

// Runs the code of an equation file in each target. A call has a shape, dx and inputs, and perhaps a box. It gives the
// rates, and then the register and the next state of a stage that starts from those rates.

export const exampleEquation = (name) =>
  JSON.parse(readFileSync(join(ROOT, "examples/equations", `${name}.json`), "utf8"));

export async function generated(file, targets = ["ts"], more = {}) {
  const { files, warnings } = await generate(
    { targets, equations: [{ file: "e.json", name: "eq" }], ...more },
    { read: () => JSON.stringify(file) },
  );
  const folder = workspaceOf(files);
  return {
    folder,
    warnings,
    fields: Object.keys(file.rates).length,
    module: targets.includes("ts") && load(join(folder, "eq.ts")),
  };
}

export function runScript(module, { shape, dx, inputs }, create = (length) => new Float64Array(length)) {
  const copy = (values) => {
    const array = create(values.length);
    array.set(values);
    return array;
  };
  const given = inputs.map(copy);
  const out = given.slice(0, module.fieldCount).map(copy);
  module.rates(given, out, shape, dx, T);
  const [change, next] = [out.map(copy), out.map(copy)];
  module.stage(given, change, next, shape, dx, T, ...STAGE);
  return [...out, ...change, ...next];
}

const product = (sizes) => sizes.reduce((a, b) => a * b, 1);
const stepsOf = (shape) => shape.map((_, axis) => product(shape.slice(axis + 1)));
const boxIn = ({ shape, box }) => box ?? { first: shape.map(() => 0), count: shape, ghost: 0 };
const outerOf = ({ count, ghost }) => count.map((n) => n + 2 * ghost);

function exchange({ folder, fields }, calls, command, args, env) {
  const sent = calls.flatMap((call) => {
    const { first, count, ghost, periodic = [] } = boxIn(call);
    return call.inputs.map((values) =>
      Buffer.from((call.box ? boxOf(values, call.shape, periodic, first, count, ghost) : values).buffer),
    );
  });
  writeFileSync(join(folder, "in.bin"), Buffer.concat(sent));
  output(command, args, folder, { env: { ...process.env, ...env } });
  const values = new Float64Array(Uint8Array.from(readFileSync(join(folder, "out.bin"))).buffer);
  let at = 0;
  return calls.map((call) =>
    Array.from({ length: 3 * fields }, () => {
      at += product(boxIn(call).count);
      return values.subarray(at - product(boxIn(call).count), at);
    }),
  );
}

/** Each array is misaligned in its own way. */
export function runSystemC(made, calls, flags, compiler = "gcc", env = {}) {
  const lines = calls.map((call) => {
    const box = boxIn(call);
    const [outer, where] = [outerOf(box), call.box ? "_box" : ""];
    const start = box.ghost * stepsOf(outer).reduce((a, b) => a + b);
    const setting = `shape, ${call.box ? "&box, " : ""}dx, ${T}, NULL`;
    return `{
    const size_t shape[] = {${call.shape}}, size = ${product(box.count)}, whole = ${product(outer)};
    const sbp_box box = {{${box.first}}, {${box.count}}, {${stepsOf(outer)}}, {${stepsOf(box.count)}}};
    const double dx[] = {${call.dx}}, *in[INPUTS];
    double *out[FIELDS], *next[FIELDS];
    for (int k = 0; k < INPUTS; k++) {
      double *values = room(whole);
      if (fread(values, 8, whole, from) != whole) return 9;
      in[k] = values + ${start};
    }
    for (int k = 0; k < FIELDS; k++) out[k] = room(size), next[k] = room(whole) + ${start};
    const int status = eq_rates${where}(in, out, ${setting});
    if (status) return fprintf(stderr, "${call.shape}: ${box.first} + ${box.count}"), status;
    for (int k = 0; k < FIELDS; k++) fwrite(out[k], 8, size, to);
    if (eq_stage${where}(in, out, next, ${setting}, ${STAGE})) return 8;
    for (int k = 0; k < FIELDS; k++) fwrite(out[k], 8, size, to);
    for (int k = 0; k < FIELDS; k++)
      for (size_t at = 0; at < size; at++) {
        size_t place = 0;
        for (int d = 0; d < EQ_AXIS_COUNT; d++) place += at / box.out_step[d] % box.count[d] * box.in_step[d];
        fwrite(next[k] + place, 8, 1, to);
      }
  }`;
  });
  writeFileSync(
    join(made.folder, "main.c"),
    `#include <stdio.h>
#include <stdlib.h>
#include "eq.h"
enum { FIELDS = EQ_FIELD_COUNT, INPUTS = FIELDS + EQ_COEFFICIENT_COUNT };
static double *room(size_t size) {
  static size_t count;
  count++;
  return (double *)malloc(8 * (size + count % 4)) + count % 4;
}
int main(void) {
  FILE *from = fopen("in.bin", "rb"), *to = fopen("out.bin", "wb");
  ${lines.join("\n  ")}
  return fclose(to);
}
`,
  );
  output(
    compiler,
    ["-Wall", "-Wextra", "-Wpedantic", "-Werror", ...flags, "eq.c", "main.c", "-lm", "-o", "main"],
    made.folder,
  );
  return exchange(made, calls, "./main", [], { ASAN_OPTIONS: "detect_leaks=0", ...env });
}

/** The outputs are sections of larger arrays. With `apart`, the fields lie side by side and have to be copied. */
export function runSystemFortran(made, calls, flags, env = {}) {
  const { fields, folder } = made;
  const lines = calls.map((call) => {
    const box = boxIn(call);
    const [outer, rank, count] = [outerOf(box), call.shape.length, call.inputs.length];
    const all = ":,".repeat(rank);
    const inner = box.count.map((n) => `${box.ghost + 1}:${box.ghost + n},`).join("");
    const loops = (item, sizes, shift, last) =>
      [...sizes.keys()]
        .reverse()
        .reduce((text, d) => `(${text}, i${d} = ${1 + shift}, ${sizes[d] + shift})`, item)
        .replace(/.*/, `($&, k = 1, ${last})`);
    const element = (array) => `${array}(${outer.map((_, d) => `i${d},`).join("")}k)`;
    const out = call.apart ? `wide(1,${inner}:)` : `out(${inner}:)`;
    const written = loops(
      call.apart ? element("wide").replace("(", "(1,") : element("out"),
      box.count,
      box.ghost,
      fields,
    );
    const given = `q(${all}:${fields}), ${count > fields ? `q(${all}${fields + 1}:), ` : ""}${out}`;
    const setting = `[${call.dx.map((h) => `${h}d0`)}], ${T}d0`;
    const place = call.box ? `, &\n n=[${call.shape}], first=[${box.first.map((j) => j + 1)}]` : "";
    return `block
  real(8), allocatable :: q(${all}:), out(${all}:), next(${all}:), wide(:,${all}:)
  allocate(q(${outer},${count}), out(${outer},${fields}), next(${outer},${fields}), wide(2,${outer},${fields}))
  read(10) ${loops(element("q"), outer, 0, count)}
  call eq_rates(${given}, &\n ${setting}${place})
  write(11) ${written}
  call eq_stage(${given}, next, &\n ${setting}, ${STAGE.map((x) => `${x}d0`)}${place})
  write(11) ${written}
  write(11) ${loops(element("next"), box.count, box.ghost, fields)}
end block`;
  });
  writeFileSync(
    join(folder, "main.f90"),
    `use eq\nopen(10, file="in.bin", access="stream")\nopen(11, file="out.bin", access="stream", status="replace")\n${lines.join("\n")}\nend\n`,
  );
  output(
    "gfortran",
    ["-std=f2008", "-Wall", "-Wextra", "-Werror", "-Wno-maybe-uninitialized", ...flags, "-c", "eq.f90"],
    folder,
  );
  output("gfortran", [...flags, "-ffree-line-length-none", "eq.o", "main.f90", "-o", "main"], folder);
  return exchange(made, calls, "./main", [], env);
}

export function runSystemPython(made, calls) {
  const script = `import numpy as np, eq
source, target = open("in.bin", "rb"), open("out.bin", "wb")
for shape, dx in ${JSON.stringify(calls.map(({ shape, dx }) => [shape, dx]))}:
    inputs = [np.fromfile(source, count=int(np.prod(shape))).reshape(shape) for _ in range(eq.FIELD_COUNT + eq.COEFFICIENT_COUNT)]
    out = eq.rates(inputs, dx, ${T})
    out.tofile(target)
    following = np.empty(out.shape, order="F")
    eq.stage(inputs, out, following, dx, ${T}, ${STAGE})
    out.tofile(target)
    following.tofile(target)`;
  return exchange(made, calls, PYTHON, ["-W", "error", "-c", script]);
}
