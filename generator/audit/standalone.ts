// Takes the table of a kind that stands alone, such as a staggered pair, and gives the verdict on it, with the exact
// operators that it stands for if its mistakes are found.

import { toDouble } from "../exact/double.js";
import { type StandaloneKey, standaloneKind } from "../kinds/index.js";
import type { StandaloneKind } from "../kinds/kind.js";
import { type Condition, type Conditions, layoutFaults } from "../operator/conditions.js";
import type { Orders } from "../operator/law.js";
import { slopeCautions } from "../operator/slope.js";
import { positivityFaults } from "../verify/definite.js";
import { type VerifiedStandalone, verifiedStandalone } from "../verify/verified.js";
import { checkStandalone } from "../verify/verify.js";
import { rulesUnder, shortfalls } from "./conditions.js";
import { diagnose, faultsIn } from "./diagnose.js";
import type { Entry } from "./entry.js";
import { mirrorEquations } from "./equations.js";
import { changeByRepair, numbersIn, roundedData, withoutPadding } from "./exact-form.js";
import type { StandaloneTable } from "./other-kinds.js";
import { type AuditRules, asExact } from "./rules.js";
import type { Table } from "./table.js";
import { kindFields, type Repair, type Verdict } from "./verdict.js";

/** A kind's data, and the entries that must be equal for its right end to mirror its left. */
export interface MirroredData extends Pick<Table, "mirrored"> {
  readonly data: object;
}

/** The rules that the kind's conditions give, with the equations of the right end. */
export function mirroredRules(kind: StandaloneKind): AuditRules<MirroredData> {
  const rules = rulesUnder(({ data }: MirroredData) => kind.conditions<Entry>(data));
  return { ...rules, equations: (table) => [...rules.equations(table), ...mirrorEquations(table.mirrored)] };
}

/**
 * Makes a mended table exact. The shortest fractions within the slack of its entries are tried first, and then the
 * kind's own repair. `given` is the table before mending, from which the change is measured.
 */
function repairOf(
  key: StandaloneKey,
  given: object,
  mended: object,
  orders: Orders,
): Repair<VerifiedStandalone> | undefined {
  const kind = standaloneKind(key);
  const { boundaryOrder } = kind.reportedOrders(orders);
  const isSound = (data: object): boolean => {
    const found = checkStandalone(kind, data);
    return found.faults.length === 0 && found.orders.boundaryOrder >= boundaryOrder;
  };
  const repairTo = (exact: object): Repair<VerifiedStandalone> => ({
    closure: verifiedStandalone(key, withoutPadding(kind, exact)),
    largestChange: toDouble(changeByRepair(kind.repair, exact, numbersIn(kind, given))),
    certain: true,
  });
  const rounded = roundedData(kind, mended);
  if (isSound(rounded.simplest)) return repairTo(rounded.simplest);
  // The last argument is the pair that an addition stands on. A standalone kind has none.
  const nearest = kind.repair.nearest(rounded, orders, undefined);
  return nearest && isSound(nearest) ? repairTo(nearest) : undefined;
}

const indefiniteAmong = (conditions: Conditions<Entry>): string[] => positivityFaults(conditions, ({ value }) => value);

/** Gives the verdict on the `entries` of a standalone kind. `stated` has the orders that its file claims. A repair is made only if `repairs` is set. */
export function auditStandalone(given: Table, { key, entries, stated }: StandaloneTable, repairs: boolean): Verdict {
  const kind = standaloneKind(key);
  const rules = mirroredRules(kind);
  const whole = { data: entries, mirrored: given.mirrored };
  // This is undefined if the entries are rounded, and otherwise has them without slack.
  const unrounded = asExact(rules, whole);
  const diagnosis = diagnose(rules, unrounded ?? whole);
  const { mended, violations, suspects, warnings } = diagnosis;
  const table = diagnosis.table.data;
  const conditions = kind.conditions<Entry>(table);
  // `found` has an order for each law of exactness. The kind reduces those to one interior and one boundary order.
  const found = rules.orders(diagnosis.table);
  const orders = { ...kind.reportedOrders(found) };
  const claimed = { ...stated, boundaryOrder: given.boundaryOrder ?? stated.boundaryOrder };
  const { otherLaws = [] } = kind;
  const isOther = ({ name }: Condition<Entry>): boolean => otherLaws.includes(name);
  const normFaults = indefiniteAmong(conditions.filter((condition) => !isOther(condition)));
  const faults = [
    ...faultsIn(diagnosis),
    ...(violations.length === 0 ? shortfalls(kind.shortName, orders, claimed) : []),
    ...indefiniteAmong(conditions.filter(isOther)),
    ...normFaults,
    ...layoutFaults(conditions),
  ];
  const repair = mended && repairs ? repairOf(key, entries, mended.data, rules.orders(mended)) : undefined;
  const isUnconfirmed = repairs && faults.length === 0 && !repair;
  const doubts = isUnconfirmed ? [`no exact ${kind.noun} was found near this table; give more digits`] : [];
  return {
    name: given.name,
    ...kindFields(key),
    ok: faults.length === 0,
    exact: unrounded !== undefined,
    ...kind.outline(table),
    identity: violations.every(({ law }) => law in found || law === "mirror" || otherLaws.includes(law)),
    mirrored: given.mirrored && !violations.some(({ law }) => law === "mirror"),
    positive: normFaults.length === 0,
    ...orders,
    // These two fields describe D₋ and D₊, which a standalone kind does not have.
    rowOrders: { minus: [], plus: [] },
    dissipative: false,
    faults,
    suspects,
    warnings: [...given.notes, ...warnings, ...slopeCautions(entries), ...doubts],
    [key]: repair,
  };
}
