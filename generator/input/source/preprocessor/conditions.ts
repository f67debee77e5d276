// Works out the condition of an #if. Its arithmetic is that of integers of 64 bits, and a name that is no macro counts as
// 0. The names that the file neither defines nor undefines are reported, since a header or a flag might define them.

import { InputError, quoted } from "../../../errors.js";
import { parseBinary, type SourceToken, TokenCursor, unexpectedToken } from "../machine/tokens.js";
import { NotUnderstood } from "../machine/values.js";
import { expandedTokens, type MacroTable } from "./macros.js";
import { type MacroToken, macroTokensOf, spelledTokens, withoutSpacing } from "./tokens.js";

interface Operand {
  readonly value: bigint;
  readonly isUnsigned?: boolean;
  /** The names from outside the file that it depends on. */
  readonly assumed: readonly string[];
  /** Why it has no value. That does no harm on the side of && or || that is left out. */
  readonly fault?: string;
}

const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"];

/** The precedence of the binary operators of C. */
export const C_PRECEDENCE: ReadonlyMap<string, number> = new Map(
  LEVELS.flatMap((level, precedence) => level.split(" ").map((operator) => [operator, precedence] as const)),
);

const BITS = 64;
const COMPARISONS: Readonly<Record<string, (a: bigint, b: bigint) => boolean>> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};
const OPERATIONS: Readonly<Record<string, (a: bigint, b: bigint) => bigint>> = {
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "&": (a, b) => a & b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
};

const fitted = (n: bigint, isUnsigned?: boolean): bigint =>
  isUnsigned ? BigInt.asUintN(BITS, n) : BigInt.asIntN(BITS, n);

function combined({ text: operator }: SourceToken, left: Operand, right: Operand): Operand {
  const both = { assumed: [...new Set([...left.assumed, ...right.assumed])], fault: left.fault ?? right.fault };
  if (operator === "&&" || operator === "||") {
    const isDecided = (left.value !== 0n) === (operator === "||");
    const { value, assumed, fault } = isDecided ? left : { ...both, value: right.value };
    return { value: BigInt(value !== 0n), assumed, fault };
  }
  const isShift = operator === "<<" || operator === ">>";
  const isUnsigned = left.isUnsigned || (right.isUnsigned && !isShift);
  const a = fitted(left.value, isUnsigned);
  const b = fitted(right.value, isUnsigned);
  if (operator in COMPARISONS) return { ...both, value: BigInt(COMPARISONS[operator](a, b)) };
  if (isShift && (b < 0n || b >= BITS)) return { ...both, value: 0n, fault: "a shift is out of range" };
  if ("/%".includes(operator) && b === 0n) return { ...both, value: 0n, fault: "it divides by zero" };
  return { ...both, isUnsigned, value: fitted(OPERATIONS[operator](a, b), isUnsigned) };
}

/** The value of a literal like 12, 0x1F, 017 or 1'000ul, and its suffix; undefined if it is no integer. */
export function cIntegerLiteral(text: string): { value: bigint; suffix: string; isDecimal: boolean } | undefined {
  const match = /^(0x[\da-f]{1,32}|0b[01]{1,128}|0[0-7]{0,43}|[1-9]\d{0,38})(u?l{0,2}|l{1,2}u)$/.exec(
    text.replaceAll("'", "").toLowerCase(),
  );
  if (!match) return undefined;
  const [, digits, suffix] = match;
  return { value: BigInt(digits.replace(/^0(?=\d)/, "0o")), suffix, isDecimal: !digits.startsWith("0") };
}

function skipArguments(cursor: TokenCursor): void {
  if (!cursor.accept("(")) return;
  while (!cursor.accept(")")) {
    if (cursor.sees("(")) cursor.nested(() => skipArguments(cursor));
    else cursor.next();
  }
}

function operandAt(cursor: TokenCursor, table: MacroTable): Operand {
  const token = cursor.next();
  const { kind, text } = token;
  const assumedFor = (name: string): string[] => (table.definitions.has(name) ? [] : [name]);
  if (text === "(") {
    const inner = cursor.nested(() => conditionalAt(cursor, table));
    cursor.expect(")");
    return inner;
  }
  if (["!", "~", "-", "+"].includes(text)) {
    const x = cursor.nested(() => operandAt(cursor, table));
    if (text === "!") return { ...x, value: BigInt(x.value === 0n), isUnsigned: false };
    return text === "+" ? x : { ...x, value: fitted(text === "-" ? -x.value : ~x.value, x.isUnsigned) };
  }
  if (text === "defined") {
    const bracket = cursor.accept("(");
    const name = cursor.expectName().text;
    if (bracket) cursor.expect(")");
    return { value: BigInt(table.definitions.get(name) !== undefined), assumed: assumedFor(name) };
  }
  if ((text === "true" || text === "false") && !table.isTraditional)
    return { value: BigInt(text === "true"), assumed: [] };
  if (kind === "name") {
    skipArguments(cursor);
    return { value: 0n, assumed: assumedFor(text) };
  }
  if (/^'[ -[\]-~]'$/.test(text)) return { value: BigInt(text.charCodeAt(1)), assumed: [] };
  const literal = cIntegerLiteral(text);
  if (!literal || literal.value !== fitted(literal.value, true)) throw unexpectedToken(token);
  const isUnsigned = literal.suffix.includes("u") || literal.value !== fitted(literal.value);
  return { value: literal.value, isUnsigned, assumed: [] };
}

function conditionalAt(cursor: TokenCursor, table: MacroTable): Operand {
  const condition = parseBinary(cursor, {
    levelOf({ text }) {
      const precedence = C_PRECEDENCE.get(text);
      return precedence === undefined ? undefined : { precedence };
    },
    operand: () => operandAt(cursor, table),
    combine: combined,
  });
  if (!cursor.accept("?")) return condition;
  const first = cursor.nested(() => conditionalAt(cursor, table));
  cursor.expect(":");
  const second = cursor.nested(() => conditionalAt(cursor, table));
  const { value, assumed, fault } = condition.value !== 0n ? first : second;
  const isUnsigned = first.isUnsigned || second.isUnsigned;
  return {
    value: fitted(value, isUnsigned),
    isUnsigned,
    assumed: [...condition.assumed, ...assumed],
    fault: condition.fault ?? fault,
  };
}

/** The operand of `defined` is not expanded. */
function withDefinedKept(tokens: readonly MacroToken[]): MacroToken[] {
  return withoutSpacing(tokens).flatMap((token, k, all) => {
    const isOperand = all[k - 1]?.text === "defined" || (all[k - 1]?.text === "(" && all[k - 2]?.text === "defined");
    return [isOperand ? { ...token, hidden: new Set([token.text]) } : token];
  });
}

export interface ConditionOutcome {
  readonly holds: boolean;
  readonly assumed: readonly string[];
}

export function outcomeOfCondition(table: MacroTable, written: readonly MacroToken[], line: number): ConditionOutcome {
  const standard = (tokens: readonly MacroToken[]): readonly MacroToken[] =>
    table.isTraditional ? macroTokensOf(tokens.map(({ text }) => text).join(""), false) : tokens;
  const blank: MacroToken = { kind: "blank", text: " ", line };
  const spaced = withDefinedKept(standard(written)).flatMap((token) => [token, blank]);
  const tokens = withoutSpacing(standard(expandedTokens(table, spaced)));
  const cursor = new TokenCursor(
    tokens.map(({ kind, text }) => ({ kind: kind === "name" ? kind : "symbol", text, line, column: 1, spaced: true })),
  );
  try {
    const { value, assumed, fault } = conditionalAt(cursor, table);
    if (cursor.peek().kind !== "end") throw unexpectedToken(cursor.peek());
    if (fault) throw new NotUnderstood(fault);
    return { holds: value !== 0n, assumed };
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    const condition = quoted(spelledTokens(written).trim());
    throw new InputError(
      `line ${line}: the condition ${condition} cannot be worked out, since ${error.reason}; give its macros values with --let`,
    );
  }
}
