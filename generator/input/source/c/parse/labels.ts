// Turns `goto` and the cases of a switch into the shared statements. A jump forward leaves a block that ends at its label,
// and a jump back continues a loop that starts there. A jump into a block finds no label, and is not read.

import { LIMITS } from "../../../../limits.js";
import type { SourceSpan } from "../../machine/statements.js";
import type { CStatement } from "../syntax.js";
import type { CGoto, CParser } from "./parser.js";

/** Statements of a block with the labels before them, and the tokens that they take up. */
export interface CLabelled {
  readonly labels: readonly string[];
  readonly statements: readonly CStatement[];
  readonly span: SourceSpan;
  readonly start: number;
  readonly end: number;
}

export function newCGoto(parser: CParser, target: string, span: SourceSpan, position: number): CStatement {
  const statement: CGoto["statement"] = { ...span, is: "jump", kind: "break", label: `to ${target}` };
  parser.routine.gotos.push({ target, statement, position, isPlaced: false });
  return statement;
}

/** A variable exists even if a jump passes over its declaration. */
function skippedDeclarations(statements: readonly CStatement[]): CStatement[] {
  return statements.flatMap((statement) => {
    if (statement.is !== "do" || statement.expression.is !== "declare") return [];
    const { expression } = statement;
    const initial = expression.storage === "static" ? expression.initial : undefined;
    return [{ ...statement, expression: { ...expression, initial, isSkipped: true } }];
  });
}

export function structuredCBlock(parser: CParser, parts: readonly CLabelled[]): CStatement[] {
  const gotosTo = (label: string, from: number, to: number): CGoto[] =>
    parser.routine.gotos.filter(({ target, position }) => target === label && position >= from && position < to);
  let done: CStatement[] = [];
  const declared: CStatement[] = [];
  let depth = 0;
  for (let k = 0; k < parts.length; k++) {
    const { labels, statements, span, start } = parts[k];
    for (const label of labels) {
      const forward = gotosTo(label, parts[0].start, start);
      if (forward.length === 0 || depth > LIMITS.expressionDepth) continue;
      depth++;
      for (const jump of forward) jump.isPlaced = true;
      done = [{ ...span, is: "block", body: done, hasScope: false, label: `to ${label}` }, ...declared];
    }
    const backward = labels.flatMap((label) => gotosTo(label, start, parts[parts.length - 1].end));
    const last =
      backward.length === 0
        ? k
        : parts.findLastIndex((part) => backward.some(({ position }) => position >= part.start));
    const inside = [{ ...parts[k], labels: [] }, ...parts.slice(k + 1, last + 1)];
    for (const statement of inside.flatMap((part) => skippedDeclarations(part.statements))) declared.push(statement);
    if (backward.length === 0) {
      for (const statement of statements) done.push(statement);
      continue;
    }
    const label = `back to ${labels[0]}`;
    for (const jump of backward) {
      jump.isPlaced = true;
      jump.statement.kind = "continue";
      jump.statement.label = label;
    }
    const body = parser.cursor.nested(() => structuredCBlock(parser, inside));
    done.push({ ...span, is: "while", label, body: [...body, { ...span, is: "jump", kind: "break", label }] });
    k = last;
  }
  return done;
}
