// Parses `use`, and keeps the names that it brings into its block.

import type { TokenCursor } from "../machine/tokens.js";
import { parseRustList } from "./patterns.js";
import type { RustBlock, RustItems } from "./syntax.js";

export function parseRustUse(cursor: TokenCursor, items: RustItems, block: RustBlock, start: readonly string[]): void {
  const path = [...start];
  cursor.accept("::");
  do {
    if (cursor.accept("{")) {
      parseRustList(cursor, "}", () => parseRustUse(cursor, items, block, path));
      return;
    }
    if (path.length > 0 && cursor.accept("*")) {
      block.globs.add(path);
      return;
    }
    const { text } = cursor.expectName();
    if (text !== "self" || path.length === 0) path.push(text);
  } while (cursor.accept("::"));
  const original = path[path.length - 1];
  const name = cursor.accept("as") ? cursor.expectName().text : original;
  block.imports.set(name, [...(block.imports.get(name) ?? []), path]);
  if (name === original) return;
  const earlier = items.aliases.get(name)?.words ?? [];
  items.aliases.set(name, { words: [...earlier, original], isReference: false });
}
