import { ZERO } from "../exact/rational.js";
import { agree, type Correction, corrected, type Entry } from "./entry.js";
import { type Equation, holds } from "./equations.js";
import { fit, fitUnlessContradictory } from "./fit.js";
import { type AuditRules, meets } from "./rules.js";

// Finds the misprints in a table that fails some of its equations. Each entry in turn is taken for an unknown, and the
// equations that contain it are solved for it. If no single entry makes them all hold, each two entries are tried.
// One misprint may also stand in several places, such as Q[i][j], −Q[j][i] and their images at the right end. Those
// entries still meet the equations that tie them together, and are then suspected as one.
// A failing equation must contain a wrong entry, which rules out most of these suspects before anything is solved.

/** The fewest wrong entries that explain a table's faults: one correction, several that do equally well, or none. */
export interface Location {
  /** Each correction undoes one or two misprints, and makes every equation hold. */
  readonly corrections: readonly Correction[];
  /** Whether the equations can also be met by suspects whose values they do not determine. */
  readonly open: boolean;
}

/** The entries that one misprint may have spoilt. */
type Copies = readonly Entry[];

/** Which suspects stand in which equations. */
interface Incidence {
  suspectsIn(equation: Equation): Copies[];
  /** The equations that contain any of these suspects. */
  equationsWith(suspects: readonly Copies[]): Equation[];
  /** Those of the equations that do not contain this suspect. */
  without(equations: readonly Equation[], suspect: Copies): Equation[];
}

/** Above any order, so that a list of orders can be compared as the digits of one number. */
const ORDER_BASE = 1000;

const entriesIn = ({ terms }: Equation): Entry[] => terms.flatMap(({ entries }) => entries);

/** `suspects` has the suspect that each entry belongs to, unless the entry is trusted. */
function incidenceOf(equations: readonly Equation[], suspects: ReadonlyMap<Entry, Copies>): Incidence {
  const byEquation = new Map<Equation, Set<Copies>>();
  const bySuspect = new Map<Copies, Equation[]>([...suspects.values()].map((suspect) => [suspect, []]));
  for (const equation of equations) {
    const present = entriesIn(equation).map((entry) => suspects.get(entry));
    const distinct = new Set(present.filter((suspect) => suspect !== undefined));
    byEquation.set(equation, distinct);
    for (const suspect of distinct) bySuspect.get(suspect)?.push(equation);
  }
  return {
    suspectsIn: (equation) => [...(byEquation.get(equation) ?? [])],
    equationsWith: (wanted) => [...new Set(wanted.flatMap((suspect) => bySuspect.get(suspect) ?? []))],
    without: (among, suspect) => among.filter((equation) => !byEquation.get(equation)?.has(suspect)),
  };
}

/** Joins the suspects that an equation of two terms ties together, as Hᵢ·D[i][j] + Hⱼ·D[j][i] = 0 does its entries of D. */
function joinedByTies(suspects: ReadonlyMap<Entry, Copies>, ties: readonly Equation[]): Map<Entry, Copies> {
  const joined = new Map(suspects);
  for (const { terms } of ties) {
    // A weight comes first in its term, and is only a factor of the tie.
    const [first, second] = terms.map(({ entries }) => joined.get(entries[entries.length - 1]));
    if (!first || !second || first === second) continue;
    const copies = [...first, ...second];
    for (const entry of copies) joined.set(entry, copies);
  }
  return joined;
}

/** The suspects that stand in every one of these equations. */
const commonSuspects = (incidence: Incidence, equations: readonly Equation[]): Copies[] =>
  incidence.suspectsIn(equations[0]).filter((suspect) => incidence.without(equations, suspect).length === 0);

/** The suspects that could explain all failures alone, each as a list of one. */
const singleSuspects = (incidence: Incidence, failing: readonly Equation[]): Copies[][] =>
  commonSuspects(incidence, failing).map((suspect) => [suspect]);

/** The sets of two suspects such that every failing equation contains at least one of them. Each set is listed once. */
function suspectPairs(incidence: Incidence, failing: readonly Equation[]): Copies[][] {
  const pairs: Copies[][] = [];
  const tried = new Set<Copies>();
  for (const first of incidence.suspectsIn(failing[0])) {
    tried.add(first);
    const unexplained = incidence.without(failing, first);
    // If the first stands in all that fail, a second can only matter through an equation that they share.
    const partners =
      unexplained.length > 0
        ? commonSuspects(incidence, unexplained)
        : new Set(incidence.equationsWith([first]).flatMap(incidence.suspectsIn));
    for (const second of partners) if (!tried.has(second)) pairs.push([first, second]);
  }
  return pairs;
}

export function substituted(equation: Equation, correction: Correction): Equation {
  return {
    ...equation,
    terms: equation.terms.map(({ factor, entries }) => ({
      factor,
      entries: entries.map((entry) => correction.get(entry) ?? entry),
    })),
  };
}

const isLinearIn = ({ terms }: Equation, unknowns: readonly Entry[]): boolean =>
  terms.every(({ entries }) => entries.filter((entry) => unknowns.includes(entry)).length <= 1);

/** Whether linear equations that determine none of their unknowns can be met by changing just this unknown. */
function areSolvable(linear: readonly Equation[], unknown: Entry): boolean {
  const [solved] = fit(linear, [unknown]).entries;
  const correction: Correction = new Map(solved ? [[unknown, solved]] : []);
  return linear.every((equation) => holds(substituted(equation, correction)));
}

/** Values for the suspects that meet these equations; "open" if many values do, and undefined if none are found. */
function solveFor(suspects: readonly Entry[], equations: readonly Equation[]): Correction | "open" | undefined {
  // A wrong entry's own digits say nothing about the precision of the right one.
  const correction = new Map(suspects.map((entry): [Entry, Entry] => [entry, { ...entry, slack: ZERO }]));
  const currentEquations = (): Equation[] => equations.map((equation) => substituted(equation, correction));
  let unsolved = suspects;
  // An equation is not linear if two suspects multiply in it, as a weight and a coefficient do. So each round solves
  // only the linear equations, and the suspects that it finds make more equations linear for the next.
  while (unsolved.length > 0) {
    const unknowns = unsolved.map((entry) => correction.get(entry) as Entry);
    const linear = currentEquations().filter((equation) => isLinearIn(equation, unknowns));
    const entries = fitUnlessContradictory(linear, unknowns)?.entries;
    if (!entries) return undefined;
    if (entries.every((entry) => entry === undefined)) {
      // The freedom that is left can meet one nonlinear equation, but in general no more.
      const nonlinearCount = equations.length - linear.length;
      return nonlinearCount <= 1 && areSolvable(linear, unknowns[0]) ? "open" : undefined;
    }
    for (const [k, entry] of entries.entries()) if (entry) correction.set(unsolved[k], entry);
    unsolved = unsolved.filter((_, k) => entries[k] === undefined);
  }
  return currentEquations().every(holds) ? correction : undefined;
}

/**
 * Of the corrections that make every equation hold, returns those that give the highest orders. Orders are compared in
 * the sequence in which the rules list them, so that the stencil's decides first.
 */
function mostAccurate<T>(rules: AuditRules<T>, table: T, corrections: readonly Correction[]): Correction[] {
  const sound = corrections.filter((correction) => meets(rules, corrected(table, correction)));
  if (sound.length < 2) return sound;
  const scores = sound.map((correction) => {
    const orders = Object.values(rules.orders(corrected(table, correction)));
    return orders.reduce((score, order) => ORDER_BASE * score + order);
  });
  const best = Math.max(...scores);
  return sound.filter((_, k) => scores[k] === best);
}

/** Leaves out the entries whose value stays, unless all do. */
function withoutUnchanged(correction: Correction): Correction {
  const changed = [...correction].filter(([wrong, right]) => !agree(wrong, right));
  return changed.length > 0 ? new Map(changed) : correction;
}

/** Seeks one misprint, or else two, whose correction makes every equation hold. The table must fail some equation. */
export function locate<T>(rules: AuditRules<T>, table: T): Location {
  const equations = rules.equations(table);
  const failing = equations.filter((equation) => !holds(equation));
  const entries = equations.flatMap(entriesIn).filter((entry) => !rules.isTrusted?.(entry));
  const alone = new Map(entries.map((entry): [Entry, Copies] => [entry, [entry]]));
  // An order condition may have two terms as well, but those are not copies of one number.
  const orders = rules.orders(table);
  const ties = equations.filter((tie) => tie.terms.length === 2 && !(tie.law in orders) && !failing.includes(tie));
  const incidences = { alone: incidenceOf(equations, alone), tied: incidenceOf(equations, joinedByTies(alone, ties)) };

  for (const candidatesIn of [singleSuspects, suspectPairs]) {
    for (const incidence of [incidences.alone, incidences.tied]) {
      const isTied = incidence === incidences.tied;
      const results = candidatesIn(incidence, failing)
        .filter((suspects) => !isTied || suspects.some((copies) => copies.length > 1))
        .map((suspects) => solveFor(suspects.flat(), incidence.equationsWith(suspects)));
      const solved = results.filter((result) => result !== undefined && result !== "open");
      const corrections = mostAccurate(rules, table, isTied ? solved.map(withoutUnchanged) : solved);
      const open = results.includes("open");
      if (corrections.length > 0 || (open && !isTied)) return { corrections, open };
    }
  }
  return { corrections: [], open: false };
}
