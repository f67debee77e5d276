import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, gcc, NAMES, timeC } from "./built.mjs";
import { filled, handWritten, stencilOf } from "./stencils.mjs";
import { bestOf, PYTHON, printTable, ratio, run, scratch, seconds } from "./timing.mjs";

const modules = await build([]);

function compilePeers(name, stencil) {
  const loop = `void LOOP(const double *restrict u, double *restrict out, long n, double dx) {
  const double scale = 1 / dx;
  for (long i = 8; i < n - 8; i++) out[i] = (${handWritten(stencil, (shift) => `u[i + ${shift}]`)}) * scale;
}`;
  writeFileSync(join(scratch, "loop.c"), loop);
  gcc("-O3", "-DLOOP=plain", "-c", "loop.c", "-o", "plain.o");
  gcc("-O3", "-march=native", "-DLOOP=native", "-c", "loop.c", "-o", "native.o");
  writeFileSync(
    join(scratch, "call.f90"),
    `subroutine fortran(u, out, n) bind(c)
  use ${name}
  integer(8), value :: n
  real(8) :: u(n), out(n)
  call ${name}_minus(u, out, 0.1d0)
end`,
  );
  run("gfortran", ["-O3", "-march=native", "-r", `${name}.f90`, "call.f90", "-o", "fortran.o"], { cwd: scratch });
}

/** The allocator keeps its pages, or SciPy and NumPy would be timed on page faults. */
function timePython(name, stencil, n) {
  const script = `import timeit, numpy as np, ${name} as m
u, w, d = np.sin(np.arange(${n})), np.array([${stencil.weights}]), m.minus_matrix(${n}, 0.1)
repeats = 1 + 1000000 // ${n}
for call in lambda: d @ u, lambda: np.correlate(u, w), lambda: m.minus(u, 0.1):
    print(min(timeit.repeat(call, number=repeats, repeat=${n > 1e6 ? 5 : 40})) / repeats)`;
  const env = { ...process.env, MALLOC_MMAP_THRESHOLD_: 2 ** 32, MALLOC_MMAP_MAX_: 0, MALLOC_TRIM_THRESHOLD_: 2 ** 32 };
  const [csr, correlate, python] = run(PYTHON, ["-c", script], { cwd: scratch, env }).split("\n").map(Number);
  return { csr, correlate, python };
}

const rows = [];
for (const name of NAMES) {
  const stencil = stencilOf(name);
  const { alloc, free, minus } = modules[name];
  compilePeers(name, stencil);
  for (const n of [1e3, 1e5, 1e7]) {
    const c = timeC(
      {
        ours: `${name}_minus(u, out, n, 0.1)`,
        plain: "plain(u, out, n, 0.1)",
        native: "native(u, out, n, 0.1)",
        fortran: "fortran(u, out, n)",
      },
      n,
      { declarations: "void plain(), native(), fortran();", objects: ["plain.o", "native.o", "fortran.o"] },
    );
    const python = timePython(name, stencil, n);
    const [u, out] = [filled(alloc(n)), alloc(n)];
    const repeats = 1 + Math.ceil(2e6 / n);
    const { simd, memcpy } = bestOf(n > 1e6 ? 15 : 150, {
      simd: () => seconds(() => minus(u, out, 0.1), repeats),
      memcpy: () => seconds(() => out.set(u), repeats),
    });
    const loop = Math.min(c.plain, c.native);
    rows.push({
      points: stencil.weights.length,
      N: n.toExponential().replace("+", ""),
      "C, ns a point": ((1e9 * c.ours) / n).toFixed(2),
      "best loop ÷ C": ratio(loop, c.ours),
      "CSR ÷ C": ratio(python.csr, c.ours),
      "best loop ÷ Fortran": ratio(loop, c.fortran),
      "correlate ÷ TypeScript": ratio(python.correlate, simd),
      "correlate ÷ memcpy": ratio(python.correlate, memcpy),
      "correlate ÷ Python": ratio(python.correlate, python.python),
    });
    free(u);
    free(out);
  }
}
printTable("Each target on a line, as ratios of times", rows);
