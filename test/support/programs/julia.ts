import { chooser } from "../differential.js";

// Seeded programs in Julia that build a 4×4 matrix D, with aliases, views, loops, calls and numbers of mixed types. Some
// use constructs that the reader does not know, and which change D.

const ROUTINES = {
  "scale!": `function scale!(A, s; from = 1)
  for j in from:size(A, 2), i in axes(A, 1)
    A[i, j] *= s
  end
  return A
end`,
  rebind: `function rebind(A)
  A = 2A
  A[1] = 7
  sum(A)
end`,
  weight: `weight(x::Integer) = x + 1
weight(x::AbstractFloat) = x / 2
weight(x) = -x`,
  row: `function row(::Type{T}, a, b = 2) where {T<:Real}
  a > 2 && return T[a, b, 0, 1]
  [T(a) / b, -one(T), zero(T), T(3 // 4)]
end`,
  Box: `mutable struct Box{T}
  data::T
  factor::Float64
end`,
};

export function juliaProgram(seed) {
  const { between, chance, pick } = chooser(seed);
  const small = () => between(1, 4);
  const index = (counters) =>
    counters.length > 0 && chance(0.6) ? pick(counters) : pick([small(), small(), "end", "end-1"]);
  const matrix = () => pick(["D", "D", "A", "B"]);
  const literal = () =>
    pick([
      () => `${between(-9, 9)}`,
      () => `${between(-9, 9)}//${between(1, 9)}`,
      () => `${between(-9, 9)}/${between(1, 9)}`,
      () => `${between(0, 9)}.${between(1, 99)}`,
      () => `${between(1, 9)}f0/${between(1, 9)}`,
      () => `big(${between(1, 9)})//${between(1, 9)}`,
      () => `Int32(${between(1, 9)})`,
      () => `${between(1, 9)}e-1`,
    ])();
  function number(counters, depth = 2) {
    if (depth === 0) return counters.length > 0 && chance(0.4) ? pick(counters) : literal();
    const inner = () => number(counters, depth - 1);
    const whole = () => pick([...counters, "k", `${between(-7, 7)}`]);
    return pick([
      literal,
      () => `${matrix()}[${index(counters)}, ${index(counters)}]`,
      () => `K[${between(1, 16)}]`,
      () => `${inner()} ${pick(["+", "-", "*"])} ${inner()}`,
      () => `${between(2, 5)}(${inner()})`,
      () => `${inner()}/${between(2, 5)}k`,
      () => `-(${inner()})^2`,
      () => `${pick(["div", "fld", "mod", "rem", "max"])}(${whole()}, ${pick([2, 3, -3])})`,
      () => `weight(${inner()})`,
      () => `(${condition(counters)} ? ${inner()} : ${inner()})`,
      () => `sum(v[m] * m for m in 1:${small()})`,
      () => `${pick(["Float32", "Float64", "abs", "float"])}(${literal()})`,
    ])();
  }
  const condition = (counters) => {
    const name = () => pick([...counters, "k"]);
    return pick([
      `${name()} == ${small()}`,
      `isodd(${name()})`,
      `1 < ${name()} <= 3`,
      `${name()} in (1, 4)`,
      `K[${small()}] > 0 && ${name()} != 2`,
    ]);
  };
  const four = (item, gap) => Array.from({ length: 4 }, item).join(gap);
  const vector = (counters) =>
    pick([
      () => `[${four(literal, pick([", ", "; "]))}]`,
      () => `${matrix()}[${index(counters)}, :]`,
      () => `${matrix()}[end:-1:1, ${index(counters)}]`,
      () => `row(${pick(["Float32", "Float64", "Rational{Int}"])}, ${small()}${pick(["", ", 3"])})`,
      () => `[${number([...counters, "m"], 1)} for m = 1:4]`,
      () => pick(["v", "reverse(v)", "(1:4)", "range(0, 1, length=4)", "diag(K)", "(K * v)", "map(x -> 2x - 1, v)"]),
    ])();
  const whole = (counters) =>
    pick([
      () => `[${four(() => four(literal, " "), pick(["; ", "\n"]))}]`,
      () => `${matrix()} ${pick(["+", "-", ".*", ".-"])} ${pick(["K", "K'", matrix()])}`,
      () => `${matrix()} ${pick([".*", ".+"])} (${vector(counters)})${pick(["", "'"])}`,
      () => `Diagonal([1, 2, 4, ${small()}]) ${pick(["*", "\\"])} ${matrix()}`,
      () => `${pick(["rot180", "rotl90", "rotr90", "triu", "-"])}(${matrix()})`,
      () => `reverse(${matrix()}, dims=${between(1, 2)})`,
      () => `${pick(["diagm", "spdiagm"])}(-1 => fill(${literal()}, 3), 0 => v) + ${small()}I`,
      () => `[K[1:2, :]; ${matrix()}[3:4, 1:2] ones(2, 2)]`,
      () => `[${number([...counters, "p", "q"], 1)} for p in 1:4, q in 1:4]`,
      () => `kron([1 -1; 0 2], ${matrix()}[2:3, 1:2])`,
    ])();
  const unread = () =>
    pick([
      "sort!(view(D, :, 2))",
      "permute!(vec(D), 16:-1:1)",
      "map!(x -> x + 1, D, A)",
      "D[CartesianIndex(2, 3)] = 8",
      "eval(:(D[1, 2] = 3))",
      "parent(D')[2, 2] = 6",
      "selectdim(D, 1, 2) .= 4",
      "if hypot(3, 4) > 4\nD[3, 1] = 2\nend",
      "try\nD[1, 1] = 5\nK[1] = 0.5\nD[2, 1] = 5\ncatch\nend",
      "clamp!(A, -1, 1)",
      "Base.Cartesian.@nexprs 2 m -> D[m, m] = m",
    ]);
  function statement(counters) {
    const block = (inner = counters) => Array.from({ length: between(1, 2) }, () => statement(inner)).join("\n");
    const entry = () => `${matrix()}[${index(counters)}, ${index(counters)}]`;
    if (chance(0.02)) return unread();
    if (counters.length < 2 && chance(0.25)) {
      const name = "ij"[counters.length];
      const inner = [...counters, name];
      const jump = chance(0.4) ? `${condition(inner)} && ${pick(["break", "continue"])}\n` : "";
      return pick([
        () =>
          `for ${name} ${pick(["in", "=", "∈"])} ${pick(["1:3", "4:-1:2", "(1, 3)", "eachindex(v)"])}\n${jump}${block(inner)}\nend`,
        () => `let ${name} = 0\nwhile ${name} < 3\n${name} += 1\n${jump}${block(inner)}\nend\nend`,
        () =>
          `for (${name}, r) in enumerate(each${pick(["row", "col"])}(${matrix()}))\n${jump}r .-= ${number(inner, 1)}\nend`,
        () => `if ${condition(counters)}\n${block()}\nelse\n${entry()} = ${literal()}\nend`,
      ])();
    }
    const global = counters.length > 0 ? "global " : "";
    return pick([
      () => `${entry()} ${pick(["=", "=", "+=", "-=", "*="])} ${number(counters)}`,
      () => `${entry()}, ${entry()} = ${entry()}, ${number(counters, 1)}`,
      () => `${matrix()}[${index(counters)}, :] ${pick(["=", ".=", ".+="])} ${vector(counters)}`,
      () =>
        `${matrix()}[2:3, 1:2] ${pick(["=", ".=", "-="])} ${pick(["view(D, 1:2, 2:3)", "K[3:4, 3:4]", "[1;2;;3;4]"])}`,
      () => `${matrix()} ${pick([".=", ".=", ".+="])} ${whole(counters)}`,
      () => `@. ${matrix()} = ${matrix()} / 2 - ${pick(["v", "K", "abs(A)", "$sum(v)"])}`,
      () =>
        `${global}A = ${pick(["D", "copy(D)", "D'", "D[:, :]", "@view D[4:-1:1, :]", "reshape(D, 4, 4)", "float(D)", "+D", "1D"])}`,
      () => `${global}${matrix()} ${pick(["+= K", "*= 2", "/= 3"])}`,
      () => `${global}v = ${pick(["@views D[2, :]", "D[:, 3]", "view(B, :, 1)"])}`,
      () => `v[${small()}] = ${number(counters, 1)}`,
      () => `scale!(${matrix()}, ${literal()}${pick(["", "; from = 3", ", from = 2"])})`,
      () => `${entry()} = rebind(${matrix()}) / 16`,
      () => `${condition(counters)} ${pick(["&&", "||"])} (${entry()} = ${literal()})`,
      () => `let b = Box(${matrix()}, 2.0)\nb.factor = ${literal()}\nb.data[${small()}] = b.factor\nend`,
      () => pick([`reverse!(${matrix()})`, `lmul!(2, ${matrix()})`, "fill!(v, 1//3)", "copyto!(B, K)", "K[2] = 6 / 2"]),
    ])();
  }
  const code = [
    `k = ${small()}`,
    `K = [${four(() => four(() => between(-5, 5), " "), "; ")}]`,
    `v = Float64[${four(literal, ", ")}]`,
    `D = ${pick(["Float64", "Float64", "Float64", "Float32"])}[${four(() => four(literal, " "), "\n")}]`,
    `A = ${pick(["D", "zeros(4, 4)", "Matrix{Float64}(I, 4, 4)"])}`,
    `B = ${pick(["A", "K / 2", "transpose(D)"])}`,
    ...Array.from({ length: between(3, 7) }, () => statement([])),
  ].join("\n");
  const used = Object.keys(ROUTINES).filter((name) => code.includes(`${name}(`));
  return [...used.map((name) => ROUTINES[name]), code].join("\n");
}
