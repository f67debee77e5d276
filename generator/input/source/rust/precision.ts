// Finds the type of each real literal. Rust infers it from any use of the value, even a later one: in
// `let a = 0.1; let b: f32 = a;` the literal is an f32. So all expressions that must share their real type are put in one
// class, without regard to arrays and references around it, and each class takes the types that are named for it.

import type { SourceStatement } from "../machine/statements.js";
import { rustBlocksAround } from "./paths.js";
import { variablesOfRustPattern } from "./patterns.js";
import type { RustBody, RustExpression, RustItems, RustName, RustNumber, RustParameter, RustType } from "./syntax.js";

/** "assumed" means that only types from elsewhere are named, and "unclear" that it may or may not be an f32. */
export type RustPrecision = "single" | "double" | "assumed" | "unclear";

interface TypeClass {
  mergedInto?: TypeClass;
  readonly words: Set<string>;
  /** Whether it may join things that need not have the same type, such as the parts of a tuple. */
  isLoose?: boolean;
}

interface Inference {
  readonly items: RustItems;
  readonly literals: Map<RustNumber, TypeClass>;
  readonly variables: Map<string, TypeClass>;
  readonly result: TypeClass;
}

const STANDARD_WORDS = /^([iu](\d+|size)|bool|str|Vec|Box|Option|Self|Array\w*|Result|String)$/;
/** These give the same numbers as their owner, and their arguments are counts or places. */
const COUNTING_METHODS =
  /^(iter|iter_mut|into_iter|rev|skip|take|step_by|copied|cloned|clone|to_vec|swap|reverse|powi|abs|sqrt|recip)$/;
/** These take numbers of their owner's type. */
const FILLING_METHODS = /^(push|fill|copy_from_slice|clone_from_slice|extend_from_slice|min|max|powf)$/;

const rootOf = (start: TypeClass): TypeClass => {
  let root = start;
  while (root.mergedInto) root = root.mergedInto;
  return root;
};

function joined(classes: readonly TypeClass[], isLoose = false): TypeClass {
  const [root = { words: new Set<string>() }, ...others] = classes.map(rootOf);
  for (const other of new Set(others)) {
    if (other === root) continue;
    other.mergedInto = root;
    for (const word of other.words) root.words.add(word);
    root.isLoose ||= other.isLoose;
  }
  root.isLoose ||= isLoose;
  return root;
}

/** The words of a type, with those of the file's aliases spelled out. */
export function rustWordsOf({ aliases }: RustItems, words: readonly string[]): Set<string> {
  const all = new Set(words);
  for (const word of all) for (const meaning of aliases.get(word)?.words ?? []) all.add(meaning);
  return new Set([...all].filter((word) => !aliases.has(word)));
}

const ofType = ({ items }: Inference, type?: Pick<RustType, "words">): TypeClass => ({
  words: rustWordsOf(items, type?.words ?? []),
});

function ofVariable({ variables }: Inference, name: string): TypeClass {
  const known = variables.get(name) ?? { words: new Set() };
  variables.set(name, known);
  return known;
}

/** Gives the variables of a pattern new classes, which are those of the value. */
function bind(inference: Inference, { pattern, type }: RustParameter, value: TypeClass): TypeClass {
  const names = variablesOfRustPattern(pattern);
  const whole = joined([value, ofType(inference, type)], names.length > 1);
  for (const { name } of names) inference.variables.set(name, whole);
  return whole;
}

const inBlock = (inference: Inference): Inference => ({ ...inference, variables: new Map(inference.variables) });

function ofCall(inference: Inference, callee: RustExpression, given: readonly TypeClass[]): TypeClass {
  const own = callee.is === "name" ? inference.items.functions.filter(({ name }) => name === callee.name) : [];
  if (own.length !== 1 || own[0].parameters.length !== given.length) {
    const signatures = own.flatMap(({ parameters, result }) => [result, ...parameters.map(({ type }) => type)]);
    const isWrapped = own.length === 0 && given.length === 1 && callee.is === "name" && callee.qualifiers !== undefined;
    const field = {
      words:
        callee.is === "name" && inference.items.ownTypes.has(callee.name)
          ? (inference.items.fields.get("0") ?? [])
          : [],
    };
    const named = [...signatures, field].map((type) => ofType(inference, type));
    if (callee.is === "name" && callee.name === "from") {
      const target = ofType(inference, { words: callee.qualifiers?.slice(-1) ?? [""] });
      // An f64 can be made from either real type, and anything else keeps the type that it is given.
      return target.words.has("f64") ? target : joined([target, ...given]);
    }
    return joined([ofExpression(inference, callee), ...given, ...named], !isWrapped);
  }
  const [{ parameters, result }] = own;
  const declared = parameters.map(({ type }, k) => joined([given[k], ofType(inference, type)]));
  // A generic type may tie the arguments to each other and to the result.
  const isPlain = (type?: RustType): boolean =>
    (type?.words ?? []).every((word) => /^f\d+$/.test(word) || STANDARD_WORDS.test(word));
  return joined(
    [ofType(inference, result), ...declared.filter((_, k) => !isPlain(parameters[k].type))],
    !isPlain(result),
  );
}

function ofMethod(inference: Inference, call: RustExpression & { is: "method" }): TypeClass {
  const owner = ofExpression(inference, call.owner);
  const given = call.items.map((item) => ofExpression(inference, item));
  if (call.method === "len") return joined([]);
  if (COUNTING_METHODS.test(call.method)) return owner;
  const own = inference.items.functions.filter(({ name }) => name === call.method);
  const types = [
    call.type,
    ...own.flatMap(({ parameters, result }) => [result, ...parameters.map(({ type }) => type)]),
  ];
  return joined([owner, ...given, ...types.map((type) => ofType(inference, type))], !FILLING_METHODS.test(call.method));
}

/** The real types in a path like std::f32::consts::PI, of which `use` may have brought in a part. */
function realTypesInPath({ name, qualifiers = [], block }: RustName): string[] {
  const [first = name] = qualifiers;
  const mayBeInGlob = /^(\p{Lu}[\p{Lu}\d_]*|consts)$/u.test(first);
  const imported = rustBlocksAround(block).flatMap(
    ({ imports, globs }) => imports.get(first) ?? (mayBeInGlob ? [...globs] : []),
  );
  return [...qualifiers, ...imported.flat()].filter((word) => /^f\d+$/.test(word));
}

function ofExpression(inference: Inference, expression: RustExpression): TypeClass {
  const { items } = inference;
  const of = (part?: RustExpression): TypeClass => (part ? ofExpression(inference, part) : joined([]));
  const ofField = (field: string): TypeClass => ofType(inference, { words: items.fields.get(field) ?? [] });
  switch (expression.is) {
    case "number": {
      const literal = ofType(inference, { words: expression.suffix ? [expression.suffix] : [] });
      inference.literals.set(expression, literal);
      return literal;
    }
    case "name": {
      const constants = items.constants.filter(({ name }) => name === expression.name);
      const types = [{ words: realTypesInPath(expression) }, ...constants.map(({ type }) => type)];
      const variable = expression.qualifiers === undefined ? [ofVariable(inference, expression.name)] : [];
      return joined([...variable, ...types.map((type) => ofType(inference, type))]);
    }
    case "array":
    case "tuple":
      return joined(expression.items.map(of), expression.is === "tuple");
    case "harmless": {
      // The two sides of assert_eq! have one type. What is printed after a format has any.
      const given = expression.items.map(of);
      if (expression.items[0]?.is !== "text" && expression.items[1]?.is !== "text") joined(given.slice(0, 2));
      return joined([]);
    }
    case "repeat":
      return of(expression.item);
    case "struct":
      return joined(
        expression.fields.flatMap(([field, value]) => [ofField(field), of(value)]),
        true,
      );
    case "unary":
      return of(expression.operand);
    case "binary":
    case "assign": {
      const operands = joined([of(expression.left), of(expression.right)]);
      return expression.is === "binary" && /^[-+*/%]$/.test(expression.operator) ? operands : joined([]);
    }
    case "range":
      return joined([of(expression.from), of(expression.to)]);
    case "cast":
      of(expression.operand);
      return ofType(inference, { words: [expression.type] });
    case "index":
      of(expression.index);
      return of(expression.owner);
    case "field":
      return joined([of(expression.owner), ofField(expression.field)], true);
    case "call":
      return ofCall(inference, expression.callee, expression.items.map(of));
    case "method":
      return ofMethod(inference, expression);
    case "closure": {
      const inner = { ...inBlock(inference), result: joined([]) };
      const parameters = expression.parameters.map((parameter) => bind(inner, parameter, joined([])));
      return joined([...parameters, inner.result, ofBody(inner, expression.body)], true);
    }
    case "statements":
      return ofBody(inference, expression.body);
    case "let":
    case "matches":
      bind(inference, expression, of(expression.value));
      return joined([]);
    case "unread":
      return joined(
        [
          ...expression.names.map((name) => ofVariable(inference, name)),
          ofType(inference, { words: expression.names.filter((name) => name === "f32") }),
        ],
        true,
      );
    case "text":
      return joined([]);
  }
}

function ofStatement(inference: Inference, statement: SourceStatement<RustExpression>): TypeClass {
  switch (statement.is) {
    case "do":
      return ofExpression(inference, statement.expression);
    case "unread":
      return ofExpression(inference, statement);
    case "jump":
      // The value of a `break` is taken to be tied to the result too.
      if (statement.value)
        joined([inference.result, ofExpression(inference, statement.value)], statement.kind === "break");
      return joined([]);
    case "if":
      ofExpression(inference, statement.condition);
      return joined([ofBody(inference, statement.body), ofBody(inference, statement.otherwise)]);
    case "each":
    case "while": {
      const inner = inBlock(inference);
      const head = statement.is === "each" ? statement.header : statement.condition;
      if (head) ofExpression(inner, head);
      ofBody(inner, statement.body);
      return head ? joined([]) : inference.result;
    }
    default:
      return ofBody(inBlock(inference), statement.body);
  }
}

const ofBody = (inference: Inference, body: RustBody): TypeClass =>
  body.map((statement) => ofStatement(inference, statement)).at(-1) ?? joined([]);

function precisionOf({ words, isLoose }: TypeClass): RustPrecision {
  if (words.has("f32")) return isLoose || words.has("f64") ? "unclear" : "single";
  return words.has("f64") || [...words].every((word) => STANDARD_WORDS.test(word)) ? "double" : "assumed";
}

export function rustPrecisions(items: RustItems, top: RustBody): Map<RustNumber, RustPrecision> {
  const literals = new Map<RustNumber, TypeClass>();
  const start = (): Inference => ({ items, literals, variables: new Map(), result: joined([]) });
  ofBody(start(), top);
  for (const { type, value } of items.constants) joined([ofType(start(), type), ofExpression(start(), value)]);
  for (const { parameters, result, body } of items.functions) {
    const inference = start();
    for (const parameter of parameters) bind(inference, parameter, joined([]));
    const last = ofBody(inference, body);
    if (result) joined([ofType(inference, result), inference.result, last]);
  }
  return new Map([...literals].map(([literal, each]) => [literal, precisionOf(rootOf(each))]));
}
