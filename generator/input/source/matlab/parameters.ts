// What the body of a function tells of its parameters, when it is read on its own: which give the number of points, and
// which have a default and can be left out.

import { givenValue, namesSize, spacingPowerOf } from "../machine/open.js";
import { assume, type Machine } from "../machine/state.js";
import { type SourceStatement, spellingOfSyntax } from "../machine/statements.js";
import { namesAssignedIn } from "./routines.js";
import { type MatlabAction, type MatlabExpression, type MatlabRoutine, matlabNodesIn } from "./syntax.js";

type SyntaxNode = MatlabExpression | MatlabAction | SourceStatement<MatlabAction>;

const SIZED_MAKERS = ["zeros", "ones", "eye", "speye"];
const TEXT_TESTS = ["strcmp", "strcmpi", "isequal", "lower", "upper"];

function argumentsOfCall(node: SyntaxNode, routines: readonly string[]): readonly MatlabExpression[] {
  const isCall = node.is === "path" && node.base.is === "name" && routines.includes(node.base.name);
  return isCall && node.steps[0].is === "()" ? node.steps[0].subscripts : [];
}

function sizesIn(node: SyntaxNode): readonly MatlabExpression[] {
  const ofSparse = argumentsOfCall(node, ["sparse"]);
  return ofSparse.length === 2 ? ofSparse : argumentsOfCall(node, SIZED_MAKERS);
}

function switchesIn(node: SyntaxNode): readonly MatlabExpression[] {
  if (node.is === "subject") return [node.value];
  return node.is === "binary" && ["==", "~="].includes(node.operator)
    ? [node.left, node.right]
    : argumentsOfCall(node, TEXT_TESTS);
}

function namesUsedAs(role: (node: SyntaxNode) => readonly MatlabExpression[], { body }: MatlabRoutine): Set<string> {
  const used = [...matlabNodesIn(body)].flatMap((node) => role(node as SyntaxNode));
  return new Set(used.flatMap((each) => (each.is === "name" ? [each.name] : [])));
}

/** The parameters that give the size of a matrix, as in zeros(k, 1), and that no case is chosen by. */
export function sizeParameters(routine: MatlabRoutine): string[] {
  const sizes = namesUsedAs(sizesIn, routine);
  const switches = namesUsedAs(switchesIn, routine);
  return routine.parameters.filter((name) => sizes.has(name) && !switches.has(name));
}

/** The names that are set in a branch such as `if nargin < 2`. */
function namesWithDefaults({ body }: MatlabRoutine): string[] {
  return body.flatMap((statement) => {
    const tested = statement.is === "if" ? spellingOfSyntax(statement.condition).names : undefined;
    return tested?.has("nargin") || tested?.has("exist") ? [...namesAssignedIn(statement)] : [];
  });
}

/** The parameters without the last ones that have defaults. A switch, a size and what `--let` sets are always supplied. */
export function suppliedParameters(machine: Machine, routine: MatlabRoutine): readonly string[] {
  const { name, parameters } = routine;
  const defaults = namesWithDefaults(routine);
  const needed = new Set([...namesUsedAs(switchesIn, routine), ...namesUsedAs(sizesIn, routine)]);
  const isSupplied = (each: string): boolean =>
    !defaults.includes(each) ||
    needed.has(each) ||
    namesSize(each) ||
    spacingPowerOf(each) !== 0 ||
    !!givenValue(machine, each);
  const count = parameters.findLastIndex(isSupplied) + 1;
  if (count < parameters.length)
    assume(machine, `${name} is taken to be called without ${parameters.slice(count).join(", ")}`);
  return parameters.slice(0, count);
}
