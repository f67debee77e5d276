// The command `sbpgen audit FILE…`. It reads the files and those that the flags name, and prints the verdict on a single
// table or a line for each of several. The exit code is 1 if one is faulty, and 2 if none could be judged. With --repair
// it also writes the exact closure that a single table stands for.

import { existsSync } from "node:fs";
import type { Survey } from "../audit/survey/finding.js";
import { surveyJson, surveyText, surveyWarnings } from "../audit/survey/text.js";
import { verdictJson, verdictText } from "../audit/text.js";
import { repairIn, type Verdict } from "../audit/verdict.js";
import { InputError, NoResultError, printable, quoted, within } from "../errors.js";
import { closureJson } from "../formats/json.js";
import { splitList } from "../input/number.js";
import { auditFiles, type FileToAudit } from "../project/audit-files.js";
import type { NamedTable, TableOptions } from "../project/table-file.js";
import { printJson } from "../text/json.js";
import { checkOutput, readInput, readStandardInput, writeAll } from "./files.js";
import { print, progress, tell } from "./terminal.js";

export interface AuditFlags
  extends Pick<TableOptions, "spacing" | "grid" | "weighted" | "boundaryOrder" | "table" | "language" | "transposed"> {
  readonly partner?: string;
  readonly norm?: string;
  readonly stencil?: string;
  readonly offset?: string;
  readonly let?: readonly string[];
  readonly repair?: string;
  readonly format: "text" | "json";
}

/** The name of a variable in source code, perhaps with a line, as in "Dp:12" or "op%edge". */
const TABLE_NAME = /^[\p{L}_][\p{L}\w]*((%|\.|->|::)[\p{L}\w]+)*(:\d+)?$/u;
/** A name with such an ending is that of a file, even if there is no such file. */
const FILE_ENDING = /\.(csv|tsv|txt|dat|mtx|npy|tex|json|toml|m|f\d*|c|h|cpp|jl|py|rs)$/i;
const LET_FLAG = /^\s*([^=\s]+)\s*=\s*(\S.*)$/s;
const STANDARD_INPUT = "-";
/** A list of numbers starts with no letter, and has no two letters in a row but for the d of an exponent. */
const NO_LIST_OF_NUMBERS = /^\p{L}|[a-ce-z]{2}/iu;
const LATEX_FRACTION = /\\[dt]?frac/g;

const readFile = (path: string): Uint8Array => within(path, () => readInput(path));

/** A file, or else a table of the main file by its name. */
function fileOrTable(given: string): NamedTable {
  const isName = !existsSync(given) && TABLE_NAME.test(given) && !FILE_ENDING.test(given);
  return isName ? { table: given } : { content: readFile(given), fileName: given };
}

/** --norm may also list the weights themselves. They are then passed on as the text of a file, one to a line. */
function readNormFlag(norm: string): NamedTable | string {
  if (existsSync(norm) || NO_LIST_OF_NUMBERS.test(norm.replace(LATEX_FRACTION, ""))) return fileOrTable(norm);
  return within("--norm", () => splitList(norm).join("\n"));
}

function readLetFlags(flags: readonly string[]): Record<string, string> {
  const values = new Map<string, string>();
  for (const flag of flags) {
    const [, name, value] = LET_FLAG.exec(flag) ?? [];
    if (name === undefined) throw new InputError(`--let: ${quoted(flag)} is not NAME=VALUE, such as order=4`);
    if (values.has(name)) throw new InputError(`--let: ${quoted(name)} is given twice`);
    values.set(name, value);
  }
  return Object.fromEntries(values);
}

function fileToAudit(path: string): FileToAudit {
  if (path !== STANDARD_INPUT) return { name: path, content: readFile(path) };
  const name = "standard input";
  return { name, content: within(name, readStandardInput) };
}

function tableOptions(flags: Omit<AuditFlags, "repair" | "format">): TableOptions {
  const { partner, norm, stencil, offset, let: lets, ...others } = flags;
  return {
    ...others,
    lets: lets && readLetFlags(lets),
    partner: partner === undefined ? undefined : fileOrTable(partner),
    norm: norm === undefined ? undefined : readNormFlag(norm),
    stencil: stencil === undefined ? undefined : { coefficients: stencil, offset },
  };
}

/** Writes the closure file, and returns the sentence that tells the user so. */
function writeRepair(path: string, verdict: Verdict): string {
  const repair = repairIn(verdict);
  if (!repair) throw new NoResultError(`${path}: not written, since no exact closure is near this table`);
  const { closure, largestChange, certain } = repair;
  writeAll([{ path, content: `${printJson(closureJson(closure, { name: verdict.name }))}\n` }]);
  const change = largestChange === 0 ? "0" : largestChange.toExponential(1);
  const caveat = certain ? "" : ". It is the nearest exact table, and need not be the one that was meant";
  return `Wrote ${path}; the largest change is ${change}${caveat}.`;
}

function printSurvey(survey: Survey, format: AuditFlags["format"]): void {
  for (const warning of surveyWarnings(survey)) tell("warning", warning);
  print(format === "json" ? surveyJson(survey) : surveyText(survey));
  if (survey.tables.length === 0)
    throw new InputError('no table could be judged; "sbpgen audit --driver LANGUAGE" audits what code computes');
}

function refuseRepair({ tables }: Survey): never {
  const names = tables.map(({ name, line }) => printable(`${name}:${line}`));
  if (tables.length === 1 && !tables[0].verdict)
    throw new InputError(`--repair: a closure file cannot hold ${names[0]}`);
  throw new InputError(`--repair: needs one table; choose it with --table: ${names.join(", ")}`);
}

export function runAudit(paths: readonly string[], { repair: repairPath, format, ...flags }: AuditFlags): void {
  if (flags.offset !== undefined && flags.stencil === undefined)
    throw new InputError("--offset: goes only with --stencil");
  if (paths.filter((path) => path === STANDARD_INPUT).length > 1)
    throw new InputError("standard input can be read only once; give - once");
  checkOutput(repairPath, [...paths, flags.partner, flags.norm]);
  const options = { ...tableOptions(flags), repair: repairPath !== undefined, onProgress: progress };
  const survey = auditFiles(paths.map(fileToAudit), options);
  const { verdict } = survey;
  if (!verdict && repairPath !== undefined && survey.tables.length > 0) refuseRepair(survey);
  if (!survey.ok) process.exitCode = 1;
  if (!verdict) {
    printSurvey(survey, format);
    return;
  }
  for (const warning of verdict.warnings) tell("warning", warning);
  print(format === "json" ? verdictJson(verdict) : verdictText(verdict));
  if (repairPath === undefined) return;
  const report = writeRepair(repairPath, verdict);
  // Standard output must stay valid JSON.
  if (format === "json") tell("note", report);
  else print(`\n${report}\n`);
}
