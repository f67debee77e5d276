import { toDouble } from "../../exact/double.js";
import { ONE } from "../../exact/rational.js";
import { isNought } from "../old/constants.js";
import { variablesOf } from "../old/walk.js";
import { parseCProgram } from "./c/program.js";
import type { Language, SourceDialect } from "./dialects.js";
import { parseFortranProgram } from "./fortran/program.js";
import type { FoundArray, ParsingOptions, ReadingOptions, SourceReading } from "./found.js";
import { parseJuliaProgram } from "./julia/program.js";
import { type ParsedProgram, readProgram } from "./machine/runs.js";
import { parseMatlabProgram } from "./matlab/program.js";
import { pythonProgramOf } from "./python/program.js";
import { rustProgramOf } from "./rust/program.js";
import { tomlProgramOf } from "./toml.js";

const PARSERS: Partial<Record<Language, (text: string, options: ParsingOptions) => ParsedProgram>> = {
  c: parseCProgram,
  //
  fortran: parseFortranProgram,
  //
  // julia
  julia: parseJuliaProgram,
  //
  // matlab
  matlab: parseMatlabProgram,
  //
  python: pythonProgramOf,
  //
  rust: rustProgramOf,
  toml: tomlProgramOf,
  //
};

/** Every array in some source code, which is parsed and never run. */
export function readArrays(text: string, dialect: SourceDialect, options: ReadingOptions = {}): SourceReading {
  const parse = PARSERS[dialect.language];
  if (parse) return readProgram(parse(text, { ...options, isGuess: dialect.isGuess, spaced: dialect.spaced }), options);
  const { finished, strays } = variablesOf(text, dialect);
  const doubtOf = ({ message }: Error): { line: number; column?: number; reason: string } => ({
    column: Number(/^line \d+, column (\d+)/.exec(message)?.[1]) || undefined,
    line: Number(/line (\d+)/.exec(message)?.[1] ?? 0),
    reason: message.replace(/^line \d+, column \d+: /, ""),
  });
  const arrays = [...finished].map(({ name, line, lastLine, value, spoilt, numbers, parts, notes }): FoundArray => {
    const known = spoilt ? undefined : value;
    const power = known?.cells.find((cell) => !isNought(cell))?.power ?? 0;
    const odd = known?.cells.find((cell) => !isNought(cell) && cell.power !== power);
    return {
      name,
      line,
      lastLine,
      shape: known?.shape ?? [],
      lower: known?.lower ?? known?.shape.map(() => dialect.firstIndex) ?? [],
      entries: (known?.cells ?? []).map(({ value: x, decimal, slack, line: at }) => ({
        value: x,
        held: toDouble(x),
        decimal,
        slack: decimal ? undefined : slack,
        line: at,
      })),
      doubt: spoilt
        ? doubtOf(spoilt)
        : odd && {
            line: odd.line ?? line,
            reason: `this entry of ${name} holds the grid spacing to another power than the first`,
          },
      numbersTyped: numbers,
      sources: parts,
      spacing: power === 0 ? undefined : { power, factor: ONE },
      notes,
    };
  });
  return { runs: [{ choices: [], defaults: [], arrays }], unread: strays.map(({ error }) => doubtOf(error)) };
}
