// What a function that is read on its own sees of the variables that other code of the file sets: those of the functions
// around it, the global ones, and the members of `self`.

import { valueSetElsewhere } from "../machine/elsewhere.js";
import { addMember } from "../machine/memory.js";
import { namesConstant, namesSize } from "../machine/open.js";
import type { OpenValue, SourceValue } from "../machine/values.js";
import { pyVariablesOf } from "./functions.js";
import type { PythonDefinition, PythonExpression } from "./syntax/tree.js";
import { pyDefinitionsIn, pyNodesIn } from "./syntax/tree.js";
import type { PythonRun } from "./values.js";

/** The expressions that some code, or a function in it, gives to a target. A change in place has the target as its source. */
function sourcesOf(syntax: object, isIt: (target: PythonExpression) => boolean): PythonExpression[] {
  const bodies = [syntax, ...pyDefinitionsIn(syntax).map(({ node }) => node.definition().body)];
  return bodies.flatMap(pyNodesIn).flatMap((node) => {
    if (node.is === "update") return isIt(node.target) ? [node.target] : [];
    return node.is === "assign" ? node.targets.flatMap((target) => partsFor(target, node.value, isIt)) : [];
  });
}

function partsFor(
  target: PythonExpression,
  value: PythonExpression,
  isIt: (target: PythonExpression) => boolean,
): PythonExpression[] {
  if (target.is !== "tuple" && target.is !== "list") return isIt(target) ? [value] : [];
  const isPaired = value.is === "tuple" && [...target.items, ...value.items].every(({ stars }) => stars === 0);
  return target.items.flatMap((item, k) => partsFor(item.value, (isPaired && value.items[k]?.value) || value, isIt));
}

/** The value of a variable that is set in this code; undefined if it stays open. */
export function pyValueSetIn(run: PythonRun, syntax: object, name: string): SourceValue | undefined {
  if (!namesSize(name) && !namesConstant(name)) return undefined;
  const sources = sourcesOf(syntax, (target) => target.is === "name" && target.name === name);
  return valueSetElsewhere(run.machine, name, sources, (source) => run.evaluate(run, source));
}

/** Gives an open `self` the sizes that the methods of its class spell out. */
export function pyAddSizesOfClass(run: PythonRun, { body }: PythonDefinition, self: OpenValue): void {
  const memberOf = (target: PythonExpression): string | undefined =>
    target.is === "attribute" && target.owner.is === "name" && target.owner.name === self.name
      ? target.member
      : undefined;
  const methods = pyDefinitionsIn(body).flatMap(({ node }) => pyNodesIn(node.definition().body));
  for (const member of new Set(methods.map(memberOf))) {
    if (member === undefined || !namesSize(member)) continue;
    const sources = sourcesOf(body, (target) => memberOf(target) === member);
    const value = valueSetElsewhere(run.machine, `${self.name}.${member}`, sources, (source) =>
      run.evaluate(run, source),
    );
    if (value) addMember(self.members, member, value);
  }
}

/** Adds to the scope of the file the variables that only these functions set. */
export function pyAddGlobalsSetBy(run: PythonRun, setters: readonly PythonDefinition[]): void {
  const { members } = run.scope;
  for (const name of setters.flatMap((setter) => pyVariablesOf(setter).globals)) {
    if (members.stores.has(name) || members.lost) continue;
    const bodies = setters.filter((setter) => pyVariablesOf(setter).globals.includes(name)).map(({ body }) => body);
    const value = pyValueSetIn(run, bodies, name);
    if (value) addMember(members, name, value);
  }
}
