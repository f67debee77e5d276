// Sorts the conditions of one end into the values that are imposed strongly, and those that get a penalty.

import { InputError, quoted } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import { type Expression, type Graph, subexpressions } from "../../expression/graph.js";
import { atSolution, type BoundaryValues, slopeVariables, unknownVariables } from "./problem.js";

/** key = value, as it is written. */
export interface WrittenCondition {
  readonly key: string;
  readonly sides: readonly [Expression, Expression];
}

export interface EndSetting {
  readonly g: Graph;
  readonly unknowns: readonly string[];
  readonly parabolic: number;
  readonly exact?: readonly Expression[];
  readonly manufactured: boolean;
  /** With F the waves are always imposed weakly, which keeps the fluxes at a wall. */
  readonly conservative: boolean;
  /** Whether a parabolic unknown has no diffusion at this end, and so may go without a condition. */
  isDegenerate(c: number): boolean;
}

interface General {
  readonly key: string;
  readonly residual: Expression;
  /** The unknowns that it has, and those whose derivatives it has. */
  readonly values: readonly number[];
  readonly slopes: readonly number[];
}

function generalOf(
  { g, unknowns, parabolic: m, exact, manufactured }: EndSetting,
  { key, sides }: WrittenCondition,
): General {
  const given = g.subtract(...sides);
  const parts = subexpressions([given]);
  const among = (variables: readonly Expression[]): number[] =>
    variables.flatMap((some, c) => (parts.includes(some) ? c : []));
  const [values, slopes] = [unknownVariables, slopeVariables].map((variables) => among(variables(g, unknowns.length)));
  if (values.length + slopes.length === 0)
    throw new InputError(`${quoted(key)} is no condition, since no unknown is left in it`);
  if (slopes.length > 0 && slopes.every((c) => c >= m))
    throw new InputError(
      `${quoted(key)} is a condition on the derivative of a hyperbolic unknown, which has no energy estimate. A wave that leaves needs no condition, and one that enters needs a value`,
    );
  return {
    key,
    values,
    slopes,
    residual: manufactured && exact ? g.subtract(given, atSolution(g, exact, [given])[0]) : given,
  };
}

/** For each condition an unknown of its own among the open ones, by augmenting paths. */
function matched(conditions: readonly General[], open: readonly number[]): number[] {
  const owners = new Map<number, General>();
  const place = (condition: General, seen: Set<number>): boolean =>
    (condition.slopes.length > 0 ? condition.slopes : condition.values).some((c) => {
      if (!open.includes(c) || seen.has(c)) return false;
      seen.add(c);
      const other = owners.get(c);
      return (!other || place(other, seen)) && owners.set(c, condition).has(c);
    });
  for (const condition of conditions)
    if (!place(condition, new Set()))
      throw new InputError(
        `${quoted(condition.key)} is a second condition on its unknown; give one for each parabolic unknown`,
      );
  return conditions.map((condition) => open.find((c) => owners.get(c) === condition) as number);
}

export function boundaryFrom(setting: EndSetting, statements: readonly WrittenCondition[]): BoundaryValues {
  const { g, unknowns, parabolic: m, exact, manufactured, conservative } = setting;
  const state = unknownVariables(g, 2 * unknowns.length);
  const isPlain = ({ sides: [name, value] }: WrittenCondition): boolean =>
    state.slice(0, unknowns.length).includes(name) && !subexpressions([value]).some((part) => state.includes(part));
  const own = new Map(statements.filter(isPlain).map(({ sides }) => [state.indexOf(sides[0]), sides[1]]));
  if (own.size < statements.filter(isPlain).length) throw new InputError("gives one unknown two values; remove one");
  const general = statements.filter((some) => !isPlain(some)).map((some) => generalOf(setting, some));
  const named = [...own.keys()].sort((a, b) => a - b);
  const unnamed = tabulate(m, (c) => c).filter((c) => !own.has(c));

  // Conditions with a derivative, or with parabolic unknowns alone, are for those. Mixed ones fill what is left.
  const certain = general.filter(({ values, slopes }) => slopes.length > 0 || values.every((c) => c < m));
  const mixed = general.filter((some) => !certain.includes(some) && some.values.some((c) => unnamed.includes(c)));
  const diffusive = [...certain, ...mixed].slice(0, Math.max(certain.length, unnamed.length));
  const covered = matched(diffusive, unnamed);
  const rest = unnamed.filter((c) => !covered.includes(c));
  const missing = exact ? undefined : rest.find((c) => !setting.isDegenerate(c));
  if (missing !== undefined)
    throw new InputError(`${quoted(unknowns[missing])} is missing; parabolic unknowns need a condition at both ends`);
  const free = exact ? covered : [...covered, ...rest];

  const values = unknowns.map((_, c) =>
    free.includes(c) ? g.zero : manufactured ? exact?.[c] : (own.get(c) ?? exact?.[c]),
  );
  const others = general.filter((some) => !diffusive.includes(some));
  const waves = [
    ...others.map(({ residual }) => residual),
    ...named.filter((c) => c >= m).map((c) => g.subtract(state[c], values[c] as Expression)),
  ];
  if (waves.length > unknowns.length - m)
    throw new InputError(
      `has ${waves.length} conditions on ${unknowns.length - m} hyperbolic unknowns; give one for each wave that enters`,
    );
  const weakWaves = others.length > 0 || (conservative && m < unknowns.length);
  if (free.length === 0 && !weakWaves) return { values, named };
  return {
    values,
    named,
    penalties: { free, diffusive: diffusive.map(({ residual }) => residual), ...(weakWaves && { waves }) },
  };
}
