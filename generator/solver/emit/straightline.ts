import { toDouble } from "../../exact/double.js";
import { type Expression, subexpressions } from "../../expression/graph.js";

// Expressions as statements without loops, in which whatever is used twice is computed once.

interface Code {
  readonly text: string;
  /** How tightly it binds: a conditional, a sum, a product, a sign, or a name. */
  readonly rank: 0 | 1 | 2 | 3 | 4;
}

const INFIX = { add: ["+", 1], subtract: ["-", 1], multiply: ["*", 2], divide: ["/", 2] } as const;
const LONGEST_INLINE = 70;

const atLeast = (rank: number, code: Code): string => (code.rank >= rank ? code.text : `(${code.text})`);

function print(e: Expression, args: readonly Code[]): Code {
  switch (e.op) {
    case "number":
      return { text: `${toDouble(e.value)}`, rank: toDouble(e.value) < 0 ? 3 : 4 };
    case "pi":
      return { text: "Math.PI", rank: 4 };
    case "variable":
      return { text: e.name, rank: 4 };
    case "negate":
      return { text: `-${atLeast(4, args[0])}`, rank: 3 };
    case "erf":
    case "erfc":
      return { text: `${e.op}(${args[0].text})`, rank: 4 };
    case "lookup":
      return { text: `table${args[1].text}.at(${args[0].text}, ${args[2].text})`, rank: 4 };
    case "select":
      return { text: `${atLeast(1, args[0])} > 0 ? ${atLeast(1, args[1])} : ${args[2].text}`, rank: 0 };
    case "add":
    case "subtract":
    case "multiply":
    case "divide": {
      const [symbol, rank] = INFIX[e.op];
      return { text: `${atLeast(rank, args[0])} ${symbol} ${atLeast(rank + 1, args[1])}`, rank };
    }
    default:
      return { text: `Math.${e.op}(${args.map(({ text }) => text).join(", ")})`, rank: 4 };
  }
}

export interface Straightline {
  /** The statements so far. The caller may add its own between calls of `value`. */
  readonly body: string[];
  /** Those that are the same in every turn of the caller's loop. */
  readonly hoisted: string[];
  /** The text of an expression, after the statements that it needs. If `named`, it is cheap to repeat. */
  value(e: Expression, named?: boolean): string;
}

/**
 * `roots` are all that will be asked for. `sources` gives the text that loads a variable, unless it is in scope.
 * What has only `steady` variables is hoisted.
 */
export function straightline(
  roots: readonly Expression[],
  sources: (name: string) => string | undefined,
  steady: (name: string) => boolean = () => false,
): Straightline {
  const [body, hoisted]: string[][] = [[], []];
  const all = subexpressions(roots);
  const uses = new Map<Expression, number>();
  for (const e of [...roots, ...all.flatMap(({ args }) => args)]) uses.set(e, (uses.get(e) ?? 0) + 1);
  const varying = new Set<Expression>();
  for (const e of all) if (e.op === "variable" ? !steady(e.name) : e.args.some((a) => varying.has(a))) varying.add(e);
  const feedsLoop = new Set([...roots, ...[...varying].flatMap(({ args }) => args)]);
  const looping = steady("t");

  const done = new Map<Expression, Code>();
  let count = 0;
  const declare = (e: Expression, name: string, text: string): Code => {
    (looping && !varying.has(e) ? hoisted : body).push(`const ${name} = ${text};`);
    return { text: name, rank: 4 };
  };
  const codeOf = (e: Expression, named: boolean): Code => {
    const code = print(
      e,
      e.args.map((a) => done.get(a) as Code),
    );
    const source = e.op === "variable" ? sources(e.name) : undefined;
    if (source) return declare(e, code.text, source);
    const kept =
      named ||
      (uses.get(e) ?? 0) > 1 ||
      code.text.length > LONGEST_INLINE ||
      (looping && !varying.has(e) && feedsLoop.has(e));
    return e.args.length > 0 && kept ? declare(e, `e${count++}`, code.text) : code;
  };
  return {
    body,
    hoisted,
    value(root, named = false) {
      const missing = new Set(done.has(root) ? [] : [root]);
      for (const e of missing) for (const a of e.args) if (!done.has(a)) missing.add(a);
      for (const e of [...missing].sort((a, b) => a.id - b.id)) done.set(e, codeOf(e, named && e === root));
      return (done.get(root) as Code).text;
    },
  };
}
