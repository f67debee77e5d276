// The two source forms of Fortran. It takes a text, and gives its statements with comments dropped and continued lines
// joined. Each character keeps its line and column. In fixed form the blanks are dropped too, since they mean nothing.

export interface FortranStatementText {
  text: string;
  readonly lines: number[];
  readonly columns: number[];
}

export interface FortranSource {
  readonly isFixed: boolean;
  readonly statements: readonly FortranStatementText[];
  /** What a verdict should say of some lines. */
  readonly remarks: ReadonlyMap<number, string>;
}

const LABEL_WIDTH = 5;
const LAST_COLUMN = 72;
/** It makes a statement unreadable, since no token starts with it. */
const DAMAGE = "?";

const isBlankLine = (line: string): boolean => /^\s*(!|$)/.test(line) && !line.startsWith("     !");
const isFixedComment = (line: string): boolean => /^[c*]/i.test(line) || isBlankLine(line.slice(0, LAST_COLUMN));

/** A tab in the first six columns leads to column 7, or to column 6 if a digit other than 0 follows it. */
function withoutTab(line: string): string {
  const [start, label, mark] = /^([ \d]{0,5})\t([1-9]?)/.exec(line) ?? [];
  return start === undefined ? line : label.padEnd(LABEL_WIDTH) + (mark || " ") + line.slice(start.length);
}

const fitsColumns = (line: string): boolean => /^[ \d]*$/.test(line.slice(0, LABEL_WIDTH));
const continuesLine = (line: string): boolean => /^ {5}[^ 0]/.test(line);

function isFixedForm(lines: readonly string[], fileName = ""): boolean {
  if (/\.f(90|95|03|08|18|23)$/i.test(fileName)) return false;
  const code = lines.map(withoutTab).filter((line) => !isFixedComment(line));
  const misfits = code.filter((line) => !fitsColumns(line)).length;
  if (/\.(f|for|ftn|f77)$/i.test(fileName)) return 2 * misfits <= code.length;
  if (misfits > 0 || code.length === 0 || continuesLine(code[0])) return false;
  if (
    code.some((line) =>
      line
        .slice(0, LAST_COLUMN)
        .split("!")[0]
        .trimEnd()
        .slice(LABEL_WIDTH + 1)
        .endsWith("&"),
    )
  )
    return false;
  const hasComment = lines.some((line) => /^(\*|c(\W*$|[-*=]{3}|\s+[^\s=(%]))/i.test(line));
  return hasComment || code.some((line) => continuesLine(line) || /^.{72}\w{3}\d{5}\s*$/.test(line));
}

/** The statements so far, and the quote that is open at the end of the last. */
interface Gathering {
  readonly statements: FortranStatementText[];
  quote?: string;
}

function startStatement(gathering: Gathering): void {
  gathering.statements.push({ text: "", lines: [], columns: [] });
  gathering.quote = undefined;
}

function addCharacter({ statements }: Gathering, character: string, line: number, column: number): void {
  const statement = statements[statements.length - 1];
  statement.text += character;
  statement.lines.push(line);
  statement.columns.push(column);
}

const LINE_END = /\s*(!|$)/y;

function endsAfter(text: string, at: number): boolean {
  LINE_END.lastIndex = at + 1;
  return LINE_END.test(text);
}

/** Adds a line from some place on, and says how it ends. */
function addLine(
  gathering: Gathering,
  text: string,
  { from, line, isFixed }: { from: number; line: number; isFixed: boolean },
): "comment" | "ampersand" | "plain" {
  for (let at = from; at < text.length; at++) {
    const character = text[at];
    const isQuoted = gathering.quote !== undefined;
    if (character === "&" && !isFixed && endsAfter(text, at)) return "ampersand";
    if (character === "!" && !isQuoted) return "comment";
    if (character === gathering.quote) gathering.quote = undefined;
    else if (!isQuoted && (character === "'" || character === '"')) gathering.quote = character;
    if (character === ";" && !isQuoted) startStatement(gathering);
    else if (isQuoted || !isFixed || character.trim() !== "") addCharacter(gathering, character, line, at + 1);
  }
  return "plain";
}

function gatherFixed(gathering: Gathering, lines: readonly string[], remarks: Map<number, string>): void {
  for (const [k, text] of lines.map(withoutTab).entries()) {
    if (isFixedComment(text)) continue;
    const line = k + 1;
    if (!continuesLine(text)) startStatement(gathering);
    if (!fitsColumns(text)) {
      addCharacter(gathering, DAMAGE, line, 1);
      addLine(gathering, text, { from: 0, line, isFixed: false });
      continue;
    }
    const label = text.slice(0, LABEL_WIDTH).replaceAll(" ", "");
    if (label !== "") for (const character of `${label} `) addCharacter(gathering, character, line, 1);
    const end = addLine(gathering, text.slice(0, LAST_COLUMN), { from: LABEL_WIDTH + 1, line, isFixed: true });
    if (end === "plain" && !/^(\s*(!.*|&)?|\w{3}\d{5})$/.test(text.slice(LAST_COLUMN).trimEnd()))
      remarks.set(line, "fixed form ends at column 72, and the rest of the line is ignored");
  }
}

function gatherFree(gathering: Gathering, lines: readonly string[]): void {
  let isContinued = false;
  for (const [k, text] of lines.entries()) {
    if (/^\s*(!|$)/.test(text)) continue;
    const from: number = isContinued ? (/^\s*&/.exec(text)?.[0].length ?? 0) : 0;
    if (!isContinued) startStatement(gathering);
    else if (from === 0 && gathering.quote === undefined) addCharacter(gathering, " ", k + 1, 1);
    isContinued = addLine(gathering, text, { from, line: k + 1, isFixed: false }) === "ampersand";
  }
}

export function fortranSourceOf(text: string, fileName?: string): FortranSource {
  const lines = text.split("\n");
  const isFixed = isFixedForm(lines, fileName);
  const gathering: Gathering = { statements: [] };
  const remarks = new Map<number, string>();
  startStatement(gathering);
  if (isFixed) gatherFixed(gathering, lines, remarks);
  else gatherFree(gathering, lines);
  // A paste that is indented like fixed form may be of either form.
  if (!isFixed && !/\.f\w*$/i.test(fileName ?? "") && lines.every((line) => /^( {6}|\s*$)/.test(line))) {
    for (const [k, line] of lines.entries()) {
      const isLong = line.split("!")[0].trimEnd().length > LAST_COLUMN;
      if (isLong) remarks.set(k + 1, "it is read as free form; in fixed form it would end at column 72");
    }
  }
  return { isFixed, remarks, statements: gathering.statements.filter((statement) => statement.text.trim() !== "") };
}
