// The index arithmetic of the loop tree. Division and remainder are only of numbers that are not negative, since
// languages disagree on the rest.

const OPERATIONS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => Math.floor(a / b),
  "%": (a, b) => a % b,
  "<": (a, b) => Number(a < b),
  "<=": (a, b) => Number(a <= b),
  "==": (a, b) => Number(a === b),
  "&&": (a, b) => a && b,
  "||": (a, b) => a || b,
  "?": (a, b, c) => (a ? b : c),
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
} satisfies Record<string, (a: number, b: number, c: number) => number>;

export type IntegerOperation = keyof typeof OPERATIONS;

/** A constant, a name or an operation. A comparison may stand only where a test is expected, as Fortran demands. */
export type Integer = number | string | { readonly op: IntegerOperation; readonly args: readonly Integer[] };

/** The infix operations, loosest first. */
export const BINDING: readonly (readonly IntegerOperation[])[] = [
  ["||"],
  ["&&"],
  ["<", "<=", "=="],
  ["+", "-"],
  ["*", "/", "%"],
];

export const sameInteger = (a: Integer, b: Integer): boolean => JSON.stringify(a) === JSON.stringify(b);

/** base + constant. */
function parted(value: Integer): [Integer, number] {
  if (typeof value === "number") return [0, value];
  if (typeof value === "string" || typeof value.args[1] !== "number") return [value, 0];
  const [base, by] = value.args;
  return value.op === "+" ? [base, by] : value.op === "-" ? [base, -by] : [value, 0];
}

function summed(op: "+" | "-", a: Integer, b: Integer): Integer {
  const [[x, p], [y, q]] = [parted(a), parted(b)];
  const constant = OPERATIONS[op](p, q);
  if (op === "-" && sameInteger(x, y)) return constant;
  if (x === 0 && y !== 0 && op === "-") return { op, args: [constant, y] };
  const base = y === 0 ? x : x === 0 ? y : { op, args: [x, y] };
  return constant === 0 ? base : { op: constant < 0 ? "-" : "+", args: [base, Math.abs(constant)] };
}

/** Folds constants, so that an axis which a formula lacks leaves no trace in its code. */
function combined(op: IntegerOperation, ...args: Integer[]): Integer {
  const [a, b, c] = args;
  if (args.every((value) => typeof value === "number")) return OPERATIONS[op](args[0], args[1], args[2]);
  const [constant, other] = typeof a === "number" ? [a, b] : [b, a];
  switch (op) {
    case "+":
    case "-":
      return summed(op, a, b);
    case "*":
      return constant === 0 ? 0 : constant === 1 ? other : { op, args };
    case "/":
      return a === 0 || b === 1 ? a : { op, args };
    case "%":
      return a === 0 || b === 1 ? 0 : { op, args };
    case "&&":
      return typeof constant === "number" ? constant && other : { op, args };
    case "||":
      return typeof constant === "number" ? constant || other : { op, args };
    case "?":
      return typeof a === "number" ? (a ? b : c) : sameInteger(b, c) ? b : { op, args };
    default:
      return !sameInteger(a, b) ? { op, args } : op === "min" || op === "max" ? a : Number(op !== "<");
  }
}

/** Index arithmetic as C writes it, with `min` and `max`. */
export function ix(texts: TemplateStringsArray, ...values: Integer[]): Integer {
  const tokens = texts.flatMap((text, k) => [
    ...(text.match(/\w+|<=|==|&&|\|\||\S/g) ?? []),
    ...values.slice(k, k + 1).map((value) => ({ value })),
  ]);
  const before = (token: string): Integer => {
    const value = choice();
    if (tokens.shift() !== token) throw new Error(`expected "${token}" in ${texts.join("…")}`);
    return value;
  };
  const atom = (): Integer => {
    const token = tokens.shift() ?? "";
    if (typeof token !== "string") return token.value;
    if (token === "(") return before(")");
    if (token === "min" || token === "max") return tokens.shift() ? combined(token, before(","), before(")")) : token;
    return /^\d/.test(token) ? Number(token) : token;
  };
  const infix = (level: number): Integer => {
    if (level === BINDING.length) return atom();
    let value = infix(level + 1);
    while (BINDING[level].some((op) => op === tokens[0]))
      value = combined(tokens.shift() as IntegerOperation, value, infix(level + 1));
    return value;
  };
  const choice = (): Integer => {
    const test = infix(0);
    return tokens[0] === "?" && tokens.shift() ? combined("?", test, before(":"), choice()) : test;
  };
  tokens.push(";");
  return before(";");
}

export function integerValue(value: Integer, known: ReadonlyMap<string, number>): number {
  if (typeof value === "number") return value;
  if (typeof value !== "string") {
    const [a, b, c] = value.args.map((argument) => integerValue(argument, known));
    if ((value.op === "/" || value.op === "%") && !(a >= 0 && b > 0)) throw new Error(`${a} ${value.op} ${b}`);
    return OPERATIONS[value.op](a, b, c);
  }
  const found = known.get(value);
  if (found === undefined) throw new Error(`${value} has no value`);
  return found;
}

export const namesIn = (value: Integer): string[] =>
  typeof value === "number" ? [] : typeof value === "string" ? [value] : value.args.flatMap(namesIn);
