// The macros that are understood, each as a change of syntax. Any other macro is refused, since it may turn its
// arguments into anything.

import type { SourceSpan } from "../machine/statements.js";
import { NotUnderstood } from "../machine/values.js";
import { type JuliaParser, juliaStatementOf, juliaStatementsOf } from "./parser.js";
import { type JuliaStatement, type JuliaSyntax, juliaNameIn, visitJuliaSyntax } from "./syntax.js";

/** These only change how fast their code runs. */
const HINTS = "inbounds inline noinline simd fastmath muladd propagate_inbounds nospecialize time".split(" ");
/** These evaluate their arguments, and print or test them. */
const REPORTS = "show info warn error printf sprintf test elapsed allocated __FILE__ __DIR__".split(" ");
const CHECKS = ["assert", "argcheck", "check"];
const STATIC_ARRAYS = ["SVector", "SMatrix", "SArray", "MVector", "MMatrix", "MArray"];

/** `@.` puts a dot on every call and assignment. */
function withDots(node: JuliaSyntax): JuliaSyntax {
  switch (node.is) {
    case "number":
    case "name":
    case "edge":
    case "operator":
    case "builtin":
      return node;
    case "escape":
      return node.value.is === "call" ? { ...node.value, items: node.value.items.map(withDots) } : node.value;
    case "call":
      return {
        ...node,
        items: node.items.map(withDots),
        isDotted: ![":", "'"].includes(juliaNameIn(node.callee) ?? ""),
      };
    case "assignment":
      return { ...node, target: withDots(node.target), value: withDots(node.value), isDotted: true };
    case "index":
      return { ...node, base: withDots(node.base), items: node.items.map(withDots) };
    case "member":
      return { ...node, base: withDots(node.base) };
    case "tuple":
    case "vector":
      return { ...node, items: node.items.map(withDots) };
    default:
      visitJuliaSyntax(node, (part) => {
        const isSign =
          part.is === "call" &&
          part.items.length === 1 &&
          part.items[0].is === "number" &&
          part.callee.is === "operator";
        if (!isSign && ["call", "assignment", "chain", "logical", "function"].includes(part.is))
          throw new NotUnderstood("@. is not read around this construct");
        return true;
      });
      return node;
  }
}

/** `@views` makes a view of every slice. The syntax is fresh from the parser, so it is marked in place. */
function withViews(node: JuliaSyntax): JuliaSyntax {
  visitJuliaSyntax(node, (part) => {
    if (part.is === "index") Object.assign(part, { isView: true });
    return true;
  });
  return node;
}

/** `@unpack a, b = s` is `(; a, b) = s`. */
function unpacked(node: JuliaSyntax): JuliaSyntax | undefined {
  if (node.is !== "assignment") return undefined;
  const names = node.target.is === "tuple" ? node.target.items : [node.target];
  const items = names.map(
    (value): JuliaSyntax => ({ is: "keyword", key: juliaNameIn(value) ?? "", value, followsSemicolon: true }),
  );
  return { ...node, target: { is: "tuple", items } };
}

/** A check of equality picks the case of a switch. Other checks may fail only because a size was assumed. */
function checked(parser: JuliaParser, condition: JuliaSyntax, span: SourceSpan): JuliaSyntax {
  const picksCase = condition.is === "call" && ["==", "in", "∈"].includes(juliaNameIn(condition.callee) ?? "");
  if (!picksCase || condition.items[0]?.is !== "name")
    return juliaStatementsOf(juliaStatementOf(parser, { is: "opaque", items: [condition] }, span));
  const failure: JuliaStatement = { is: "jump", kind: "error", ...span };
  return juliaStatementsOf({ is: "if", condition, body: [], otherwise: [failure], ...span });
}

/** What a macro stands for; undefined if that is not known. */
export function expandedJuliaMacro(
  parser: JuliaParser,
  name: string,
  items: readonly JuliaSyntax[],
  span: SourceSpan,
): JuliaSyntax | undefined {
  const [first] = items;
  if (parser.ownMacros.has(name)) return undefined;
  if (name === "show" && items.length === 1) return first;
  if (REPORTS.includes(name)) {
    const isLog = ["info", "warn", "error", "test"].includes(name);
    return { is: "opaque", items: items.map((item) => (isLog && item.is === "assignment" ? item.value : item)) };
  }
  if (CHECKS.includes(name) && first) return checked(parser, first, span);
  if (items.length !== 1) return undefined;
  if (HINTS.includes(name)) return first;
  if (STATIC_ARRAYS.includes(name))
    return { is: "call", callee: { is: "builtin", text: `@${name[0]}Array` }, items, isDotted: false };
  if (name === "." || name === "__dot__") return withDots(first);
  if (name === "views") return withViews(first);
  if (name === "unpack") return unpacked(first);
  if (name !== "view" || first.is !== "index") return undefined;
  return { ...first, isView: true };
}
