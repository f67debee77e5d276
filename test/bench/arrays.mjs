import { build, NAMES, timeC } from "./built.mjs";
import { filled, stencilOf } from "./stencils.mjs";
import { bestOf, printTable, ratio, seconds } from "./timing.mjs";

const modules = await build(["axis", "accumulate", "split", "threads"]);
const pool = await modules.threads.createPool({ threads: 2 });
const AXES = [0, 1, 2];
const SHAPE = [256, 256, 256];
const [LARGE, CACHED] = [256 ** 3, 500_000];

const timeJs = (rounds, calls) =>
  bestOf(rounds, Object.fromEntries(Object.entries(calls).map(([key, call]) => [key, () => seconds(call, 2)])));
const perAxis = (value) => Object.fromEntries(AXES.map((axis) => [`axis ${axis}`, value(axis)]));

const rows = [];
for (const name of NAMES) {
  const { alloc, free, minus, minusAlong, plusAdd, split } = modules[name];
  const row = (target, time, one, two) =>
    rows.push({
      target,
      points: stencilOf(name).weights.length,
      ...Object.fromEntries(AXES.map((axis) => [`memcpy ÷ axis ${axis}`, ratio(time.memcpy, time[`axis ${axis}`])])),
      "two passes ÷ fused": ratio(time.twice, time.fused),
      "memcpy ÷ fused": ratio(time.memcpy, time.fused),
      "one thread ÷ two": ratio(one, two),
    });

  const line = `${name}_minus(u, out, n, 0.1)`;
  const teams = { one: `omp_set_num_threads(1), ${line}`, two: `omp_set_num_threads(2), ${line}` };
  const team = timeC(teams, CACHED, { declarations: "#include <omp.h>" });
  row(
    "C",
    timeC(
      {
        memcpy: "memcpy(out, u, 8 * n)",
        ...perAxis((axis) => `${name}_minus_along(u, out, 3, (size_t[]){${SHAPE}}, ${axis}, 0.1)`),
        twice: `${line}, ${name}_plus_add(v, out, n, 0.1, 1, 1)`,
        fused: `${name}_split(u, v, out, n, 0.1)`,
      },
      LARGE,
    ),
    team.one,
    team.two,
  );

  const [u, v, out] = AXES.map(() => filled(alloc(LARGE)));
  const time = timeJs(9, {
    memcpy: () => out.set(u),
    ...perAxis((axis) => () => minusAlong(u, out, 0.1, SHAPE, axis)),
    twice: () => [minus(u, out, 0.1), plusAdd(v, out, 0.1, 1, 1)],
    fused: () => split(u, v, out, 0.1),
  });
  const [own, shared] = [alloc, pool.alloc].map((create) => [filled(create(CACHED)), create(CACHED)]);
  const { one, two } = timeJs(300, { one: () => minus(...own, 0.1), two: () => minus(...shared, 0.1) });
  row("TypeScript", time, one, two);
  for (const array of [u, v, out, ...own, ...shared]) free(array);
}
await pool.close();
printTable("256³ points, and threads on 500,000, as ratios of times", rows);
