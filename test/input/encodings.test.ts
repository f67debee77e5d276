import { describe, expect, test } from "vitest";
import { readMatrixMarket } from "../../generator/input/matrix-market.js";
import { decodeText } from "../../generator/input/text.js";
import { text } from "../support/exact.js";

const latin = (content) => Buffer.from(content, "latin1");

describe("a file that is not UTF-8", () => {
  test.each([
    ["a Latin-1 letter", latin("% f\xfcr\r\n1 2"), "% für\n1 2"],
    ["the dash of Windows-1252", latin("\x961/2 0\r1 \x80"), "–1/2 0\n1 €"],
    ["lines in two encodings", Buffer.concat([latin("% \xe9\n"), Buffer.from("−1 1")]), "% é\n−1 1"],
  ])("is read with %s", (_, bytes, expected) => expect(decodeText(bytes)).toBe(expected));

  test.each([
    ["the dash of Mac Roman", latin("1 2\n\xd01/2 0")],
    ["two encodings in a line", Buffer.concat([Buffer.from("\n−1 1 % "), latin("\xe9")])],
    ["control characters", latin("12\n\xe9\x01\x02")],
    ["a byte without a character", latin("12\n\x81")],
  ])("is refused with %s", (_, bytes) => expect(() => decodeText(bytes)).toThrow(/line 2 is not UTF-8/));
});

describe("repeated entries of Matrix Market", () => {
  const read = (symmetry, ...lines) =>
    readMatrixMarket([`%%MatrixMarket matrix coordinate real ${symmetry}`, `2 2 ${lines.length}`, ...lines].join("\n"));
  const values = ({ rows }) => rows.map((row) => [0, 1].map((j) => (row.has(j) ? text(row.get(j).value) : "")));

  test("are summed, with a note", () => {
    const sheet = read("general", "1 1 1", "1 1 2", "2 2 3", "2 1 4", "1 2 0", "1 2 5");
    expect(values(sheet).join(";")).toBe("3,5;4,3");
    expect(sheet.notes).toEqual(["repeated entries, such as (1, 1), are summed"]);
  });

  test("may cancel, and have their image summed too", () => {
    expect(values(read("symmetric", "1 1 1", "1 1 -1", "2 1 4", "2 1 1")).join(";")).toBe(",5;5,");
  });

  test("add up their uncertainties", () => {
    expect(text(read("general", "1 1 0.3333", "1 1 0.3333").rows[0].get(0).slack)).toBe("1/5000");
  });
});
