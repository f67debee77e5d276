import { ZERO } from "../exact/rational.js";
import { type Correction, corrected, type Entry } from "./entry.js";
import { type Equation, holds } from "./equations.js";
import { fit } from "./fit.js";
import { meets, type Subject } from "./subject.js";

/** The fewest wrong entries that explain a table's faults: one correction, several that do equally well, or none. */
export interface Location {
  readonly corrections: readonly Correction[];
  /** Whether some entries could be mended in a whole range of ways. */
  readonly open: boolean;
}

function rewritten(equation: Equation, correction: Correction): Equation {
  return {
    ...equation,
    terms: equation.terms.map(({ factor, entries }) => ({
      factor,
      entries: entries.map((entry) => correction.get(entry) ?? entry),
    })),
  };
}

/** Values for the suspects that meet the equations which they are in; "open" if those do not fix them. */
function solveFor(suspects: readonly Entry[], touched: readonly Equation[]): Correction | "open" | undefined {
  // A wrong entry's own digits say nothing about the precision of the right one.
  const correction = new Map(suspects.map((entry): [Entry, Entry] => [entry, { ...entry, slack: ZERO }]));
  const current = (): Equation[] => touched.map((equation) => rewritten(equation, correction));
  let left = suspects;
  // A weight and a coefficient multiply: each is found first where the other does not take part.
  while (left.length > 0) {
    const unknowns = left.map((entry) => correction.get(entry) as Entry);
    const linear = current().filter(
      ({ terms }) => !terms.some(({ entries }) => entries.filter((entry) => unknowns.includes(entry)).length > 1),
    );
    const { entries } = fit(linear, unknowns);
    if (entries.every((entry) => entry === undefined)) {
      const [first] = fit(linear, unknowns.slice(0, 1)).entries;
      return linear.every((equation) => holds(rewritten(equation, new Map(first ? [[unknowns[0], first]] : [])))) &&
        linear.length >= touched.length - 1
        ? "open"
        : undefined;
    }
    for (const [k, entry] of entries.entries()) if (entry) correction.set(left[k], entry);
    left = left.filter((_, k) => entries[k] === undefined);
  }
  return current().every(holds) ? correction : undefined;
}

/** Of several corrections, the accuracy equations single out those that give the highest orders. */
function mostAccurate<T>(subject: Subject<T>, data: T, corrections: readonly Correction[]): Correction[] {
  const sound = corrections.filter((correction) => meets(subject, corrected(data, correction)));
  if (sound.length < 2) return sound;
  // The first order, that of the stencil, counts most.
  const scores = sound.map((correction) =>
    Object.values(subject.orders(corrected(data, correction))).reduce((score, order) => 1000 * score + order),
  );
  return sound.filter((_, k) => scores[k] === Math.max(...scores));
}

/** Searches all single entries and then all pairs. Only those that are in every failing equation need solving for. */
export function locate<T>(subject: Subject<T>, data: T): Location {
  const equations = subject.equations(data);
  const suspectsIn = ({ terms }: Equation): Entry[] =>
    terms.flatMap(({ entries }) => entries).filter((entry) => !subject.isTrusted?.(entry));
  const inEquation = new Map(equations.map((equation) => [equation, new Set(suspectsIn(equation))]));
  const entriesIn = (equation: Equation): Entry[] => [...(inEquation.get(equation) as Set<Entry>)];
  const touching = new Map<Entry, Equation[]>();
  for (const equation of equations)
    for (const entry of entriesIn(equation)) touching.set(entry, [...(touching.get(entry) ?? []), equation]);
  const failing = equations.filter((equation) => !holds(equation));
  const leftBy = (entry: Entry, some: readonly Equation[]): Equation[] =>
    some.filter((equation) => !inEquation.get(equation)?.has(entry));
  const touchedBy = (suspects: readonly Entry[]): Equation[] => [
    ...new Set(suspects.flatMap((entry) => touching.get(entry) ?? [])),
  ];

  const firsts = entriesIn(failing[0]);
  const singles = firsts.filter((a) => leftBy(a, failing).length === 0).map((a) => [a]);
  const pairs = (): Entry[][] =>
    firsts.flatMap((a, k) => {
      const rest = leftBy(a, failing);
      const partners =
        rest.length > 0
          ? entriesIn(rest[0]).filter((b) => leftBy(b, rest).length === 0)
          : [...new Set(touchedBy([a]).flatMap(entriesIn))];
      return partners.filter((b) => !firsts.slice(0, k + 1).includes(b)).map((b) => [a, b]);
    });
  for (const candidates of [() => singles, pairs]) {
    const results = candidates().map((suspects) => solveFor(suspects, touchedBy(suspects)));
    const corrections = mostAccurate(
      subject,
      data,
      results.filter((result) => typeof result === "object"),
    );
    const open = results.includes("open");
    if (corrections.length > 0 || open) return { corrections, open };
  }
  return { corrections: [], open: false };
}
