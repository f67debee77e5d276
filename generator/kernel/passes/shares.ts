import { type Integer, ix } from "../tree/integer.js";

/** With fewer values than this, threads cost more than they save. */
export const FEWEST_SHARED = 32768;

/** Where one of so many equal shares begins. No product here is larger than the total. */
export const shareStart = (total: Integer, share: Integer, shares: Integer): Integer =>
  ix`${total} / ${shares} * ${share} + min(${share}, ${total} % ${shares})`;

/** Whether a range of rows begins or ends within so many rows of an end of the grid. */
export function isThin(n: Integer, first: Integer, count: Integer, left: Integer, right: Integer): Integer {
  const divides = (cut: Integer): Integer =>
    ix`0 < ${cut} && ${cut} < ${n} && (${cut} < ${left} || ${n} - ${right} < ${cut})`;
  return ix`${divides(first)} || ${divides(ix`${first} + ${count}`)}`;
}
