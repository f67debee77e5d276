import { chooser } from "../differential.js";

// Seeded programs in Python that build a 4×4 matrix D. They work on an array of doubles A, one of integers K, one of
// single precision S, a list of rows L, a sparse matrix W and an np.matrix M, and on views of these.

const PRELUDE = `import numpy as np
import scipy.sparse as sp
import copy, functools, operator
from dataclasses import dataclass
from fractions import Fraction
def scale(X, by=2, *, row=0):
    X[row] *= by
    X = X * 3
    return X
def counter(step):
    count = 0
    def advance():
        nonlocal count
        count += step
        return count
    return advance
def twice(f):
    return lambda *given: 2 * f(*given)
@twice
def half(x):
    return x / 2 + 1
@dataclass
class Block:
    rows: object
    weight: float = 0.5
    def weigh(self, i):
        self.rows[i] = self.rows[i] * self.weight
tick = counter(2)
`;

export function pythonProgram(seed) {
  const { between, chance, pick } = chooser(seed);
  const variables = [];
  const place = () => (variables.length > 0 && chance(0.6) ? pick(variables) : pick([0, 1, 2, 3, -1, -2, "~0", "~2"]));
  const literal = () => pick([between(1, 9), `${between(-9, 9)}/${between(2, 12)}`, between(1, 40) / 8, "0.3"]);
  const rows = (entry) => `[${[0, 1, 2, 3].map(() => `[${[0, 1, 2, 3].map(entry).join(", ")}]`).join(",\n    ")}]`;
  const two = () => pick([":2", "1:3", "-2:", "::2", "::-2", "2:0:-1", "2:99"]);
  const array = () => pick(["A", "A", "B", "K"]);
  const one = (...makers) => pick(makers)();

  function scalar(depth = 2) {
    if (depth === 0) return one(literal, literal, () => `${array()}[${place()}, ${place()}]`);
    const inner = () => scalar(depth - 1);
    return one(
      literal,
      () => `(${inner()} ${pick(["+", "-", "*"])} ${inner()})`,
      () => `${inner()} / ${between(2, 7)}`,
      () => `(${between(-9, 9)} ${pick(["//", "%"])} ${pick([2, 3, -4])})`,
      () => `L[${place()}][${place()}]`,
      () => `(${inner()} if ${condition()} else ${inner()})`,
      () => `float(Fraction(${between(-5, 5)}, ${between(1, 6)}) + 1)`,
      () => `${pick(["abs", "half", "-"])}(${inner()})`,
      () => `${pick(["max", "min"])}(${inner()}, ${literal()})`,
      () => `sum(x * k for k, x in enumerate(L[${place()}]))`,
      () => pick(["tick()", "2**-2", "(0 or 3)", "-2**2", "table['a']", "table[2][1]"]),
    );
  }

  const condition = () =>
    one(
      () => `${place()} ${pick(["<", "==", "!=", ">="])} ${place()}`,
      () => `0 < ${place()} <= 2`,
      () => `K[${place()}, ${place()}] % 2`,
      () => `${place()} ${pick(["in", "not in"])} (0, 2) ${pick(["and", "or"])} not ${place()}`,
    );

  const vector = () =>
    one(
      () => `${array()}[${place()}]`,
      () => `${array()}[::-1, ${place()}]`,
      () => `np.array([${scalar(1)}, ${literal()}, 0, 1])`,
      () => `np.array([0] * 2 + [${literal()}, ${literal()}])`,
      () => `np.array([a - b for a, b in zip(L[${place()}], range(4))])`,
      () =>
        pick(["np.arange(4)", "np.linspace(0, 1, 4)", "np.diag(A)", "B.sum(axis=0)", "A[[0, 2, 1, 1], [3, 0, 0, 2]]"]),
    );

  const view = () =>
    `${pick(["A", "B"])}${pick(["", ".T", "[::-1]", "[:, ::-1]", "[...]", ".copy()", "[[1, 0, 3, 2]]", ".reshape(4, -1)", " * 1"])}`;

  const matrix = () =>
    one(
      view,
      () => `np.${pick(["flipud", "fliplr", "rot90", "triu", "asarray", "array", "transpose"])}(${pick(["A", "B"])})`,
      () => `${array()} ${pick(["+", "-", "*"])} ${vector()}${pick(["", "[:, None]"])} / 4`,
      () => `${array()} @ np.diag(${vector()}) / 8`,
      () => `np.eye(4, k=${between(-2, 2)}) * ${scalar(1)}`,
      () => `np.roll(A, ${between(-2, 2)}, axis=${between(0, 1)})`,
      () => `np.vstack([A[${two()}], K[${two()}]])`,
      () => `np.block([[A[:2, :2], K[:2, 2:]], [np.zeros((2, 1)), B[2:, 1:]]])`,
      () =>
        pick(["np.where(K > 4, A, 0.5)", "np.tile(A[:2, 1:3], (2, 2))", "W.toarray()", "W * A / 8", "S.astype(float)"]),
    );

  const simple = () =>
    one(
      () => `${array()}[${place()}, ${place()}] ${pick(["=", "=", "= A[0, 1] ="])} ${scalar()}`,
      () => `${pick(["A", "B", "S"])}[${place()}][${place()}] = ${scalar()}`,
      () => `${pick(["A", "B"])}[${place()}, ${place()}] ${pick(["+=", "-=", "*="])} ${scalar()}`,
      () => `${array()}[${pick([place(), `:, ${place()}`])}] = ${vector()}${pick([".copy()", " * 2", " / 3"])}`,
      () => `${array()}[${two()}, ${two()}] = -${array()}[${two()}, ${two()}]`,
      () => `B = ${matrix()}`,
      () => `${pick(["A", "B"])} ${pick(["+=", "-="])} ${matrix()}`,
      () => `A[K ${pick([">", "<", "=="])} ${between(1, 8)}] ${pick(["=", "+="])} ${literal()}`,
      () => `A[[${place()}, ${place()}], [${place()}, ${place()}]] += ${literal()}`,
      () => `B[${place()}], B[${place()}] = B[${place()}], B[${place()}]`,
      () => `K ${pick(["//=", "*=", "%=", "-="])} ${between(2, 5)}`,
      () => `S ${pick(["/=", "*=", "+="])} ${literal()}`,
      () => `L[${place()}][${place()}] = ${literal()}`,
      () =>
        `L[${place()}] = ${one(
          () => `L[${place()}]`,
          () => `L[${place()}][::-1]`,
          () => `${vector()}.tolist()`,
        )}`,
      () => pick(["L.reverse()", "L.append(L.pop(0))", "L = copy.deepcopy(L)", "first, *rest = L; L = rest + [first]"]),
      () => `table[${pick(["'a'] = 7", "2][1] += 1", "2] = L[0]"])}`,
      () => `W[${place()}, ${place()}] = ${scalar(1)}`,
      () =>
        pick([
          "W = (W * W.T / 8).tolil()",
          "W += sp.eye(4, k=1)",
          "W.setdiag(3)",
          "W = sp.vstack([W[2:], W[:2]]).tolil()",
        ]),
      () => pick(["M = M * M.T / 16", "M[1] = M[:, 2].T * 2", "M = np.asmatrix(A)", "M += 1"]),
      () => `${pick(["", "B = "])}scale(${array()}${pick(["", ", 3", ", row=-1"])}) * 1.0`,
      () => `Block(${array()}${pick(["", ", weight=3"])}).weigh(${place()})`,
      () => `np.fill_diagonal(${array()}, ${literal()})`,
    );

  /** Constructs that change A, and that a reader need not follow. */
  const obscure = () =>
    pick([
      "np.put(A, [1, 5], 2.5)",
      "np.multiply(A, 2, out=A)",
      "np.negative(B, B)",
      "A.sort()",
      "operator.iadd(A, 1)",
      "exec('A[0, 0] = 7')",
      "np.swapaxes(A, 0, 1)[0] = 3",
      "A[np.argmax(K[0])] = 0.25",
      "functools.partial(scale, A)()",
      "next(iter(A))[:] = 2",
      "L.sort()",
      // The outcome of this overlap depends on the version of NumPy.
      "A[:, 2] = A[1]",
      "A.T.ravel()[3] = 6",
    ]);

  const indented = (text) => text.replace(/^/gm, "    ");
  const body = (depth) => indented(Array.from({ length: between(1, 2) }, () => statement(depth - 1)).join("\n"));

  function loop(depth) {
    const name = `i${depth}`;
    const header = pick([
      `for ${name} in range(${pick(["4", "1, 3", "3, -1, -2"])}):`,
      `for ${name}, row in enumerate(A[1:]):\n    row /= ${name} + 1`,
      `for ${name}, row in zip((2, 0), reversed(L)):\n    row[${name}] += 1`,
      `${name} = -1\nwhile ${name} < 2:\n    ${name} += 1`,
    ]);
    variables.push(name);
    const jump = chance(0.4) ? `\n    if ${condition()}: ${pick(["break", "continue"])}` : "";
    const text = `${header}${jump}\n${body(depth)}`;
    variables.pop();
    return chance(0.2) ? `${text}\nelse:\n${body(1)}` : text;
  }

  function statement(depth) {
    if (chance(0.012)) return obscure();
    if (depth === 0 || chance(0.65)) return simple();
    return one(
      () => loop(depth),
      () => loop(depth),
      () => `if ${condition()}:\n${body(depth)}\nelif ${condition()}:\n${body(depth)}\nelse:\n${body(depth)}`,
      () => `match ${place()}:\n${indented(`case 0 | 1:\n${body(1)}\ncase -1:\n${body(1)}\ncase _:\n${body(1)}`)}`,
      () =>
        `try:\n${body(1)}\n    if ${condition()}: raise ValueError\nexcept Exception:\n${body(1)}\nfinally:\n${body(1)}`,
    );
  }

  return [
    PRELUDE,
    `A = np.array(${rows(literal)}, dtype=float)`,
    `K = np.array(${rows(() => between(1, 9))})`,
    "B = A.T",
    "S = A.astype(np.float32)",
    `L = ${pick([rows(literal), "[[1, 2, 3, 0.5]] * 4"])}`,
    "W = sp.diags([-0.5, 1.5], [-1, 1], shape=(4, 4), format='lil')",
    "M = np.matrix(K / 4)",
    "table = {'a': 1.5, 2: [3, 4]}",
    ...Array.from({ length: between(3, 8) }, () => statement(2)),
    `D = A + 2 * B + K / 3 + np.array(L) + ${pick(["W.toarray()", "np.asarray(M)", "W @ M.A"])}`,
    chance(0.2) ? "D = (D + S).astype(np.float32)\n" : "",
  ].join("\n");
}
