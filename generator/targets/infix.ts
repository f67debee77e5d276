import { formatRational, sign } from "../exact/rational.js";
import { type Expression, Graph, type Operation } from "../expression/graph.js";
import { literalOf, type Row } from "../kernel/ir.js";
import { rowSum } from "../kernel/passes/expand.js";
import { indented, WIDEST_LINE, wrappedLine } from "./lines.js";

// Floating-point expressions, which read much the same in every target.

/** How a language writes arithmetic. */
export interface Dialect {
  readonly number: (x: number) => string;
  /** A function, or `select`. */
  readonly call: (op: Operation, args: readonly string[], e: Expression) => string;
  /** Rounds the result of an operation, where the language would keep more digits. */
  readonly rounded?: (text: string) => string;
  readonly comment: string;
  /** What ends a line that goes on. */
  readonly continued: string;
  readonly indent: string;
}

/** The text of a variable, or the name of what has one. */
export type Naming = (e: Expression) => string | undefined;

const [SUM, PRODUCT, ATOM] = [1, 2, 3];

interface Phrase {
  readonly text: string;
  readonly binding: number;
}

const atom = (text: string): Phrase => ({ text, binding: text.startsWith("-") ? PRODUCT : ATOM });
const within = ({ text, binding }: Phrase, least: number): string => (binding < least ? `(${text})` : text);
/** Fortran allows no sign after an operator. */
const following = (phrase: Phrase, least: number): string =>
  phrase.text.startsWith("-") ? `(${phrase.text})` : within(phrase, least);

class Writer {
  constructor(
    private readonly dialect: Dialect,
    private readonly nameOf: Naming,
  ) {}

  is(e: Expression, ...ops: Operation[]): boolean {
    return ops.some((op) => op === e.op) && this.nameOf(e) === undefined;
  }

  /** The number that a term begins with. */
  coefficientOf(e: Expression): (Expression & { op: "number" }) | undefined {
    const first = this.is(e, "multiply") ? e.args[0] : e;
    return first.op === "number" ? first : undefined;
  }

  /** The later term of a sum, with its sign. a + (−c)·u has the bits of a − c·u. */
  term(sum: Expression): string {
    const [phrase, coefficient] = [this.phrase(sum.args[1]), this.coefficientOf(sum.args[1])];
    if (sum.op === "add" && coefficient && sign(coefficient.value) < 0 && phrase.text.startsWith("-"))
      return `- ${phrase.text.slice(1)}`;
    return `${sum.op === "add" ? "+" : "-"} ${following(phrase, PRODUCT)}`;
  }

  phrase(e: Expression): Phrase {
    const name = this.nameOf(e);
    if (name !== undefined) return atom(name);
    const { number, call, rounded } = this.dialect;
    const done = (text: string, binding: number): Phrase => (rounded ? atom(rounded(text)) : { text, binding });
    const [a, b] = e.args;
    switch (e.op) {
      case "variable":
        return atom(e.name);
      case "number":
        return atom(number(literalOf(e.value)));
      case "pi":
        return atom(number(Math.PI));
      case "negate":
        return atom(`-${following(this.phrase(a), ATOM)}`);
      case "add":
      case "subtract":
        return done(`${this.phrase(a).text} ${this.term(e)}`, SUM);
      case "multiply":
      case "divide": {
        const right = following(this.phrase(b), ATOM);
        if (e.op === "multiply" && a.op === "number" && a.value.abs().equals(1))
          return atom(sign(a.value) < 0 ? `-${right}` : right);
        return done(`${within(this.phrase(a), PRODUCT)} ${e.op === "divide" ? "/" : "*"} ${right}`, PRODUCT);
      }
      default:
        return atom(
          call(
            e.op,
            e.args.map((argument) => this.phrase(argument).text),
            e,
          ),
        );
    }
  }

  /** The exact value of a term's coefficient, unless its literal shows that. */
  exactOf(e: Expression): string | undefined {
    const value = this.coefficientOf(e)?.value;
    return value && (value.d !== 1n || value.n >= 1000n) ? formatRational(value) : undefined;
  }
}

export const expressionText = (e: Expression, dialect: Dialect, nameOf: Naming): string =>
  new Writer(dialect, nameOf).phrase(e).text;

/** `before`, the value and `after`. A row of an operator has one term to a line, each beside its exact coefficient. */
export function statementLines(
  before: string,
  e: Expression,
  after: string,
  dialect: Dialect,
  nameOf: Naming,
): string[] {
  const { comment, continued, indent, rounded } = dialect;
  const writer = new Writer(dialect, nameOf);
  const noted = (lines: string[], term: Expression): string[] => {
    const exact = writer.exactOf(term);
    return exact ? [...lines.slice(0, -1), `${lines.at(-1)} ${comment} ${exact}`] : lines;
  };
  const scaled = writer.is(e, "multiply", "divide") && writer.is(e.args[0], "add", "subtract");
  const sums: Expression[] = [];
  let first = scaled ? e.args[0] : e;
  for (; writer.is(first, "add", "subtract"); first = first.args[0]) sums.unshift(first);
  const terms = [first, ...sums.map(({ args }) => args[1])];
  const whole = `${before}${writer.phrase(e).text}${after}`;
  // Python goes on to the next line only within brackets.
  const lines = wrappedLine(
    whole.length > WIDEST_LINE && !after ? `${before}(${writer.phrase(e).text})` : whole,
    dialect,
  );
  if (sums.length === 0) return noted(lines, writer.is(e, "multiply") && !writer.coefficientOf(e) ? e.args[0] : e);
  if (rounded || !terms.some((term) => writer.exactOf(term))) return lines;
  const factor = scaled ? ` ${e.op === "divide" ? "/" : "*"} ${following(writer.phrase(e.args[1]), ATOM)}` : "";
  return [
    `${before}(${continued}`,
    ...[writer.phrase(first).text, ...sums.map((sum) => writer.term(sum))].flatMap((text, k) =>
      noted(indented(wrappedLine(text + continued, dialect), indent), terms[k]),
    ),
    ...wrappedLine(`)${factor}${after}`, dialect),
  ];
}

/** A statement with one row of an operator, which may be divided by something. `read` gives the text of a value. */
export function rowLines(
  [before, after]: readonly [string, string],
  row: Row,
  read: (index: number) => string,
  dialect: Dialect,
  divisor?: string,
): string[] {
  const g = new Graph();
  const sum = rowSum(g, row, (_, index) => g.variable(read(index)));
  return statementLines(
    before,
    divisor ? g.node("divide", sum, g.variable(divisor)) : sum,
    after,
    dialect,
    () => undefined,
  );
}

/** base + shift, written as by hand. */
export const shiftedBy = (base: string, shift: number): string =>
  shift === 0 ? base : `${base} ${shift < 0 ? "-" : "+"} ${Math.abs(shift)}`;

export const scaleText = (power: number, factor = "1"): string =>
  power === -1 ? (factor === "1" ? "dx" : `${factor} * dx`) : `${factor} / ${power === 1 ? "dx" : "(dx * dx)"}`;

/** A literal that no language takes for an integer. */
export const decimal = (x: number): string => (/[.e]/.test(`${x}`) ? `${x}` : `${x}.0`);

/** Nine digits name a single-precision number. */
export const singleDecimal = (x: number): string => decimal(Number(Math.fround(x).toPrecision(9)));
