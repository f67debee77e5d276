import type { Expression } from "../expression/graph.js";
import { type Straightened, straighten } from "../kernel/passes/hoist.js";
import { BINDING, type Integer, type IntegerOperation, ix, namesIn } from "../kernel/tree/integer.js";
import {
  type Access,
  type Body,
  hasRows,
  hasRun,
  instructionsIn,
  type Signature,
  type Store,
  type Strip,
} from "../kernel/tree/tree.js";
import { type Dialect, type Naming, statementLines } from "./infix.js";
import { wrappedLine } from "./lines.js";

// What the printers of the loop tree share. A target gives its syntax, and prints the declarations itself.

export interface TargetSyntax {
  readonly dialect: (single: boolean) => Dialect;
  /** A variable of the tree, in the target's style. */
  readonly spell: (name: string) => string;
  /** The integer operations that are not written as in C: another symbol, or a form of their own. */
  readonly integers: Readonly<Partial<Record<IntegerOperation, string | ((...args: string[]) => string)>>>;
  /** An integer constant that is passed to a function. */
  readonly passed?: (value: number) => string;
  /** What stands before the value of a new name, and what ends a statement. */
  readonly define: (name: string, type: "integer" | "double" | "single") => string;
  readonly end: string;
  readonly element: (array: string, index: string) => string;
  readonly asReal: (integer: string, single: boolean) => string;
  readonly invoke: (callee: Signature, args: readonly string[]) => string;
  readonly branch: (test: string, body: readonly string[], otherwise: readonly string[]) => string[];
  /** `late` says that `next` needs names from the body. */
  readonly loop: (
    name: string,
    from: string,
    to: string,
    next: string,
    late: boolean,
    body: readonly string[],
  ) => string[];
}

export function integerText(value: Integer, syntax: TargetSyntax, least = 0): string {
  if (typeof value === "string") return syntax.spell(value);
  if (typeof value === "number") return value < 0 && least > 0 ? `(${value})` : `${value}`;
  const form = syntax.integers[value.op] ?? value.op;
  const binding = 1 + BINDING.findIndex((level) => level.includes(value.op));
  if (typeof form !== "string")
    return form(...value.args.map((some) => argumentText(some, syntax, value.op === "/" ? BINDING.length + 1 : 0)));
  // Compilers warn of && within ||.
  const [a, b] = value.args.map((some, k) => integerText(some, syntax, value.op === "||" ? 3 : binding + k));
  return binding < least ? `(${a} ${form} ${b})` : `${a} ${form} ${b}`;
}

const argumentText = (value: Integer, syntax: TargetSyntax, least = 0): string =>
  typeof value === "number" && syntax.passed ? syntax.passed(value) : integerText(value, syntax, least);

const lineIn = (syntax: TargetSyntax, text: string): string[] => wrappedLine(text + syntax.end, syntax.dialect(false));

export const parameterNames = ({ arrays, integers, scalars }: Signature, { spell }: TargetSyntax): string[] =>
  [...arrays.map(({ name }) => name), ...integers, ...scalars].map(spell);

/** A call whose arguments are given by the names of the parameters, or else have those names. */
export function callLines(callee: Signature, given: Readonly<Record<string, string>>, syntax: TargetSyntax): string[] {
  const names = [...callee.arrays.map(({ name }) => name), ...callee.integers, ...callee.scalars];
  return lineIn(
    syntax,
    syntax.invoke(
      callee,
      names.map((name) => given[name] ?? syntax.spell(name)),
    ),
  );
}

export function bodyLines(body: Body, syntax: TargetSyntax): string[] {
  const text = (value: Integer): string => integerText(value, syntax);
  return body.flatMap((some) => {
    if (some.op === "let") {
      const value = text(some.value);
      return lineIn(
        syntax,
        syntax.define(syntax.spell(some.name), "integer") + (value.length > 64 && !syntax.end ? `(${value})` : value),
      );
    }
    if (some.op === "if")
      return syntax.branch(text(some.test), bodyLines(some.body, syntax), bodyLines(some.otherwise, syntax));
    if (some.op === "loop") {
      const late = instructionsIn(some.body).some(
        (inner) => inner.op === "let" && namesIn(some.next).includes(inner.name),
      );
      return syntax.loop(
        text(some.name),
        text(some.from),
        text(some.to),
        text(some.next),
        late,
        bodyLines(some.body, syntax),
      );
    }
    const args = [
      ...some.arrays.map(syntax.spell),
      ...some.integers.map((value) => argumentText(value, syntax)),
      ...some.scalars.map((scalar) =>
        typeof scalar === "string" ? syntax.spell(scalar) : syntax.asReal(text(scalar.integer), some.strip.single),
      ),
    ];
    return lineIn(syntax, syntax.invoke(some.strip, args));
  });
}

/** How one point of a strip, or one vector of points, meets the memory. */
export interface Traffic {
  readonly read: (access: Access) => string;
  /** What stands before and after the value that is stored. */
  readonly write: (store: Store) => readonly [string, string];
  readonly counter?: (name: string) => string;
  readonly dialect?: Dialect;
  /** What stands before the value of a new name. */
  readonly define?: (name: string) => string;
  /** Ends the names of this point's values, where a turn of the loop has several. */
  readonly suffix?: string;
}

/** The pieces that a strip's text is made of. */
export class StripText {
  readonly straight: Straightened;
  readonly names = new Map<Expression, string>();

  constructor(
    readonly strip: Strip,
    readonly syntax: TargetSyntax,
  ) {
    this.straight = straighten(strip);
    const counts = new Map<string, number>();
    const named = [...this.straight.hoisted, ...this.straight.steps.flatMap((step) => ("op" in step ? step : []))];
    for (const e of named.sort((a, b) => a.id - b.id)) {
      const access = strip.loads.get(e);
      const array = access && syntax.spell(strip.streams[access.stream].array).replace(/\d$/, "$&_");
      const stem = array ?? (this.straight.varies(e) ? "w" : "c");
      this.names.set(e, `${stem}${counts.get(stem) ?? 0}`);
      counts.set(stem, (counts.get(stem) ?? 0) + 1);
    }
  }

  private naming(defined: Expression | undefined, { read, counter, suffix = "" }: Traffic): Naming {
    return (e) => {
      const [name, access] = [this.names.get(e), this.strip.loads.get(e)];
      if (name && e !== defined) return this.straight.varies(e) ? name + suffix : name;
      if (access) return read(access);
      if (e.op !== "variable") return undefined;
      if (!this.straight.varies(e)) return this.syntax.spell(e.name);
      return counter?.(e.name) ?? this.syntax.asReal(e.name, this.strip.single);
    };
  }

  private definition(e: Expression, traffic: Traffic): string[] {
    const { syntax, strip } = this;
    const name = `${this.names.get(e)}${traffic.suffix ?? ""}`;
    const before = traffic.define?.(name) ?? syntax.define(name, strip.single ? "single" : "double");
    return statementLines(
      before,
      e,
      syntax.end,
      traffic.dialect ?? syntax.dialect(strip.single),
      this.naming(e, traffic),
    );
  }

  hoisted(): string[] {
    return this.straight.hoisted.flatMap((e) => this.definition(e, this.indexed()));
  }

  step(step: Expression | Store, traffic: Traffic): string[] {
    if ("op" in step) return this.definition(step, traffic);
    const [before, after] = traffic.write(step);
    const dialect = traffic.dialect ?? this.syntax.dialect(this.strip.single);
    return statementLines(before, step.value, after + this.syntax.end, dialect, this.naming(undefined, traffic));
  }

  point(traffic: Traffic = this.indexed()): string[] {
    return this.straight.steps.flatMap((step) => this.step(step, traffic));
  }

  /** Where a stream starts in row j. */
  startOf(stream: number): Integer {
    const { at, row } = this.strip.streams[stream];
    return hasRows(this.strip) ? ix`${at} + j * ${row}` : at;
  }

  /** The streams whose start needs a name. */
  get moving(): number[] {
    const { streams, loads, stores } = this.strip;
    const used = new Set([...loads.values(), ...stores].map(({ stream }) => stream));
    return [...streams.keys()].filter((k) => typeof this.startOf(k) === "object" && used.has(k));
  }

  starts(): string[] {
    return this.moving.flatMap((k) =>
      lineIn(this.syntax, this.syntax.define(`s${k}`, "integer") + integerText(this.startOf(k), this.syntax)),
    );
  }

  element({ stream, shift }: Access): string {
    const start = typeof this.startOf(stream) === "object" ? `s${stream}` : this.startOf(stream);
    const index = ix`${start} + ${hasRun(this.strip) ? "i" : 0} + ${shift}`;
    return this.syntax.element(this.syntax.spell(this.strip.streams[stream].array), integerText(index, this.syntax));
  }

  indexed(): Traffic {
    return { read: (access) => this.element(access), write: (store) => [`${this.element(store)} = `, ""] };
  }
}

/** Whether the rows of a strip follow each other without gaps, so that they are one run. */
export function isGapless(strip: Strip): Integer {
  if (!hasRun(strip) || !hasRows(strip) || strip.counts) return 0;
  const steps = [...new Set(strip.streams.map(({ row }) => row))];
  return steps.reduce((all: Integer, row) => ix`${all} && ${row} == count`, 1);
}
