import { quoted } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import type { SourceDialect } from "../source/dialects.js";
import { type Block, blocksOf, isAssigning, ROUTINE } from "./blocks.js";
import { type Folded, integerConstant, isNought, lone, type Scalar, sidesIn } from "./constants.js";
import { constantOf } from "./fold.js";
import { isBuiltin, steps } from "./functions.js";
import { isSizeName, spacingPower } from "./scope.js";
import { statementsIn } from "./statements.js";
import { pathOf, type Syntax, syntaxOf } from "./syntax.js";
import { isSymbol, outerPlaces, splitTokens, type Token, tokensOf, Unread, unexpected } from "./tokens.js";
import {
  assign,
  attempt,
  declare,
  freshVariable,
  type Reading,
  scopeOf,
  spend,
  spoil,
  type Variable,
  type Variables,
} from "./variables.js";

// Follows the blocks of a source file. Counted loops are unrolled, and each branch that may be taken is read apart.

interface Frame {
  readonly variables: Variables;
  readonly reading: Reading;
  /** The name of the routine. */
  readonly routine: string;
  /** Why nothing that is assigned here is known. */
  readonly doubt?: Unread;
}

const PRINTS =
  /^(.*\.)?(f?print|disp|(im|mat)?show|(dlm|csv|f|mm)?write|save|spy|plot|assert|error|return|(size|len|free)$)/i;

/** A routine may change an array that it is given, and the reader cannot follow it there. */
function noteCall(syntax: Syntax, tokens: readonly Token[], { variables, reading }: Frame): void {
  const callee = (syntax.is === "apply" && pathOf(syntax.of)) || "";
  if (PRINTS.test(callee) || reading.dialect.language === "matlab") return;
  for (const token of tokens) {
    const variable = token.kind === "name" ? variables.get(token.text) : undefined;
    if (variable && token === tokens[0]) spoil(variables, token, unexpected(tokens[1]));
    else if (variable?.numbers && variable.value?.shape.length) {
      const note = `line ${token.line} passes ${variable.name} to ${quoted(callee)}, which is taken not to change it`;
      variables.set(variable.name, { ...variable, notes: [...new Set([...variable.notes, note])] });
    }
  }
}

/** "unknown" if a value could not be worked out. */
type Outcome = "done" | "unknown" | "returned";

function perform(head: readonly Token[], frame: Frame, isLast: boolean): Outcome {
  const { variables, reading, routine, doubt } = frame;
  spend(reading, 50 + head.length);
  const outcome = attempt(() => {
    let known = true;
    for (const statement of statementsIn(head, reading.dialect)) {
      if (statement.is === "declare") declare(statement, variables, reading);
      else if (statement.is === "assign") known = assign(statement, variables, reading, doubt) && known;
      else if (statement.is === "forget") {
        for (const name of statement.names)
          if (!isSizeName(name.text) && !spacingPower(name.text))
            spoil(variables, name, new Unread(name, `${quoted(name.text)} gets a value that is not known`));
      } else {
        const [value, returns] = statement.is === "call" ? [head, false] : [statement.value, statement.returns];
        const isValue =
          statement.is === "result" ||
          (statement.syntax.is === "apply" && isBuiltin(statement.syntax.of.at.text) && !variables.has(head[0].text));
        if (!isValue) noteCall(statement.syntax, head, frame);
        else if (!returns && !isLast && !(head.length === 1 && variables.has(head[0].text))) throw unexpected(head[0]);
        else if (value.length > 1) {
          const at = { ...value[0], text: routine };
          if (
            !assign(
              { is: "assign", target: { is: "name", at }, operator: { ...at, text: "=" }, value },
              variables,
              reading,
            ) &&
            !returns &&
            routine === UNNAMED
          )
            throw variables.get(routine)?.spoilt;
        } else if (!returns && !variables.has(head[0].text)) throw unexpected(head[0]);
        if (returns) return "returned";
      }
    }
    return known ? "done" : "unknown";
  });
  if (!(outcome instanceof Unread)) return outcome;
  reading.strays.push({ line: head[0].line, error: outcome });
  const [assigned = head.length] = outerPlaces(head, isAssigning);
  for (const name of head.slice(0, assigned))
    if (name.kind === "name" && !isSizeName(name.text) && !spacingPower(name.text) && !isBuiltin(name.text))
      spoil(variables, name, outcome);
  const numbers = head.filter(({ kind }) => kind === "number").length;
  if (isLast && routine === UNNAMED && assigned === head.length)
    reading.finished.add({ ...freshVariable(routine, head[0].line), spoilt: outcome, numbers });
  return "unknown";
}

const valueIn = (tokens: readonly Token[], { variables, reading }: Frame): Folded | Unread | undefined =>
  tokens.length === 0
    ? undefined
    : attempt(() => constantOf(syntaxOf(tokens, reading.dialect), scopeOf(variables, reading)));

/** The counter of a loop, and its values if they are known. */
function loopOf(head: readonly Token[], frame: Frame): { counter?: Token; values?: readonly Scalar[] } {
  const tokens =
    isSymbol(head[1], "(") && isSymbol(head.at(-1), ")")
      ? head.slice(2, -1)
      : head.slice(1, isSymbol(head.at(-1), ":") ? -1 : undefined);
  const at = tokens.findIndex(({ text }) => /^(=|in|∈)$/.test(text));
  const counter = tokens[at - 1];
  if (!counter || head[0].text === "while" || tokens.slice(0, at).some((token) => isSymbol(token, ",")))
    return { counter };
  const integer = (some: readonly Token[] = []): number => {
    const value = valueIn(some, frame);
    const cell = value instanceof Unread || value?.cells.length !== 1 ? undefined : value.cells[0].value;
    return cell?.d === 1n ? cell.valueOf() : Number.NaN;
  };
  const counted = (from: number, to: number, step: number): { counter: Token; values?: readonly Scalar[] } => ({
    counter,
    values: Math.abs((to - from) / step) <= LIMITS.r * 8 ? steps(from, to, step).cells : undefined,
  });
  const { language } = frame.reading.dialect;
  const [from, to, step] = splitTokens(tokens.slice(at + 1), language === "c" ? ";" : ",");
  if (language === "fortran") return counted(integer(from), integer(to), step ? integer(step) : 1);
  if (language === "c") {
    const direction = { "++": 1, "+=1": 1, "--": -1, "-=1": -1 }[
      step?.map(({ text }) => (text === counter.text ? "" : text)).join("")
    ];
    const test = to?.[0]?.text === counter.text ? to[1]?.text : "";
    if (!direction || test?.[0] !== (direction > 0 ? "<" : ">")) return { counter };
    return counted(integer(from), integer(to.slice(2)) - (test.endsWith("=") ? 0 : direction), direction);
  }
  const values = to ? undefined : valueIn(from, frame);
  return { counter, values: values instanceof Unread || !values || sidesIn(values)[0] > 1 ? undefined : values.cells };
}

const jumps = (blocks: readonly Block[], keyword: RegExp): boolean =>
  blocks.some(({ head, body = [] }) => head.some(({ text }) => keyword.test(text)) || jumps(body, keyword));

function repeat({ head, body = [] }: Block, frame: Frame): void {
  const { variables, reading } = frame;
  const { counter, values } = loopOf(head, frame);
  // In Fortran, `continue` does nothing.
  const isPlain = !jumps(
    body,
    reading.dialect.language === "fortran" ? /^(exit|cycle|goto|go)$/ : /^(break|continue|goto|return)$/,
  );
  const followed =
    counter &&
    isPlain &&
    !frame.doubt &&
    values?.every((cell) => {
      variables.set(counter.text, {
        ...freshVariable(counter.text, counter.line),
        value: lone({ ...cell, line: undefined }),
      });
      return walk(body, frame) === "done";
    });
  const doubt = frame.doubt ?? new Unread(head[0], "the steps of this loop cannot be followed");
  if (counter) spoil(variables, counter, doubt);
  if (!followed) walk(body, { ...frame, doubt });
}

/** Branches whose conditions are open each give their own tables. What several of them change is unknown afterwards. */
function branch(arms: readonly Block[], frame: Frame): Outcome {
  const { variables, reading } = frame;
  const open: Block[] = [];
  for (const arm of arms) {
    const test = arm.head.filter(
      ({ text }, k) =>
        !(k < 2 && /^(if|else|elseif|elif)$/.test(text)) && !(k === arm.head.length - 1 && /^(then|:)$/.test(text)),
    );
    const value = test.length === 0 ? integerConstant(1) : valueIn(test, frame);
    const holds = value instanceof Unread || value?.cells.length !== 1 ? undefined : !isNought(value.cells[0]);
    if (holds && open.length === 0) return walk(arm.body ?? [], frame);
    if (holds !== false) open.push(arm);
    if (holds) break;
  }
  const changed = new Map<string, { variable: Variable; at: Token }[]>();
  for (const { head, body = [] } of open) {
    const own = new Map(variables);
    spend(reading, own.size);
    const returned = walk(body, { ...frame, variables: own }) === "returned";
    for (const [name, variable] of own) {
      if (variable === variables.get(name)) continue;
      if (returned) reading.finished.add(variable);
      else changed.set(name, [...(changed.get(name) ?? []), { variable, at: head[0] }]);
    }
  }
  for (const [name, versions] of changed) {
    const [{ variable, at }] = versions;
    const before = variables.get(name);
    // An array that only one branch fills has no other meaning, but a number that was 0 has.
    if (versions.length === 1 && !before?.numbers && before?.value?.shape.length !== 0) variables.set(name, variable);
    else {
      const noted = ({ variable: some, at: { line } }: (typeof versions)[0]): Variable => ({
        ...some,
        line: Math.max(some.line, line),
        notes: [...some.notes, `the branch in line ${line} is taken`],
      });
      for (const version of [...versions.map(noted), ...(before ? [before] : [])]) reading.finished.add(version);
      variables.set(name, {
        ...variable,
        value: undefined,
        numbers: 0,
        spoilt: new Unread(at, `${quoted(name)} depends on which branch is taken`),
      });
    }
  }
  return open.length > 0 ? "unknown" : "done";
}

function enterRoutine({ head, body = [] }: Block, frame: Frame): void {
  const { reading } = frame;
  const [open = head.length] = outerPlaces(head, (token) => isSymbol(token, "(")).slice(-1);
  const variables = new Map(reading.dialect.language === "matlab" ? [] : frame.variables);
  for (const { text } of head.slice(open)) variables.delete(text);
  spend(reading, variables.size);
  walk(body, { variables, reading, routine: head[open - 1]?.text ?? UNNAMED });
  for (const [name, variable] of variables) if (variable !== frame.variables.get(name)) reading.finished.add(variable);
}

function walk(blocks: readonly Block[], frame: Frame): Outcome {
  let result: Outcome = "done";
  for (let k = 0; k < blocks.length && result !== "returned"; k++) {
    const { head, body } = blocks[k];
    const first = head[0]?.text ?? "";
    let outcome: Outcome = "done";
    if (!body) outcome = perform(head, frame, k === blocks.length - 1);
    else if (/^(if|ifn?def|else|elseif|elif|case)$/.test(first) || isSymbol(head.at(-1), "=>")) {
      const from = k;
      while (
        blocks[k + 1]?.body &&
        (/^(else|elseif|elif|case|otherwise|default)$/.test(blocks[k + 1].head[0]?.text) ||
          isSymbol(blocks[k + 1].head.at(-1), "=>"))
      )
        k++;
      outcome = branch(blocks.slice(from, k + 1), frame);
    } else if (/^(for|parfor|do|while|forall|where|loop)$/.test(first)) repeat(blocks[k], frame);
    else if (/^(catch|except)$/.test(first)) outcome = branch([blocks[k]], frame);
    else if (
      head.some(({ text }) => ROUTINE.test(text)) ||
      (frame.reading.dialect.language === "c" && first !== "switch" && head.some((token) => isSymbol(token, "(")))
    )
      enterRoutine(blocks[k], frame);
    else outcome = walk(body, frame);
    if (outcome !== "done") result = outcome;
  }
  return result;
}

/** The name of a value that stands alone. */
const UNNAMED = "the matrix";

/** Every life of every variable in some code, and the statements that were not understood. */
export function variablesOf(text: string, dialect: SourceDialect): Pick<Reading, "finished" | "strays"> {
  const tokens = tokensOf(text, dialect);
  const fromZero = new Set(
    tokens.flatMap((token, k) => {
      const shape =
        token.kind === "name" &&
        tokens
          .slice(k + 1, k + 7)
          .map((next) => next.text)
          .join("");
      return shape && dialect.language !== "julia" && /^\((0,\d+|\d+,0)\)=/.test(shape) ? [token.text] : [];
    }),
  );
  const reading: Reading = { dialect, fromZero, finished: new Set(), strays: [], work: 0 };
  const variables: Variables = new Map();
  walk(blocksOf(tokens, dialect), { variables, reading, routine: UNNAMED });
  for (const variable of variables.values()) reading.finished.add(variable);
  return reading;
}
