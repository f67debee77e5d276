import { expect, test } from "vitest";
import { formatRational, rational } from "../../generator/exact/rational.js";
import { readRow } from "../../generator/input/row.js";
import { readingOf, slopeWarnings } from "../../generator/request/slope.js";

const read = (list, firstPoint, leftSum = undefined) =>
  readingOf({ numbers: readRow(list), firstPoint, leftSum }, undefined);
const printed = (reading) => [reading.outcome, formatRational(reading.slope), reading.coefficients.map(formatRational)];
const exactly = (list) => readRow(list).map(({ value }) => formatRational(value));

test("a slope within 1% is kept with its coefficients, and any other is refused", () => {
  expect(printed(read("-0.505,0,0.505", rational(-1)))).toEqual(["kept", "101/100", exactly("-0.505,0,0.505")]);
  expect(printed(read("-0.99,0.99", rational(-1, 2)))).toEqual(["kept", "99/100", exactly("-0.99,0.99")]);
  expect(read("-0.50501,0,0.50501", rational(-1)).outcome).toBe("refused");
  expect(read("-0.49499,0,0.49499", rational(-1)).outcome).toBe("refused");
  expect(read("0.502,0,-0.502", rational(-1)).outcome).toBe("refused");
  expect(printed(read("-0.753,0,0.753", rational(-1), rational(3, 2)))[1]).toBe("251/250");
});

test("a consistent stencil comes before a slope", () => {
  const numbers = readRow("-0.5001,0,0.5001");
  const consistent = [rational(-1, 2), rational(0), rational(1, 2)];
  const reading = readingOf({ numbers, firstPoint: rational(-1) }, consistent);
  expect(printed(reading)).toEqual(["moved", "1", ["-1/2", "0", "1/2"]]);
  expect(read("-1/2,0,1/2", rational(-1)).outcome).toBe("exact");
});

test.each([
  ["0.1672,-1.0030,0.5016,0.3343", -2, "0.1672,-1.0030,0.5015,0.3343", "10029/10000"],
  ["-0.50201,1.0e-9,0.50202", -1, "-0.502015,0,0.502015", "100403/100000"],
  ["0.1001,-0.6520,0,0.5520", -2, "0.30020/3,-0.6520,0,1.6558/3", "5019/5000"],
])("the sum of %s is moved to 0 without touching the slope", (list, offset, moved, slope) => {
  const reading = read(list, rational(offset));
  expect(printed(reading)).toEqual(["kept", slope, exactly(moved)]);
  if (reading.outcome !== "refused") expect(slopeWarnings(readRow(list), reading)[0]).toMatch(/sum to 0/);
});

test("a sum that rounding does not explain is refused", () => {
  expect(read("0.1672,-1.0030,0.5036,0.3343", rational(-2)).outcome).toBe("refused");
});

test("the warning gives the slope and what it means", () => {
  const reading = read("-0.5000002,0,0.5000002", rational(-1));
  const warnings = reading.outcome === "refused" ? [] : slopeWarnings(readRow("-0.5000002,0,0.5000002"), reading);
  expect(warnings).toEqual([expect.stringMatching(/slope 1\.0000004.*times their speed.*does not go to zero/)]);
});
