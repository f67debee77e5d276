// Copies of values that share no memory with the original.

import { addMember, newMembers, newStore } from "./memory.js";
import type { Machine } from "./state.js";
import type { CellStore, Members, SourceValue } from "./values.js";

/**
 * A copy of arrays, lists and records at every depth, for a language that assigns by value. Parts that share memory with
 * each other do so in the copy too. A special value, such as a pointer, is not followed.
 */
export function deepCopy(machine: Machine, original: SourceValue): SourceValue {
  const stores = new Map<CellStore, CellStore>();
  const owners = new Map<Members, Members>();

  function copyOfStore(store: CellStore): CellStore {
    const made = stores.get(store);
    if (made) return made;
    const copy = newStore(machine, [...store.cells]);
    stores.set(store, copy);
    for (const [k, cell] of store.cells.entries()) copy.cells[k] = copyOf(cell);
    copy.lost = store.lost;
    copy.writers = store.writers && new Set(store.writers);
    return copy;
  }

  function copyOfMembers(members: Members): Members {
    const made = owners.get(members);
    if (made) return made;
    const copy = newMembers(machine);
    owners.set(members, copy);
    copy.lost = members.lost;
    for (const [name, store] of members.stores) {
      const member = addMember(copy, name, copyOf(store.cells[0]));
      member.writers = store.writers && new Set(store.writers);
      member.spelling = store.spelling;
    }
    return copy;
  }

  function copyOf(value: SourceValue): SourceValue {
    if (value.is === "array" || value.is === "list") return { ...value, store: copyOfStore(value.store) };
    if (value.is === "record" || value.is === "open") return { ...value, members: copyOfMembers(value.members) };
    return value;
  }

  return copyOf(original);
}
