// The parser's place among the statements of a file, and what becomes of a statement that it does not understand.

import type { SourceSpan } from "../../machine/statements.js";
import { unreadTokens } from "../../machine/tokens.js";
import type { NotUnderstood } from "../../machine/values.js";
import type { FortranName, FortranUnit, FortranUnreadStatement } from "../syntax.js";
import type { FortranCursor } from "./cursor.js";

export interface FortranLine {
  readonly cursor: FortranCursor;
  readonly label?: string;
  /** The first token after the label. */
  readonly start: number;
  readonly span: SourceSpan;
}

export interface FortranReading {
  readonly lines: readonly FortranLine[];
  next: number;
  /** How deeply constructs and units are nested here. */
  depth: number;
  readonly namelists: Map<string, string[]>;
  hasHooks: boolean;
}

/** The next statement, with its cursor after its label. */
export function fortranLineAt({ lines, next }: FortranReading): FortranLine | undefined {
  const line = lines.at(next);
  if (line) line.cursor.position = line.start;
  return line;
}

export function newFortranUnit(kind: FortranUnit["kind"], title: FortranName, line: number): FortranUnit {
  return {
    kind,
    title,
    line,
    dummies: [],
    attributes: new Set(),
    entities: new Map(),
    implicit: new Map(),
    uses: [],
    commons: new Map(),
    data: [],
    inner: [],
    interfaces: new Map(),
    generics: new Map(),
    bindings: new Map(),
    counted: [],
    body: [],
  };
}

const JUMPS = /go ?to|return|exit|cycle|\b(err|end|eor) =|[(,] \* \d/;
/** In fixed form these may still stick to the name that follows them. */
const KEYWORD_BEFORE_NAME = /^(call|data|read|byte|real|integer|doubleprecision|automatic|static|do\d*)(?=[a-z])/;

export function unreadFortran(lines: readonly FortranLine[], error: NotUnderstood): FortranUnreadStatement {
  const tokens = lines.flatMap(({ cursor }) => cursor.tokens);
  const unread = unreadTokens(tokens, error, []);
  const stuck = lines[0]?.cursor.isFixed ? unread.names.map((name) => name.replace(KEYWORD_BEFORE_NAME, "")) : [];
  const mayJump = JUMPS.test(tokens.map(({ kind, text }) => (kind === "text" ? "" : text)).join(" "));
  return { ...unread, names: [...new Set([...unread.names, ...stuck])], mayJump };
}
