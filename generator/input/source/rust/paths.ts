// Finds what a path stands for: an item of the file, or something from elsewhere. A name is looked for in the blocks
// around it up to its module, and in each among the items, then the names of `use`, and then the globs.

import { NotUnderstood } from "../machine/values.js";
import type { RustBlock, RustConstant, RustFunction, RustItems, RustName } from "./syntax.js";

/** `path` is the one that is left once each `use` is followed. */
export interface RustMeaning {
  readonly path: readonly string[];
  readonly item?: RustConstant | RustFunction;
  readonly module?: RustBlock;
  /** Whether it starts with a generic parameter, whose value is up to the caller. */
  readonly isGeneric?: boolean;
}

/** Globs may lead round in a circle, so the search keeps the names that it is at work on. */
interface Search {
  readonly items: RustItems;
  readonly underWay: readonly (readonly [RustBlock, string])[];
  readonly left: { steps: number };
}

const MOST_STEPS = 5000;

export function newRustBlock(kind: RustBlock["kind"], parent?: RustBlock, owner?: string): RustBlock {
  return { kind, parent, owner, modules: new Map(), imports: new Map(), globs: new Set(), generics: new Set() };
}

/** From the innermost outward. */
export const rustBlocksAround = (block?: RustBlock): RustBlock[] =>
  block ? [block, ...rustBlocksAround(block.parent)] : [];

const itemsCalled = ({ constants, functions }: RustItems, name: string): (RustConstant | RustFunction)[] =>
  [...constants, ...functions].filter((item) => item.name === name);

function onlyOne<T>(candidates: readonly T[], name: string): T | undefined {
  if (candidates.length > 1) throw new NotUnderstood(`the file has several items called ${name}`);
  return candidates[0];
}

function meaningInBlock(search: Search, block: RustBlock, name: string): RustMeaning | undefined {
  if (block.generics.has(name)) return { path: [name], isGeneric: true };
  if (block.kind === "impl") return undefined;
  const own = itemsCalled(search.items, name).filter((item) => item.block === block);
  if (own.length > 0) return { path: [name], item: onlyOne(own, name) };
  if (block.modules.has(name)) return { path: [name], module: block.modules.get(name) };
  if (search.underWay.some(([other, sought]) => other === block && sought === name)) return undefined;
  search.left.steps--;
  if (search.left.steps < 0) throw new NotUnderstood("the names of use are too many to follow");
  const inner: Search = { ...search, underWay: [...search.underWay, [block, name]] };
  const imported = onlyOne(block.imports.get(name) ?? [], name);
  if (imported) return meaningOfPath(inner, block, imported);
  for (const glob of block.globs) {
    const { module } = meaningOfPath(inner, block, glob);
    const found = module && meaningInBlock(inner, module, name);
    if (found) return found;
  }
  return undefined;
}

function meaningOfName(search: Search, block: RustBlock, name: string): RustMeaning {
  const blocks = rustBlocksAround(block);
  const modules = blocks.filter(({ kind }) => kind === "module");
  if (name === "self") return { path: [name], module: modules[0] };
  if (name === "super") return { path: [name], module: modules[1] };
  // Only a file with a main function is known to be the root of its crate.
  if (name === "crate")
    return { path: [name], module: itemsCalled(search.items, "main").length > 0 ? modules.at(-1) : undefined };
  if (name === "Self") {
    const { owner = name, isTrait } = blocks.find(({ kind }) => kind === "impl") ?? {};
    return { path: [owner], isGeneric: isTrait };
  }
  for (const each of blocks.slice(0, blocks.indexOf(modules[0]) + 1)) {
    const found = meaningInBlock(search, each, name);
    if (found) return found;
  }
  return { path: [name] };
}

function meaningOfPath(search: Search, block: RustBlock, path: readonly string[]): RustMeaning {
  const name = path[path.length - 1];
  if (path.length === 1) return meaningOfName(search, block, name);
  const owner = meaningOfPath(search, block, path.slice(0, -1));
  const whole = [...owner.path, name];
  if (owner.module && name === "super") return meaningOfName(search, owner.module, name);
  if (owner.module) return meaningInBlock(search, owner.module, name) ?? { path: whole };
  const associated = itemsCalled(search.items, name).filter(
    ({ block: { kind, owner: type, isTrait } }) => kind === "impl" && !isTrait && type === owner.path.at(-1),
  );
  return { path: whole, item: onlyOne(associated, name), isGeneric: owner.isGeneric };
}

const meanings = new WeakMap<RustName, RustMeaning>();

/** A name without a block of its own, as in a pattern, is seen from `around`. */
export function rustMeaningOf(items: RustItems, name: RustName, around: RustBlock): RustMeaning {
  const path = [...(name.qualifiers ?? []), name.name];
  const meaning =
    meanings.get(name) ??
    meaningOfPath({ items, underWay: [], left: { steps: MOST_STEPS } }, name.block ?? around, path);
  meanings.set(name, meaning);
  return meaning;
}

const STANDARD_OWNERS = /^(std|core|alloc|[iuf](\d+|size)|Default|Vec|Box|String)$/;

/** Whether its value is fixed by the file or by the language, so that no stand-in may be taken for it. */
export function isFixedRustPath({ ownTypes }: RustItems, { path }: RustMeaning): boolean {
  const isInput = /^(env|io|fs)$/.test(path[1]);
  return path.length > 1 && !isInput && (STANDARD_OWNERS.test(path[0]) || ownTypes.has(path[path.length - 2]));
}
