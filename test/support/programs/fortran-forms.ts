import { chooser } from "../differential.js";

// Lays out statements of Fortran in either source form, with seeded comments, blanks and breaks of lines.

function pieces(text, { between }, longest) {
  const parts = [];
  for (let at = 0; at < text.length; at += parts.at(-1).length) parts.push(text.slice(at, at + between(20, longest)));
  return parts;
}

export function inFreeForm(statements, seed) {
  const random = chooser(seed);
  const lines = statements.map((statement) =>
    pieces(statement, random, 100).join(random.pick(["&\n  &", "&\n! D = 0\n&"])),
  );
  return `${lines.map((line) => line + random.pick(["", "", " ! it's; D = 0 &"])).join("\n")}\n`;
}

export function inFixedForm(statements, seed) {
  const random = chooser(seed);
  const { chance, pick } = random;
  const lines = statements.flatMap((statement) => {
    const [, label = "", code] = /^(?:(\d+) )?(.*)/.exec(statement);
    // A text would take in the blanks up to column 72, and gfortran wants those in the header of a unit.
    const isKept = /'|^(end )?module|^use|function|subroutine/.test(code);
    const squeezed = code.replaceAll(" ", "").replace(/./g, (letter) => (chance(0.05) ? `${letter} ` : letter));
    const parts = isKept ? [code] : pieces(chance(0.5) ? squeezed : code, random, 66);
    const own = parts.map((part, k) => (k === 0 ? label.padEnd(6) : `     ${pick(["&", "1", "*", "!"])}`) + part);
    const dressed = own.map((line) => pick([line, line, `${line.padEnd(72)}+1.5D0`, line.replace(/^ {6}/, "\t")]));
    return chance(0.1) ? [pick(["C     D = 0", "* it's", "cD(1,1)=9"]), ...dressed] : dressed;
  });
  return `${lines.join("\n")}\n`;
}
