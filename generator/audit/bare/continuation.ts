// Boundary rows alone need not show their stencil: those of an upwind operator show only its right half, and a block
// norm mixes that. This file lists the stencils that may continue such rows. They are the standard ones that reach as
// far beyond the corner as the last row does, and the one that the SBP identity gives.

import { tabulate } from "../../exact/matrix.js";
import { isZero } from "../../exact/rational.js";
import { LIMITS } from "../../limits.js";
import { centralStencil, mirror, reach, type Stencil, upwindStencil } from "../../operator/stencil.js";
import { agree, entriesOf, scaledEntry, unknownEntry } from "../entry.js";
import { fitUnlessContradictory, withFitted } from "../fit.js";
import { pairEquations } from "../pair/equations.js";
import { unknownNorm } from "../pair/norm.js";
import type { Table } from "../table.js";
import { markedInferred } from "./interior.js";
import {
  type BareMatrix,
  endRows,
  endsLikeBlock,
  type Pattern,
  patternAt,
  patternOfStencil,
  rowOverhang,
  rowsAtAnEnd,
} from "./matrix.js";
import { degreeOfRow, FIRST_DERIVATIVE } from "./moments.js";

/** Rows of a lower order meet the SBP identity with some stencil whatever they are, so that would confirm nothing. */
const CONFIRMING_ORDER = 2;

/** The standard stencils that reach s points to the right: the central one, those of D₋, and those of D₊. */
function standardStencils(s: number): Stencil[] {
  const ofMinus = [2 * s + 1, 2 * s + 2].map(upwindStencil);
  const ofPlus = [2 * s - 1, 2 * s - 2].filter((order) => order > 0).map((order) => mirror(upwindStencil(order)));
  return s > 0 ? [centralStencil(2 * s), ...ofMinus, ...ofPlus] : ofMinus;
}

/** Whether a row is a multiple of the stencil to the right of its diagonal, as the last one is under a diagonal norm. */
function endsIn(row: Pattern, stencil: Pattern): boolean {
  const own = row.get(1);
  const theirs = stencil.get(1);
  if (!own || !theirs) return !own && !theirs;
  const tail = [...stencil].filter(([shift]) => shift > 1);
  return tail.every(([shift, { value }]) => agree(row.get(shift), scaledEntry(own, value.div(theirs.value))));
}

/**
 * Solves for the stencil and a diagonal norm with which the D₊ that the SBP identity implies is as accurate as the rows.
 * Both enter those equations linearly.
 */
function solvedStencil(bare: BareMatrix, weighted: boolean): Pattern | undefined {
  const r = rowsAtAnEnd(bare);
  const degrees = tabulate(r, (i) => degreeOfRow(bare.rows[i], i, r, { ...FIRST_DERIVATIVE, weighted }));
  const order = Math.min(...degrees);
  if (order < CONFIRMING_ORDER || r > LIMITS.blockR) return undefined;
  const stencil = tabulate(2 * r + 1, (k) => unknownEntry("interior", 0, k));
  const norm = unknownNorm(r, "diagonal");
  const guess: Table = { r, stencil, norm, minus: endRows(bare, r, false), plus: "implied", weighted, notes: [] };
  const unknowns = entriesOf([stencil, norm]);
  const fitted = fitUnlessContradictory(pairEquations(guess, order), unknowns);
  const solved = fitted && withFitted(stencil, unknowns, fitted);
  const nonzero = solved?.flatMap((entry, k) => (isZero(entry.value) ? [] : [[k - r, entry] as const]));
  return nonzero?.length ? new Map(nonzero) : undefined;
}

/** The stencils that may continue the rows, the likeliest first. Each is made only when it is asked for. */
export function* continuations(bare: BareMatrix, weighted: boolean): Generator<Pattern> {
  const r = rowsAtAnEnd(bare);
  const s = rowOverhang(bare.rows, r - 1);
  if (2 * s + 1 > LIMITS.stencilWidth) return;
  const standard = standardStencils(s)
    .filter((stencil) => reach(stencil) <= r)
    .map((stencil) => markedInferred(patternOfStencil(stencil)));
  if (endsLikeBlock(bare.rows, r)) return yield* standard;
  const matching = standard.filter((stencil) => endsIn(patternAt(bare.rows, r - 1), stencil));
  yield* matching;
  const solved = solvedStencil(bare, weighted);
  if (solved) yield solved;
  if (matching.length === 0) yield* standard;
}
