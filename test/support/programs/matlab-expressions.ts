// Random expressions of MATLAB with a given shape. They use the n×n matrices A, B and D, the row v, the number x, the
// struct s, the cell array c, and the functions that matlab.ts puts at the top of each program.

export function matlabExpressions({ between, chance, pick }, n) {
  const counters = [];
  const fraction = () =>
    pick([`${between(1, 9)}`, `${between(1, 30)}/${between(2, 12)}`, `0.${between(1, 99)}`, `${between(1, 9)}e-1`]);
  const literal = () => (chance(0.3) ? `-${fraction()}` : fraction());
  const square = () => pick(["A", "B", "D", "D", "s.M", "c{2}"]);

  function index() {
    if (counters.length > 0 && chance(0.6)) return pick([pick(counters), `end+1-${pick(counters)}`]);
    return pick([`${between(1, n)}`, "end", `end-${between(0, n - 1)}`, `min(end,${between(1, 9)})`]);
  }

  function indices(count) {
    if (count === 1) return index();
    const from = between(1, n - count + 1);
    const mask = Array.from({ length: n }, (_, k) => Number(k >= from - 1 && k < from - 1 + count));
    return pick([
      count === n ? ":" : `${from}:${from + count - 1}`,
      `${from + count - 1}:-1:${from}`,
      `end-${count - 1}:end`,
      `[${Array.from({ length: count }, () => between(1, n)).join(" ")}]`,
      `logical([${mask.join(" ")}])`,
    ]);
  }

  function scalar(depth) {
    if (depth <= 0) return pick([fraction(), "x", `${square()}(${index()},${index()})`, `v(${index()})`, ...counters]);
    const inner = () => scalar(depth - 1);
    return pick([
      () => `(${inner()} ${pick(["+", "-", "*"])} ${inner()})`,
      () => `(-${inner()}^2/${between(2, 9)})`,
      () => `${pick(["mod", "rem"])}(${between(-20, 20)}, ${pick([3, 4, -5])})`,
      () => `${pick(["floor", "ceil", "round", "fix"])}(${between(-30, 30)}/4)`,
      () => `${pick(["abs", "double", "f"])}(${inner()})`,
      () =>
        `double(${pick(["int8", "uint8", "int32"])}(${between(-200, 200)}/2) ${pick(["+", "-", "*", "/"])} ${between(1, 9)}/2)`,
      () => `${pick(["numel", "length", "ndims"])}(${matrix(between(1, n), between(1, n), 0)})`,
      () => `${pick(["sum", "max", "min"])}(${matrix(1, between(2, n), 0)})`,
      () => `${square()}(${between(1, n * n)})`,
      () => `sqrt(${between(1, 20)})`,
      () => `counted(${Array.from({ length: between(1, 3) }, inner).join(", ")})`,
      () => `(2^${pick(["-1", "3^2/100", "(1-3)"])})`,
    ])();
  }

  function written(rows, columns, entry = () => (chance(0.2) ? scalar(0) : literal())) {
    const row = () => Array.from({ length: columns }, entry).join(pick([" ", ", ", "  "]));
    return `[${Array.from({ length: rows }, row).join(pick(["; ", "\n", "; ...\n", " % a row\n"]))}]`;
  }

  function squareOnly(size, inner) {
    const regular = `(${between(40, 50)}*eye(${size}) + ${written(size, size, literal)})`;
    return pick([
      () => `full(diag(${chance(0.5) ? inner(1, size) : inner(size, 1)}))`,
      () => `full(diag(${inner(1, size - 1)}, ${pick([1, -1])}))`,
      () => `inv(${regular})`,
      () => `(${regular} \\ ${inner(size, size)})`,
      () => `(${inner(size, size)} / ${regular})`,
      () => `(${written(size, size)}^2)`,
      () => `full(speye(${size}) * ${scalar(0)})`,
      () => `toeplitz(${inner(1, size)})`,
    ])();
  }

  function matrix(rows, columns, depth) {
    if (rows === 1 && columns === 1) return scalar(depth);
    if (depth <= 0) return chance(0.5) ? written(rows, columns) : `${square()}(${indices(rows)},${indices(columns)})`;
    const inner = (r = rows, k = columns) => matrix(r, k, depth - 1);
    if (rows === columns && chance(0.3)) return squareOnly(rows, inner);
    const middle = between(1, n);
    const top = between(1, Math.max(1, rows - 1));
    const left = between(1, Math.max(1, columns - 1));
    return pick([
      () => `(${inner()} ${pick(["+", "-", ".*"])} ${inner(pick([1, rows]), pick([1, columns]))})`,
      () => `(${inner()} ./ (1:${rows})')`,
      () => `(${scalar(depth - 1)} * ${inner()})`,
      () => `(${inner(rows, middle)} * ${inner(middle, columns)} / 7)`,
      () => `${inner(columns, rows)}${pick(["'", ".'"])}`,
      () => `(-${inner()}.^2)`,
      () => `${pick(["fliplr", "flipud", "flip", "tril", "triu", "cumsum", "changed"])}(${inner()})`,
      () => `rot90(${inner(columns, rows)}, ${pick([1, 3, -1])})`,
      () => `reshape(${inner(columns, rows)}, ${pick([rows, "[]"])}, ${columns})`,
      () => `repmat(${inner(1, columns)}, ${rows}, 1)`,
      () => `kron(${inner(rows, 1)}, ${inner(1, columns)})`,
      () => `circshift(${inner()}, ${between(-3, 3)}, ${between(1, 2)})`,
      () =>
        rows > 1 ? `[${inner(top)}; []; ${inner(rows - top)}]` : `linspace(${literal()}, ${literal()}, ${columns})`,
      () => (columns > 1 ? `[${inner(rows, left)} ${inner(rows, columns - left)}]` : `sum(${inner(rows, middle)}, 2)`),
      () =>
        `full(spdiags(${inner(Math.min(rows, columns), 2)}, [${between(-2, 0)} ${between(1, 2)}], ${rows}, ${columns}))`,
      () => `full(sparse([1 ${rows} 1], [${columns} 1 ${columns}], ${inner(1, 3)}, ${rows}, ${columns}))`,
      () => `double(single(${written(rows, columns)}) / 3)`,
      () => `(${inner()} .* (${written(rows, columns)} > 0.123))`,
    ])();
  }

  function condition() {
    const counter = counters.length > 0 ? pick(counters) : `${between(1, 4)}`;
    const simple = () =>
      pick([
        `${counter} ${pick(["==", "~=", "<", ">="])} ${between(1, n)}`,
        `mod(${counter}, 2)`,
        `${scalar(0)} > 0.321`,
        "isempty(v)",
        "all(v > -2.01)",
      ]);
    return chance(0.3) ? `${simple()} ${pick(["&&", "||"])} ~(${simple()})` : simple();
  }

  return { counters, literal, index, indices, scalar, matrix, condition };
}
