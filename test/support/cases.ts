import { noise } from "./exact.js";
import { number, variableTerms } from "./kinds.js";

// One table of calls for every target. What they must give is worked out here, from the conventions alone.

export const KERNELS = ["axis", "accumulate", "split", "dissipation", "periodic", "float32", "range", "threads"];
export const [DX, ALPHA, BETA] = [0.375, -1.5, 0.75];

/** For a closure file: the function that gives row i of an operator on n points, as pairs of column and value. */
function rowsOf(file, operator, periodic) {
  if (operator === "secondVariable") {
    let terms;
    return (i, n) => {
      terms ??= variableTerms(file, n, periodic);
      return terms[i];
    };
  }
  const block = file.norm.map((row, i) => (Array.isArray(row) ? row : file.norm.map((_, j) => (i === j ? row : "0"))));
  const [left, right, { offset, coefficients }, sign] = {
    minus: [file.minus, file.plus ?? file.minus, file.interior, -1],
    plus: [file.plus ?? file.minus, file.minus, file.interior, -1],
    second: [file.second?.rows, file.second?.rightRows ?? file.second?.rows, file.second?.interior, 1],
    dissipation: [file.dissipation?.rows, file.dissipation?.rows, file.dissipation?.interior, 1],
    applyNorm: [block, block, { offset: 0, coefficients: ["1"] }, 1],
  }[operator];
  const [first, last] = [left, right].map((rows) => rows.map((row) => row.map(number)));
  const stencil = coefficients.map((c, k) =>
    operator === "plus" ? [-offset - k, -number(c)] : [offset + k, number(c)],
  );
  return (i, n) => {
    if (!periodic && i < first.length) return first[i].map((c, j) => [j, c]);
    if (!periodic && n - 1 - i < last.length) return last[n - 1 - i].map((c, j) => [n - 1 - j, sign * c]);
    return stencil.map(([shift, c]) => [(i + shift + n) % n, c]);
  };
}

const PARTS = {
  central: [
    ["minus", 0, 1 / 2],
    ["plus", 0, 1 / 2],
  ],
  dissipation: [
    ["minus", 0, 1],
    ["plus", 0, -1],
  ],
  split: [
    ["minus", 0, 1],
    ["plus", 1, 1],
  ],
};

const size = (shape) => shape.reduce((a, b) => a * b, 1);

/** The part of an array from `from` on. Outside the array there is NaN, or its other end on a periodic axis. */
function cutOut(values, shape, from, sizes, wrapped) {
  return new Float64Array(size(sizes)).map((_, k) => {
    let at = 0;
    for (let d = 0; d < shape.length; d++) {
      const i = from[d] + (Math.floor(k / size(sizes.slice(d + 1))) % sizes[d]);
      at = at * shape[d] + (d === wrapped ? (i + shape[d]) % shape[d] : i < 0 || i >= shape[d] ? Number.NaN : i);
    }
    return values[at] ?? Number.NaN;
  });
}

/** Adds the arrays u, v and out, what out must become, and the size of the terms that it is a sum of. */
function filled(file, call) {
  const { operator, periodic, add, shape, axis, range, ghost } = call;
  const [n, step, total] = [shape[axis], size(shape.slice(axis + 1)), size(shape)];
  const [u, v, old] = [1001, 2002, 3003].map((seed) => noise(total, seed).map(Math.fround));
  const scale = (add ? ALPHA : 1) * ({ second: DX ** -2, secondVariable: DX ** -2, applyNorm: DX }[operator] ?? 1 / DX);
  const wanted = old.map((value) => (add ? BETA * value : 0));
  const sizes = wanted.map(Math.abs);
  for (const [part, input, factor] of (!file[operator] && PARTS[operator]) || [[operator, 0, 1]]) {
    const rowAt = rowsOf(file, part, periodic);
    for (let i = 0; i < n; i++) {
      for (const [j, c, by] of rowAt(i, n)) {
        for (let line = 0; line < total; line += n * step) {
          for (let k = line; k < line + step; k++) {
            const weight = scale * factor * c * (by === undefined ? 1 : v[k + by * step]);
            const term = weight * (input ? v : u)[k + j * step];
            wanted[k + i * step] += term;
            sizes[k + i * step] += Math.abs(term) + (by === undefined ? 0 : Math.abs(weight * u[k + i * step]));
          }
        }
      }
    }
  }
  const out = add ? old : old.fill(Number.NaN);
  if (!range) return { ...call, u, v, out, wanted, sizes, inShape: shape, outShape: shape };
  const [from, outShape] = [shape.map(() => 0).with(axis, range[0]), shape.with(axis, range[1])];
  const halo = shape.map((_, d) => (d === axis ? ghost : 1));
  const inShape = outShape.map((count, d) => count + 2 * halo[d]);
  const owned = (values) => cutOut(values, shape, from, outShape);
  const ghosted = (values) =>
    cutOut(
      values,
      shape,
      from.map((first, d) => first - halo[d]),
      inShape,
      periodic ? axis : -1,
    );
  return {
    ...call,
    u: ghosted(u),
    v: ghosted(v),
    out: owned(out),
    wanted: owned(wanted),
    sizes: owned(sizes),
    inShape,
    outShape,
  };
}

/** Every kernel of a scheme, at the smallest size and at odd ones. A range needs the `ghost` width. */
export function casesFor(file, ghost) {
  const r = Math.max(
    file.norm.length,
    file.second?.rows.length ?? 0,
    file.dissipation?.rows.length ?? 0,
    file.variable?.borrowingPoints ?? 0,
  );
  const added = [file.second, file.dissipation].filter(Boolean);
  const rows = [...file.minus, ...added.flatMap((some) => [...some.rows, some.boundaryDerivative ?? []])];
  const least = Math.max(2 * r, ...rows.map((row) => row.length));
  const odd = (least | 1) + 40;
  const layouts = [
    ...[least, least + 1, odd].map((n) => ({ shape: [n], axis: 0 })),
    ...[
      [0, least, 3, 7],
      [1, 2, odd, 5],
      [2, 3, 2, odd],
      [0, odd, 19],
    ].map(([axis, ...shape]) => ({ shape, axis })),
    ...(ghost === undefined
      ? []
      : [
          ...[
            [0, r],
            [r, odd - 2 * r],
            [odd - r, r],
            [r + 1, 1],
          ].map((range) => ({ shape: [odd], axis: 0, range })),
          { shape: [odd, 19], axis: 0, range: [0, odd - r] },
          ...[0, 1, 2].map((axis) => ({ shape: [3, 2, 5].with(axis, odd), axis, range: [r + 2, odd - r - 2] })),
        ]),
  ];
  const operators = [
    "minus",
    "plus",
    "central",
    "split",
    (file.dissipative || file.dissipation) && "dissipation",
    file.second && "second",
    file.variable && "secondVariable",
    Array.isArray(file.norm[0]) && "applyNorm",
  ].filter(Boolean);
  const flags = [0, 1, 2, 3, 4, 5, 6, 7].map((k) => ({ periodic: (k & 1) > 0, add: (k & 2) > 0, single: (k & 4) > 0 }));
  const reach = ({ interior: { offset, coefficients } }) => Math.max(-offset, offset + coefficients.length - 1);
  const width = 2 * Math.max(...[file, ...added].map(reach)) + 1;
  return operators.flatMap((operator) =>
    flags.flatMap((flag) =>
      layouts
        .filter(({ shape, axis }) => !flag.periodic || (operator !== "applyNorm" && shape[axis] >= width))
        .map((layout) => filled(file, { operator, ...flag, ...layout, ghost })),
    ),
  );
}

/** Calls that are large enough for threads, and with `side` 170 for stores that pass the cache. */
export const largeCasesFor = (file, side) =>
  [
    { operator: "minus", shape: [side ** 3 + 1], axis: 0 },
    { operator: "split", shape: [side + 1, side, side - 1], axis: 0 },
    { operator: "minus", shape: [5, side ** 2, side / 5], axis: 1, periodic: true },
    { operator: "plus", shape: [33, 35, 37], axis: 2, add: true, single: true },
  ].map((call) => filled(file, call));

export const hasTwoInputs = ({ operator }) => operator === "split" || operator === "secondVariable";

export const nameOf = ({ operator, periodic, shape, range, add, single }) =>
  [operator, periodic && "Periodic", range ? "Range" : shape.length > 1 && "Along", add && "Add", single && "F32"]
    .filter(Boolean)
    .join("");

/** The calls whose results are further from the exact ones than rounding explains. */
export function failures(cases, results) {
  return cases.flatMap((call, k) => {
    const epsilon = 8 * (call.single ? 2 ** -23 : Number.EPSILON);
    const at = call.wanted.findIndex((value, i) => !(Math.abs(results[k][i] - value) <= epsilon * call.sizes[i]));
    return at < 0
      ? []
      : [
          `${nameOf(call)} on ${call.shape}, axis ${call.axis}, range ${call.range}: ${results[k][at]} at ${at}, not ${call.wanted[at]}`,
        ];
  });
}

/** Runs the calls on a TypeScript module, with arrays from `memory` or else ordinary ones. */
export function runModule(module, cases, memory) {
  return cases.map((call) => {
    const { shape, axis, add, single } = call;
    const [u, v, out] = [call.u, call.v, call.out].map((values) => {
      const array = memory
        ? memory[single ? "allocF32" : "alloc"](values.length)
        : new (single ? Float32Array : Float64Array)(values.length);
      array.set(values);
      return array;
    });
    module[nameOf(call)](
      ...(call.takesPlan ? [module[call.periodic ? "makePeriodicPlan" : "makePlan"](shape[axis])] : []),
      ...(hasTwoInputs(call) ? [u, v] : [u]),
      out,
      DX,
      ...(shape.length > 1 ? [shape, axis] : []),
      ...(add ? [ALPHA, BETA] : []),
    );
    return Float64Array.from(out);
  });
}

/** The calls whose results differ in any bit. */
export const differing = (cases, a, b) =>
  cases.filter((_, k) => a[k].some((value, i) => value !== b[k][i])).map(nameOf);
