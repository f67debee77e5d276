// Audits any number of files, as the command `sbpgen audit` does. A closure file or a file of data holds one table
// (table-file.ts). Source code may hold many, which audit/survey/ finds and judges. A single file with a single table
// also gets that table's verdict in full.

import { type AuditOptions, audit } from "../audit/audit.js";
import type { Survey, UnjudgedTable } from "../audit/survey/finding.js";
import { operatorText } from "../audit/survey/judge.js";
import type { SourceRequest } from "../audit/survey/selection.js";
import { type FileSurvey, soleTableOf, surveySource } from "../audit/survey/survey.js";
import { unjudgedText } from "../audit/survey/text.js";
import type { Table } from "../audit/table.js";
import { InputError, type Progress, printable, quoted, within } from "../errors.js";
import { readSheetOrSource, type SourceFile } from "../input/sheet.js";
import { noTableRefusal, sourceRefusal } from "../input/stored/remarks.js";
import { switchesIn } from "../input/stored/switches.js";
import {
  describedTable,
  nameInMainFile,
  otherSheet,
  statedOrder,
  type TableOptions,
  tableOfData,
} from "./table-file.js";

export interface FileToAudit {
  /** It stands in the places that are reported, and its extension tells the language. */
  readonly name?: string;
  readonly content: Uint8Array | string;
}

export interface AuditFilesOptions extends Omit<TableOptions, "fileName"> {
  /** Whether to seek the nearest exact table even if the mistakes are not found. It goes only with a single table. */
  readonly repair?: boolean;
  readonly onProgress?: Progress;
}

/** A printout, such as NumPy's, is read as code. But it has no names, so it is a file of data. */
const PRINTOUT = /^\s*(?:\w+\s*\(\s*)?[[{(][^=]*(?:dtype\s*=[^=]*)?$/;

function surveyOfTable(table: Table, options: AuditOptions): FileSurvey {
  const verdict = audit(table, options);
  const { name, ok, exact, faults, suspects, warnings } = verdict;
  const operator = operatorText({ table, verdict });
  return {
    tables: [{ name, choices: [], uses: [], operator, ok, exact, faults, suspects, warnings, verdict }],
    unjudged: [],
  };
}

function sourceRequest(options: TableOptions): SourceRequest {
  const { table, transposed, weighted, spacing, grid, stencil, partner, norm } = options;
  const partnerName = nameInMainFile(partner);
  const normName = nameInMainFile(norm);
  return {
    ...{ table, transposed, weighted, spacing, grid, stencil, partnerName, normName },
    partnerSheet: partnerName === undefined ? otherSheet("partner", options) : undefined,
    normSheet: normName === undefined ? otherSheet("norm", options) : undefined,
  };
}

/** The refusal of a file in which nothing could be judged, if there is just one thing to say. */
function refusalOf({ unjudged }: FileSurvey, source: SourceFile): InputError | undefined {
  const named = unjudged.filter(({ name }) => name !== undefined);
  if (named.length === 0) return noTableRefusal(source.reading, source.dialect);
  if (named.length > 1) return undefined;
  const [{ name, line, reason, cure }] = named;
  return sourceRefusal(cure ? reason : `${name} in line ${line} is not judged: ${reason}`, source.dialect);
}

/** The refusal of a named table that is sound for some values of a switch, and cannot be judged for others. */
function switchRefusal({ tables, unjudged }: FileSurvey, source: SourceFile): InputError | undefined {
  const open = unjudged.find(({ choices }) => choices.length > 0);
  if (!open || tables.some(({ ok }) => !ok)) return undefined;
  const flags = switchesIn(open.choices).map((name) => `--let ${name}=VALUE`);
  const cause = `${open.name} in line ${open.line} is not judged if ${open.choices.join(" and ")}: ${open.reason}`;
  return sourceRefusal(printable(`${cause}; choose a case with ${flags.join(" ")}`), source.dialect);
}

/** A value for a name that the code does not have is a misspelling, and would leave the name that was meant open. */
function refuseStrayLets({ text, dialect }: SourceFile, lets: TableOptions["lets"] = {}): void {
  const folded = (name: string): string => (dialect.language === "fortran" ? name.toLowerCase() : name);
  const wordsOf = (code: string): string[] => folded(code).match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? [];
  const words = new Set(wordsOf(text));
  const stray = Object.keys(lets).find((name) => !wordsOf(name).every((word) => words.has(word)));
  if (stray !== undefined) throw new InputError(`--let: the code has no name ${quoted(stray)}; check its spelling`);
}

function surveyOfFile({ name, content }: FileToAudit, given: AuditFilesOptions, brief: boolean): FileSurvey {
  const { repair, onProgress, ...stated } = given;
  const options = { ...stated, fileName: name };
  const described = describedTable(content, options);
  if (described) return surveyOfTable(described, { repair, brief });
  const progress: Progress = (message) => onProgress?.(name === undefined ? message : `${name}: ${message}`);
  progress("reading");
  const read = readSheetOrSource(content, { ...options, progress });
  if (!("reading" in read) || PRINTOUT.test(read.text))
    return surveyOfTable(tableOfData(read, options), { repair, brief });
  // Among several files, a value may be meant for another.
  if (!brief) refuseStrayLets(read, options.lets);
  const boundaryOrder = statedOrder(options);
  const survey = surveySource(read, sourceRequest(options), { repair, brief, boundaryOrder, progress });
  const isNamed = options.table !== undefined && !brief;
  const openSwitch = isNamed && survey.tables.length > 0 ? switchRefusal(survey, read) : undefined;
  const refusal = survey.tables.length === 0 ? refusalOf(survey, read) : openSwitch;
  if (refusal) throw refusal;
  return survey;
}

/** Among several files, one that is refused is listed, and the others are still judged. */
function surveyOrReason(file: FileToAudit, options: AuditFilesOptions): FileSurvey {
  try {
    return surveyOfFile(file, options, true);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const [reason, cure] = error.message.split(/; (?=to audit what)|, or write the matrix/);
    return { tables: [], unjudged: [{ choices: [], reason, cure }] };
  }
}

const inFile = ({ name: file }: FileToAudit, { tables, unjudged }: FileSurvey): FileSurvey => ({
  tables: tables.map((table) => ({ file, ...table })),
  unjudged: unjudged.map((table): UnjudgedTable => ({ file, ...table })),
});

function surveyOfOneFile(file: FileToAudit, options: AuditFilesOptions): Pick<Survey, keyof FileSurvey | "verdict"> {
  const work = (): FileSurvey => surveyOfFile(file, options, false);
  const survey = file.name === undefined ? work() : within(file.name, work);
  const verdict = soleTableOf(survey)?.verdict;
  const skipped = survey.unjudged.map((table) => `not judged: ${unjudgedText(table)}`);
  return { ...inFile(file, survey), verdict: verdict && { ...verdict, warnings: [...verdict.warnings, ...skipped] } };
}

/** Finds and judges every table in the files, or those that `table` names. It throws if a single file is refused. */
export function auditFiles(files: readonly FileToAudit[], options: AuditFilesOptions = {}): Survey {
  if (options.repair && files.length > 1) throw new InputError("repair: goes only with one file");
  const several = (): FileSurvey => {
    const surveys = files.map((file) => inFile(file, surveyOrReason(file, options)));
    return { tables: surveys.flatMap(({ tables }) => tables), unjudged: surveys.flatMap(({ unjudged }) => unjudged) };
  };
  const survey = files.length === 1 ? surveyOfOneFile(files[0], options) : several();
  return { ok: survey.tables.length > 0 && survey.tables.every(({ ok }) => ok), ...survey };
}
