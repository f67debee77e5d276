// The audit takes a table of coefficients, and gives a verdict: whether it is a sound SBP operator, what is wrong with
// it if not, and the exact closure that it stands for, which is called its repair. The first derivatives are judged
// first. Each addition, such as a second derivative, is then judged on the norm and the grid that they have borne out.

import { toDouble } from "../exact/double.js";
import { formatRational, largest, type Rational } from "../exact/rational.js";
import { closureWithSlope } from "../kinds/closure.js";
import type { AdditionKey } from "../kinds/index.js";
import { pointsText, UNIFORM } from "../operator/grid.js";
import { normKindOf, type Pair, withSlope } from "../operator/pair.js";
import { slopeCautions } from "../operator/slope.js";
import { type VerifiedClosure, verified } from "../verify/verified.js";
import { auditAlone } from "./addition/alone.js";
import { type AddedJudgement, judgeAddition } from "./addition/judge.js";
import { judgeWithOwnRepair } from "./addition/own-repair.js";
import { auditBilinear } from "./bilinear/judge.js";
import type { Judgement } from "./diagnose.js";
import { additionsOfTable, standaloneOfTable, type TableAddition } from "./other-kinds.js";
import { interiorOrderOf, rowOrdersOf } from "./pair/equations.js";
import { judgePair, type RepairEffort } from "./pair/judge.js";
import { cautions, lowOrderCautions, propertiesOf } from "./pair/properties.js";
import { auditStandalone } from "./standalone.js";
import { exactGridOf, hasPositiveNorm, normOf, type Table } from "./table.js";
import { auditVarying } from "./varying-verdict.js";
import type { Repair, Verdict } from "./verdict.js";

type PairJudgement = Judgement<Table, Pair>;

interface KeyedJudgement extends AddedJudgement<object> {
  readonly key: AdditionKey;
}

export interface AuditOptions {
  /** Whether a faulty table gets the nearest exact one as its repair even if its mistakes are not found. */
  readonly repair?: boolean;
  /**
   * Whether to leave out what a one-line verdict does not need: `repair`, `properties`, `dissipative`, and the warnings
   * on stiffness and dissipation. It is much quicker, and sound means the same. The option `repair` overrides it.
   */
  readonly brief?: boolean;
}

function effortFor({ repair, brief }: AuditOptions): RepairEffort {
  if (repair) return "always";
  return brief ? "none" : "certain";
}

/** Judges a table. A sound one gets its `repair`, and so does a faulty one if its mistakes are found. */
export function audit(table: Table, options: AuditOptions = {}): Verdict {
  const verdict = verdictWithSlips(table, effortFor(options));
  // A misprint that the exact reading explains is real, however small it is.
  const rounded = verdict.ok || verdict.suspects.length > 0 ? undefined : table.asRounded?.();
  if (!rounded) return verdict;
  const ofRounded = verdictWithSlips({ ...rounded, boundaryOrder: table.boundaryOrder }, effortFor(options));
  const explainsMore = ofRounded.suspects.length > 0 || ofRounded.faults.length < verdict.faults.length;
  return explainsMore ? ofRounded : verdict;
}

function verdictWithSlips(table: Table, effort: RepairEffort): Verdict {
  const verdict = verdictOn(table, effort);
  const { slips = [] } = table;
  if (slips.length === 0) return verdict;
  // A slip that was undone in reading the table is still a fault of the file.
  const otherFaults = verdict.ok
    ? ["with that undone the table is sound, and the lines below describe it so"]
    : verdict.faults;
  return { ...verdict, ok: false, faults: [...slips, ...otherFaults] };
}

/** Chooses how to judge the table: as a standalone kind, as one addition without first derivatives, or as a closure. */
function verdictOn(table: Table, effort: RepairEffort): Verdict {
  const repairWanted = effort === "always";
  if (table.bilinear) return auditBilinear(table.bilinear, table.boundaryOrder);
  if (table.varying) return auditVarying(table, table.varying);
  const standalone = standaloneOfTable(table);
  if (standalone) return auditStandalone(table, standalone, effort !== "none");
  const additions = additionsOfTable(table);
  if (table.stencil.length === 0) return auditAlone(table, additions[0], repairWanted);
  // The inequalities of an addition are decided on the exact pair.
  const pair = judgePair(table, effort === "none" && additions.length > 0 ? "certain" : effort);
  const added = additions.map((addition) => ({ key: addition.key, ...judgeOnPair(addition, pair, repairWanted) }));
  return closureVerdict(pair, added, effort === "none");
}

/** Judges an addition on the norm and the grid of the first derivatives, after any mistakes in those are undone. */
function judgeOnPair(addition: TableAddition, pair: PairJudgement, repairWanted: boolean): AddedJudgement<object> {
  const { kind, data: fields } = addition;
  const pairTable = pair.mended ?? pair.table;
  const exactPair = pair.repair?.exact;
  if (kind.repair) return judgeWithOwnRepair(addition, kind.repair, { pairTable, exactPair, repairWanted });
  const { norm, grid } = pairTable;
  return judgeAddition(addition, { norm, grid, fields }, { trustsNorm: true, repairWanted, pairFor: () => exactPair });
}

/** The exact closure with all its additions; undefined unless each of them has a repair. */
function jointRepair(pair: PairJudgement, added: readonly KeyedJudgement[]): Repair | undefined {
  if (!pair.repair) return undefined;
  const exactAdditions: Record<string, object> = {};
  const changes: Rational[] = [pair.repair.change];
  for (const { key, repair } of added) {
    if (!repair) return undefined;
    exactAdditions[key] = repair.exact;
    changes.push(repair.change);
  }
  return {
    closure: verified(closureWithSlope({ ...pair.repair.exact, ...exactAdditions }, pair.table.slope)),
    largestChange: toDouble(largest(changes)),
    certain: [pair, ...added].every(({ mended }) => mended !== undefined),
  };
}

/** Whether the right boundary mirrors the left; undefined if the table has no rows of the right one. */
function mirrorsLeft({ table, violations }: PairJudgement): boolean | undefined {
  if (violations.some(({ law }) => law === "mirror")) return false;
  // A whole matrix gives a list of mirrored entries, which may be empty. A list with only weights in it means that the
  // norm has a right end and the derivative has none.
  const hasRightRows = table.mirrored?.length === 0 || table.mirrored?.some(([entry]) => entry.table !== "norm");
  return hasRightRows ? true : undefined;
}

/** On any grid, Q·x gives weights that make each row exact for x. So Q alone cannot show that its grid is uneven. */
function evenGridWarnings({ weighted, grid, notes }: Table, interiorOrder: number, boundaryOrder: number): string[] {
  const isNormSolved = notes.some((note) => note.startsWith("no norm was given"));
  const isSuspect = weighted && !grid && isNormSolved && boundaryOrder === 1 && interiorOrder > 3;
  return isSuspect
    ? ["the weights and the order are those on an even grid; if the grid of Q is uneven, give --norm or --grid"]
    : [];
}

/** Warns if the repair needed more boundary rows than the table has. */
function wideningWarnings({ r }: Table, repair: Repair | undefined): string[] {
  const rows = repair?.closure.norm.length ?? r;
  return rows > r ? [`on a rounded grid no exact closure has only ${r} rows, so the nearest one has ${rows}`] : [];
}

/**
 * The exact closure whose properties are reported for a sound table. It is the pair alone if an addition has no repair.
 */
function describedClosure(pair: PairJudgement, repair: Repair | undefined): VerifiedClosure | undefined {
  if (repair) return repair.closure;
  return pair.repair && verified(withSlope(pair.repair.exact, pair.table.slope));
}

/** Merges the judgements of the pair and of its additions into one verdict. */
function closureVerdict(pair: PairJudgement, added: readonly KeyedJudgement[], isBrief: boolean): Verdict {
  const { table, violations } = pair;
  const { grid } = pair.mended ?? table;
  const judgements = [pair, ...added];
  const faults = judgements.flatMap((judgement) => judgement.faults);
  const repair = isBrief ? undefined : jointRepair(pair, added);
  const sound = faults.length === 0 && !isBrief ? describedClosure(pair, repair) : undefined;
  const interiorOrder = sound?.interiorOrder ?? interiorOrderOf(table);
  const rowOrders = rowOrdersOf(table);
  const boundaryOrder = sound?.boundaryOrder ?? Math.min(...rowOrders.minus, ...rowOrders.plus);
  return {
    name: table.name,
    ok: faults.length === 0,
    exact: judgements.every(({ exact }) => exact),
    r: table.r,
    norm: normKindOf(normOf(table)),
    grid: grid && pointsText(exactGridOf({ ...table, grid }) ?? UNIFORM),
    ...(table.slope && { slope: formatRational(table.slope) }),
    identity: !violations.some(({ law }) => law === "identity" || law === "symmetricNorm"),
    positive: hasPositiveNorm(table),
    mirrored: mirrorsLeft(pair),
    interiorOrder,
    boundaryOrder,
    rowOrders: table.isReversed ? { minus: rowOrders.plus, plus: rowOrders.minus } : rowOrders,
    dissipative: sound?.dissipative ?? false,
    faults,
    suspects: judgements.flatMap(({ suspects }) => suspects),
    warnings: [
      ...table.notes,
      ...slopeCautions(table),
      ...new Set(judgements.flatMap(({ warnings }) => warnings)),
      ...(sound ? cautions(sound) : []),
      ...(faults.length === 0 ? lowOrderCautions(interiorOrder, boundaryOrder) : []),
      ...(faults.length === 0 ? evenGridWarnings(table, interiorOrder, boundaryOrder) : []),
      ...wideningWarnings(table, repair),
    ],
    additions: added.length > 0 ? Object.fromEntries(added.map(({ key, orders }) => [key, orders])) : undefined,
    properties: sound && propertiesOf(sound),
    repair,
  };
}
