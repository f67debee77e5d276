import { formatRational, isZero, ONE, type Rational, rational, sign, ZERO } from "../exact/rational.js";

/** Each has the name and the meaning of a function of JavaScript's Math. */
export const FUNCTIONS = [
  "sin",
  "cos",
  "tan",
  "asin",
  "acos",
  "atan",
  "atan2",
  "sinh",
  "cosh",
  "tanh",
  "asinh",
  "acosh",
  "atanh",
  "exp",
  "expm1",
  "log",
  "log1p",
  "log2",
  "log10",
  "sqrt",
  "cbrt",
  "pow",
  "abs",
  "min",
  "max",
] as const;
export type FunctionName = (typeof FUNCTIONS)[number];

/** Only solvers have these. lookup(x, k, degree) is table k at x, or with degree 1 its slope. */
export type SpecialName = "erf" | "erfc" | "lookup";

/** select(c, a, b) is a where c > 0, and otherwise b. */
export type Operation = "add" | "subtract" | "multiply" | "divide" | "negate" | "select" | FunctionName | SpecialName;

/** Within a graph, equal expressions are the same object, and an expression's id is above those of its arguments. */
export type Expression = { readonly id: number; readonly args: readonly Expression[] } & (
  | { readonly op: "number"; readonly value: Rational }
  | { readonly op: "pi" }
  | { readonly op: "variable"; readonly name: string }
  | { readonly op: Operation }
);

const constantOf = (e: Expression): Rational | undefined => (e.op === "number" ? e.value : undefined);
export const vanishes = (e: Expression): boolean => e.op === "number" && isZero(e.value);

/** Longer constants are left for the machine to compute. */
const LONGEST = 1n << 4096n;

/** Builds expressions. It folds constants exactly, drops zeros and ones, and shares what is equal. */
export class Graph {
  private readonly known = new Map<string, Expression>();
  readonly zero: Expression = this.number(ZERO);
  readonly one: Expression = this.number(ONE);
  readonly pi: Expression = this.shared("pi", (id) => ({ id, args: [], op: "pi" }));

  private shared(key: string, create: (id: number) => Expression): Expression {
    if (!this.known.has(key)) this.known.set(key, create(this.known.size));
    return this.known.get(key) as Expression;
  }

  /** The operation as it stands, for where the order of rounding matters. */
  node(op: Operation, ...args: Expression[]): Expression {
    return this.shared(`${op} ${args.map(({ id }) => id)}`, (id) => ({ id, op, args }));
  }

  private folded(a: Expression, b: Expression, fold: (x: Rational, y: Rational) => Rational): Expression | undefined {
    const value = a.op === "number" && b.op === "number" ? fold(a.value, b.value) : undefined;
    return value && value.n < LONGEST && value.d < LONGEST ? this.number(value) : undefined;
  }

  number(given: Rational | number): Expression {
    const value = typeof given === "number" ? rational(given) : given;
    return this.shared(formatRational(value), (id) => ({ id, args: [], op: "number", value }));
  }

  /** `name` is one of our own, and is printed as it is. Users' names never come here. */
  variable(name: string): Expression {
    return this.shared(`variable ${name}`, (id) => ({ id, args: [], op: "variable", name }));
  }

  /** The e of an expression that reads −e. Signs are moved outward, where they cancel or become subtractions. */
  private unsigned(e: Expression): Expression | undefined {
    return e.op === "negate"
      ? e.args[0]
      : e.op === "number" && sign(e.value) < 0
        ? this.number(e.value.neg())
        : undefined;
  }

  negate(a: Expression): Expression {
    return a.op === "number" ? this.number(a.value.neg()) : (this.unsigned(a) ?? this.node("negate", a));
  }

  add(a: Expression, b: Expression): Expression {
    if (vanishes(a) || vanishes(b)) return vanishes(a) ? b : a;
    const [x, y] = [this.unsigned(a), this.unsigned(b)];
    if (y) return this.subtract(a, y);
    if (x) return this.subtract(b, x);
    return this.folded(a, b, (p, q) => p.add(q)) ?? (a.id < b.id ? this.node("add", a, b) : this.node("add", b, a));
  }

  subtract(a: Expression, b: Expression): Expression {
    if (vanishes(a) || vanishes(b)) return vanishes(b) ? a : this.negate(b);
    if (a === b) return this.zero;
    const [x, y] = [this.unsigned(a), this.unsigned(b)];
    if (y) return this.add(a, y);
    if (x) return this.negate(this.add(x, b));
    return this.folded(a, b, (p, q) => p.sub(q)) ?? this.node("subtract", a, b);
  }

  multiply(a: Expression, b: Expression): Expression {
    if (vanishes(a) || vanishes(b)) return this.zero;
    if (a === this.one || b === this.one) return a === this.one ? b : a;
    const [x, y] = [this.unsigned(a), this.unsigned(b)];
    if (x || y) return this.negate(x ? this.multiply(x, b) : this.multiply(a, y as Expression));
    return (
      this.folded(a, b, (p, q) => p.mul(q)) ?? (a.id < b.id ? this.node("multiply", a, b) : this.node("multiply", b, a))
    );
  }

  divide(a: Expression, b: Expression): Expression {
    if (vanishes(b)) return this.node("divide", a, b);
    if (b.op === "number") return this.multiply(a, this.number(b.value.inverse()));
    if (vanishes(a)) return a;
    const [x, y] = [this.unsigned(a), this.unsigned(b)];
    if (x || y) return this.negate(x ? this.divide(x, b) : this.divide(a, y as Expression));
    return this.node("divide", a, b);
  }

  /** Small whole and half powers become products, which are faster than pow and can be shared. */
  power(base: Expression, exponent: Expression): Expression {
    const p = constantOf(exponent);
    if (!p || p.d > 2n || p.n > 64n) return this.node("pow", base, exponent);
    if (sign(p) < 0) return this.divide(this.one, this.power(base, this.negate(exponent)));
    if (p.d === 2n) return this.multiply(this.call("sqrt", base), this.power(base, this.number(p.floor())));
    if (p.n <= 1n) return p.n === 0n ? this.one : base;
    const half = this.power(base, this.number(rational(p.n / 2n)));
    return this.multiply(this.multiply(half, half), p.n % 2n === 0n ? this.one : base);
  }

  select(condition: Expression, positive: Expression, otherwise: Expression): Expression {
    if (positive === otherwise) return positive;
    if (condition.op === "number") return sign(condition.value) > 0 ? positive : otherwise;
    return this.node("select", condition, positive, otherwise);
  }

  call(op: Operation, ...args: Expression[]): Expression {
    const [a, b, c] = args;
    if (op === "add" || op === "subtract" || op === "multiply" || op === "divide") return this[op](a, b);
    if (op === "negate") return this.negate(a);
    if (op === "select") return this.select(a, b, c);
    return op === "pow" ? this.power(a, b) : this.node(op, ...args);
  }

  sum(terms: readonly Expression[]): Expression {
    return terms.reduce((total, term) => this.add(total, term), this.zero);
  }

  dot(a: readonly Expression[], b: readonly Expression[]): Expression {
    return this.sum(a.map((factor, k) => this.multiply(factor, b[k])));
  }
}

/** Everything that the roots are made of, arguments first. No recursion: a long sum is as deep as it is long. */
export function subexpressions(roots: readonly Expression[]): Expression[] {
  const found = new Set(roots);
  for (const e of found) for (const argument of e.args) found.add(argument);
  return [...found].sort((a, b) => a.id - b.id);
}

/** Gives each subexpression a value from those of its arguments, and returns the values of the roots. */
export function fold<T>(roots: readonly Expression[], value: (e: Expression, args: T[]) => T): T[] {
  const values = new Map<Expression, T>();
  const of = (e: Expression): T => values.get(e) as T;
  for (const e of subexpressions(roots)) values.set(e, value(e, e.args.map(of)));
  return roots.map(of);
}

/** The same operation on other arguments. */
export const rebuilt = (g: Graph, e: Expression, args: readonly Expression[]): Expression =>
  e.op === "number" || e.op === "pi" || e.op === "variable" ? e : g.call(e.op, ...args);

/** Replaces variables. */
export function substitute(
  g: Graph,
  roots: readonly Expression[],
  values: ReadonlyMap<Expression, Expression>,
): Expression[] {
  return fold<Expression>(roots, (e, args) => values.get(e) ?? rebuilt(g, e, args));
}
