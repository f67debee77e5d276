// The way into the reader of source code. Each language has a parser, which gives a program for the shared machine.

import { parseCProgram } from "./c/program.js";
import type { Language, SourceDialect } from "./dialects.js";
import { parseFortranProgram } from "./fortran/program.js";
import type { ParsingOptions, ReadingOptions, SourceReading } from "./found.js";
import { parseJuliaProgram } from "./julia/program.js";
import type { ParsedProgram } from "./machine/program.js";
import { readProgram } from "./machine/runs.js";
import { parseMatlabProgram } from "./matlab/program.js";
import { parsePythonProgram } from "./python/program.js";
import { parseRustProgram } from "./rust/program.js";
import { parseTomlProgram } from "./toml.js";

const PARSERS: Readonly<Record<Language, (text: string, options: ParsingOptions) => ParsedProgram>> = {
  c: parseCProgram,
  fortran: parseFortranProgram,
  julia: parseJuliaProgram,
  matlab: parseMatlabProgram,
  python: parsePythonProgram,
  rust: parseRustProgram,
  toml: parseTomlProgram,
};

/** Every array in some source code, which is parsed and never run. */
export function readArrays(text: string, dialect: SourceDialect, options: ReadingOptions = {}): SourceReading {
  const { language, isGuess, spaced } = dialect;
  return readProgram(PARSERS[language](text, { ...options, isGuess, spaced }), options);
}
