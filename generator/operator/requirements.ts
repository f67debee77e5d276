// The laws of a kind that is no square banded matrix, stated directly as polynomials in its entries. As with `Law`,
// verify/ reads them in exact numbers, audit/ in a table's rounded entries, and proof/ in symbols.

import { tabulate } from "../exact/matrix.js";
import type { Monomial } from "./conditions.js";
import type { Orders } from "./law.js";

/** The two sides are equal. */
export interface Requirement<E> {
  readonly law: string;
  /** Names it in a proof. */
  readonly group: string;
  readonly fault: () => string;
  readonly left: readonly Monomial<E>[];
  readonly right: readonly Monomial<E>[];
  /** How many distances on an uneven grid each factor is a product of. */
  readonly distances?: number;
}

/** A law of exactness. An order q means the degrees up to q + power − 1. */
export interface Ladder<E> {
  readonly power: number;
  /** The lowest order that is sound, and the highest that is possible. */
  readonly least: number;
  readonly most: number;
  at(degree: number): Iterable<Requirement<E>>;
}

export interface Requirements<E> {
  readonly structure: readonly Requirement<E>[];
  /** By the names of their orders. */
  readonly ladders: Readonly<Record<string, Ladder<E>>>;
}

/** All requirements at these orders, or else at the lowest sound ones. */
export function requirementsAt<E>({ structure, ladders }: Requirements<E>, orders: object = {}): Requirement<E>[] {
  const exactness = Object.entries(ladders).flatMap(([name, { power, least, at }]) =>
    tabulate(Math.max(least, (orders as Partial<Orders>)[name] ?? least) + power, (degree) => [...at(degree)]).flat(),
  );
  return [...structure, ...exactness];
}

/** The highest order of each ladder whose requirements all pass a test. */
export function ordersUnder<E>({ ladders }: Requirements<E>, passes: (some: Requirement<E>) => boolean): Orders {
  const orderOf = ({ power, most, at }: Ladder<E>): number => {
    for (let degree = 0; degree < most + power; degree++)
      for (const some of at(degree)) if (!passes(some)) return Math.max(-1, degree - power);
    return most;
  };
  return Object.fromEntries(Object.entries(ladders).map(([name, ladder]) => [name, orderOf(ladder)]));
}

export const polynomialsText = (degree: number): string =>
  degree === 0 ? "constants" : degree === 1 ? "linear functions" : `polynomials of degree ${degree}`;
