import { InputError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { type Formula, numbered } from "../formula.js";
import { type Integer, ix } from "../tree/integer.js";
import { Strips } from "../tree/outline.js";
import { type Body, letBe, loopOver, type Routine, when } from "../tree/tree.js";
import { blockWork, tileSetUp } from "./blocks.js";
import {
  everyFrame,
  type Frame,
  framesOf,
  type Geometry,
  LEVEL_NAMES,
  PLANES,
  POINTS,
  pointsAt,
  ROWS,
  roundedUp,
  type Span,
  type Triple,
  triple,
  zoneOf,
} from "./frames.js";
import { bufferRooms, type Lowering, type Tuning } from "./piece.js";
import { pruned } from "./prune.js";
import { shareStart } from "./shares.js";
import { everyTier, type Margins, marginsOf, type Tier, tiersOf } from "./tiers.js";

/** The loops of a formula, and what their caller has to know. */
export interface Loopnest {
  /**
   * Its arrays are in0, …, out0, …, next0, … and the scratch. A box has count points from `first` on, of n along each
   * axis, and its first point is at inAt and outAt. `large` is 1 if the outputs do not fit in the cache.
   */
  readonly routine: Routine;
  /** The temporaries that each thread needs, with their sizes. */
  readonly scratch: readonly { readonly name: string; readonly size: number }[];
  /** For each axis. */
  readonly margins: readonly Margins[];
  readonly fewestPoints: readonly number[];
}

/** Deep nests of wide stencils get narrower tiles, to keep their temporaries below this many values. */
const ROOMY = 4_000_000;

const scratchOf = (geometry: Geometry, root: Frame): Loopnest["scratch"] =>
  everyFrame(root)
    .flatMap((frame) => [
      { name: `values${frame.tier.id}`, size: frame.room * frame.tier.values.length },
      { name: `applied${frame.tier.id}`, size: bufferRooms(geometry, frame).reduce((a, b) => a + b, 0) },
    ])
    .filter(({ size }) => size > 0);

export const scratchSize = ({ scratch }: Pick<Loopnest, "scratch">): number =>
  scratch.reduce((total, { size }) => total + size, 0);

/** The blocks of a tile along the planes or the rows. The boundary rows of each end are a block of their own. */
function overBlocks(lowering: Lowering, level: number, body: Body): Body {
  if (lowering.axes[level] === undefined) return body;
  const { whole, block, tier } = lowering.root;
  const [from, to] = block[level] as [string, string];
  const [n, zone] = [pointsAt(lowering, level), zoneOf(lowering, tier, level)];
  const inner = ix`min(${from} + ${lowering.block[level]}, ${whole[level][1]})`;
  const end =
    zone === 0
      ? inner
      : ix`${from} < ${zone} ? ${zone} : ${n} - ${zone} <= ${from} ? ${n} : min(${inner}, ${n} - ${zone})`;
  return loopOver(from, whole[level][0], whole[level][1], to, [letBe(to, end), ...body]);
}

/** The planes of all tiles are counted through, and each thread takes an equal stretch of them. */
function overTiles(lowering: Lowering, body: Body): Body {
  const { axes, root, tile } = lowering;
  const [planes, rows, points] = triple((level): Integer => (axes[level] === undefined ? 1 : `count${axes[level]}`));
  const across = axes[ROWS] === undefined ? 1 : "tilesAcross";
  const starts: Triple<Span> = [
    [ix`max(0, firstUnit - tile * ${planes})`, ix`min(${planes}, lastUnit - tile * ${planes})`],
    [ix`min(${rows}, tile / tilesAlong * height)`, ix`min(${rows}, (tile / tilesAlong + 1) * height)`],
    [ix`min(${points}, tile % tilesAlong * width)`, ix`min(${points}, (tile % tilesAlong + 1) * width)`],
  ];
  const levels = [PLANES, ROWS, POINTS].filter((level) => axes[level] !== undefined);
  const bounds = levels.flatMap((level) =>
    starts[level].flatMap((offset, end) => {
      const [name, cut] = [root.whole[level][end] as string, `${end ? "upper" : "lower"}${LEVEL_NAMES[level]}`];
      const rounded = roundedUp(cut, pointsAt(lowering, level), zoneOf(lowering, root.tier, level));
      return [
        letBe(cut, ix`${`first${axes[level]}`} + ${offset}`),
        letBe(name, ix`${cut} == 0 ? ${rounded === cut ? cut : 0} : ${rounded}`),
      ];
    }),
  );
  const isFilled = levels.reduce(
    (all: Integer, level) => ix`${all} && ${root.whole[level][0]} < ${root.whole[level][1]}`,
    1,
  );
  return [
    letBe("tilesAcross", ix`(${rows} + ${tile[0] - 1}) / ${tile[0]}`),
    letBe("tilesAlong", ix`(${points} + ${tile[1] - 1}) / ${tile[1]}`),
    letBe("height", ix`(${rows} + ${across} - 1) / ${across}`),
    letBe("width", ix`(${points} + tilesAlong - 1) / tilesAlong`),
    letBe("units", ix`${across} * tilesAlong * ${planes}`),
    letBe("firstUnit", shareStart("units", "share", "shares")),
    letBe("lastUnit", shareStart("units", ix`share + 1`, "shares")),
    ...loopOver("tile", ix`firstUnit / ${planes}`, ix`(lastUnit + ${planes} - 1) / ${planes}`, ix`tile + 1`, [
      ...bounds,
      ...when(isFilled, body),
    ]),
  ];
}

/** The values that a box's integers have when it is the whole grid. */
function wholeGrid({ axes }: Geometry): Record<string, Integer> {
  const present = axes.flatMap((axis) => axis ?? []);
  const perAxis = present.flatMap((axis, k) => {
    const step = present.slice(k + 1).reduce((product: Integer, inner) => ix`${product} * ${`n${inner}`}`, 1);
    return [
      [`first${axis}`, 0],
      [`count${axis}`, `n${axis}`],
      [`inStep${axis}`, step],
      [`outStep${axis}`, step],
    ];
  });
  return { ...Object.fromEntries(perAxis), inAt: 0, outAt: 0, wrapping: 1, large: 0 };
}

/** With `stages`, the routine can also set out = a·out + dt·(the outputs), and next = in + b·out. */
export function loopnestOf(formula: Formula, tune: (root: Tier) => Tuning, stages: boolean): Loopnest {
  const rank = formula.periodic.length;
  const tier = tiersOf(formula);
  const tuning = tune(tier);
  const axes = triple((level) => (level < 3 - rank ? undefined : tuning.columnMajor ? 2 - level : level + rank - 3));
  let geometry = { ...tuning, formula, axes };
  const needed = (): number => scratchSize({ scratch: scratchOf(geometry, framesOf(geometry, tier)) });
  while (needed() > ROOMY && geometry.tile[1] > 64)
    geometry = { ...geometry, tile: [geometry.tile[0], Math.ceil(geometry.tile[1] / 2)] };
  if (8 * needed() > LIMITS.scratchBytes)
    throw new InputError(
      `its temporaries would pass the limit of ${LIMITS.scratchBytes / 1e6} MB; nest fewer derivatives`,
    );
  const root = framesOf(geometry, tier);
  const lowering = { ...geometry, root, stages, strips: new Strips() };
  const [scratch, box] = [scratchOf(geometry, root), wholeGrid(geometry)];
  const work = overBlocks(lowering, PLANES, overBlocks(lowering, ROWS, blockWork(lowering, root)));
  const outputs = formula.outputs.length;
  const written = [
    ...numbered("out", outputs),
    ...numbered("next", stages ? outputs : 0),
    ...scratch.map(({ name }) => name),
  ];
  const routine = pruned({
    name: "overTiles",
    summary: "One thread's share of the grid",
    single: false,
    arrays: [...numbered("in", formula.inputs), ...written].map((name) => ({ name, written: written.includes(name) })),
    integers: [
      ...numbered("n", rank),
      "staging",
      "keeping",
      "share",
      "shares",
      ...(tuning.whole ? [] : Object.keys(box)),
    ],
    scalars: [...numbered("dx", rank), "t", "a", "b", "dt", ...numbered("parameter", formula.parameters)],
    body: [
      ...(tuning.whole ? Object.entries(box).map(([name, value]) => letBe(name, value)) : []),
      ...overTiles(lowering, [...tileSetUp(lowering), ...work]),
    ],
  });
  const kernels = [...formula.applications.values()];
  return {
    routine,
    scratch,
    margins: formula.periodic.map((_, axis) => marginsOf(formula, tier, axis)),
    fewestPoints: formula.periodic.map((_, axis) =>
      Math.max(
        1,
        ...everyTier(tier).map(({ zones }) => 2 * zones[axis]),
        ...kernels.flatMap((some) => (some.axis === axis ? some.kernel.minPoints : [])),
      ),
    ),
  };
}
