// Turns `goto` into the jumps that the machine knows. A jump forward leaves a block that ends at its label, and a jump
// back repeats a loop that starts there. A jump that fits neither, such as one into a loop, is not read.

import { LIMITS } from "../../../../limits.js";
import { spellingOfSyntax } from "../../machine/statements.js";
import { type FortranStatement, fortranNodesIn } from "../syntax.js";

export interface LabelledStatement {
  readonly label?: string;
  readonly statement: FortranStatement;
}

function targetsOf(statement: FortranStatement): string[] {
  if (!spellingOfSyntax(statement).jumps) return [];
  return fortranNodesIn(statement).flatMap((node) => (node.is === "jump" && node.label ? [node.label] : []));
}

/** `break` leaves the inner block, and so goes on with the next step. Reaching the end of the body leaves the loop. */
function repeated(label: string, body: readonly FortranStatement[]): FortranStatement {
  const { line, column, lastLine } = body[0];
  const span = { line, column, lastLine };
  const loop = `the loop at ${label}`;
  const leave: FortranStatement = { is: "jump", kind: "break", label: loop, ...span };
  return {
    is: "while",
    label: loop,
    body: [{ is: "block", label, hasScope: false, body: [...body, leave], ...span }],
    ...span,
  };
}

export function withGotosNested(items: readonly LabelledStatement[], depth = 0): FortranStatement[] {
  if (depth > LIMITS.expressionDepth || items.every(({ label }) => label === undefined))
    return items.map(({ statement }) => statement);
  const firstJumps = new Map<string | undefined, number>();
  const lastJumps = new Map<string | undefined, number>();
  for (const [k, { statement }] of items.entries()) {
    for (const target of targetsOf(statement)) {
      if (!firstJumps.has(target)) firstJumps.set(target, k);
      lastJumps.set(target, k);
    }
  }
  let done: FortranStatement[] = [];
  for (let k = 0; k < items.length; k++) {
    const { label, statement } = items[k];
    const { line, column, lastLine } = statement;
    if ((firstJumps.get(label) ?? k) < k)
      done = [{ is: "block", label, hasScope: false, body: done, line, column, lastLine }];
    let end = lastJumps.get(label) ?? -1;
    if (label === undefined || end < k) {
      done.push(statement);
      continue;
    }
    // Loops that overlap are nested.
    for (let inner = k + 1; inner <= end; inner++) end = Math.max(end, lastJumps.get(items[inner].label) ?? end);
    done.push(repeated(label, withGotosNested([{ statement }, ...items.slice(k + 1, end + 1)], depth + 1)));
    k = end;
  }
  return done;
}

/** Makes unread each jump that stands outside the block or the loop that it would leave. */
export function withoutStrayJumps(
  statements: readonly FortranStatement[],
  around: readonly (string | undefined)[] = [],
): FortranStatement[] {
  return statements.map((statement): FortranStatement => {
    if (statement.is === "if")
      return {
        ...statement,
        body: withoutStrayJumps(statement.body, around),
        otherwise: withoutStrayJumps(statement.otherwise, around),
      };
    if (statement.is === "block" || statement.is === "while" || statement.is === "each")
      return {
        ...statement,
        body: withoutStrayJumps(statement.body, statement.label ? [...around, statement.label] : around),
      };
    if (statement.is !== "jump" || statement.label === undefined || around.includes(statement.label)) return statement;
    const { line, column, lastLine, label } = statement;
    return {
      is: "unread",
      reason: `this jump to ${label} cannot be followed`,
      names: [],
      numbers: 0,
      mayJump: true,
      line,
      column,
      lastLine,
    };
  });
}
