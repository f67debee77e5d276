// The part of Rust's syntax that is read.

import type { SourceSpan, StatementList, UnreadCode } from "../machine/statements.js";
import type { SourcePlace } from "../machine/values.js";

export type RustBody = StatementList<RustExpression>;

/** Of a type, only its words matter: `&[[f64; N]; 4]` has the one word f64. */
export interface RustType {
  readonly words: readonly string[];
  readonly isReference: boolean;
  /** The lengths of its arrays that are plain names, from the outside in. */
  readonly lengths?: readonly (string | undefined)[];
}

/** A part of the file that may hold items and `use`. The file itself is a module. */
export interface RustBlock {
  readonly kind: "module" | "impl" | "code";
  readonly parent?: RustBlock;
  /** The name of its module, type, trait or function. */
  readonly owner?: string;
  readonly isTrait?: boolean;
  /** The trait that an `impl` is of. */
  readonly traitName?: string;
  readonly modules: Map<string, RustBlock>;
  /** A name has several paths if #[cfg] chooses between them. */
  readonly imports: Map<string, (readonly string[])[]>;
  readonly globs: Set<readonly string[]>;
  readonly generics: Set<string>;
}

/** A path like grid::Table::H has the qualifiers grid and Table. */
export interface RustName extends SourcePlace {
  readonly is: "name";
  readonly name: string;
  readonly qualifiers?: readonly string[];
  readonly block?: RustBlock;
}

export interface RustNumber {
  readonly is: "number";
  readonly digits: string;
  readonly suffix?: string;
  readonly isReal: boolean;
  readonly line: number;
}

export type RustPattern =
  | { readonly is: "any" }
  | { readonly is: "binding"; readonly variable: RustName; readonly isMutable: boolean }
  | { readonly is: "dereferenced"; readonly inner: RustPattern }
  | { readonly is: "parts" | "either"; readonly parts: readonly RustPattern[] }
  | { readonly is: "constant"; readonly value: RustExpression };

export interface RustParameter {
  readonly pattern: RustPattern;
  readonly type?: RustType;
}

export type RustExpression =
  | RustName
  | RustNumber
  | (UnreadCode & SourceSpan)
  | { readonly is: "text"; readonly text: string }
  | { readonly is: "array" | "tuple"; readonly items: readonly RustExpression[] }
  | { readonly is: "repeat"; readonly item: RustExpression; readonly count: RustExpression }
  | { readonly is: "struct"; readonly type: RustName; readonly fields: readonly (readonly [string, RustExpression])[] }
  | { readonly is: "unary"; readonly operator: "-" | "!" | "*" | "&" | "&mut" | "?"; readonly operand: RustExpression }
  | { readonly is: "binary"; readonly operator: string; readonly left: RustExpression; readonly right: RustExpression }
  /** `operator` is what stands before the =, if anything. */
  | { readonly is: "assign"; readonly operator: string; readonly left: RustExpression; readonly right: RustExpression }
  | { readonly is: "range"; readonly from?: RustExpression; readonly to?: RustExpression; readonly isClosed: boolean }
  | { readonly is: "cast"; readonly operand: RustExpression; readonly type: string }
  | { readonly is: "index"; readonly owner: RustExpression; readonly index: RustExpression }
  | { readonly is: "field"; readonly owner: RustExpression; readonly field: string }
  | { readonly is: "call"; readonly callee: RustExpression; readonly items: readonly RustExpression[] }
  | RustMethodCall
  | {
      readonly is: "closure";
      readonly parameters: readonly RustParameter[];
      readonly body: RustBody;
      readonly moves?: boolean;
    }
  /** A block, a branch, a loop or a jump. */
  | { readonly is: "statements"; readonly body: RustBody }
  /** A macro that only reads its arguments, such as println!. An assertion or a log may leave them out. */
  | { readonly is: "harmless"; readonly items: readonly RustExpression[]; readonly mayBeSkipped?: boolean }
  | (RustParameter & { readonly is: "let"; readonly value?: RustExpression })
  /** The test of `if let` or of an arm of `match`, and the header of `for`. */
  | { readonly is: "matches"; readonly pattern: RustPattern; readonly value: RustExpression };

export interface RustMethodCall {
  readonly is: "method";
  readonly owner: RustExpression;
  readonly method: string;
  readonly items: readonly RustExpression[];
  readonly type?: RustType;
}

interface RustItem {
  readonly name: string;
  /** Where it stands. An item of an `impl` is only reached through its owner. */
  readonly block: RustBlock;
  readonly span: SourceSpan;
}

export interface RustConstant extends RustItem {
  readonly type: RustType;
  readonly value: RustExpression;
  readonly isMutable: boolean;
}

export interface RustFunction extends RustItem {
  readonly parameters: readonly RustParameter[];
  readonly result?: RustType;
  /** Why a call may not run its body. */
  readonly obstacle?: string;
  readonly body: RustBody;
}

/** Items are visible before they are defined, so they are kept apart from the statements. */
export interface RustItems {
  readonly constants: RustConstant[];
  readonly functions: RustFunction[];
  readonly aliases: Map<string, RustType>;
  /** The words of the types of all fields with this name. */
  readonly fields: Map<string, string[]>;
  /** The names of the file's own structs and enums, and how many have each. */
  readonly ownTypes: Map<string, number>;
  readonly variants: Set<string>;
  /** The names in the rules of the file's macros. */
  readonly macros: Map<string, readonly string[]>;
  /** The types that have a `Drop` or a `Clone` of their own, which the compiler calls unseen. */
  readonly activeTypes: Set<string>;
  /** All names in the file. */
  readonly words: ReadonlySet<string>;
}
