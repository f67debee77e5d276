// The syntax of C and C++ as the parser gives it. Declarations are expressions here, since the shared statements only
// know the flow of control. Types are kept as they are written, and resolve.ts gives them their meaning.

import type { SourceStatement, StatementList, UnreadCode } from "../machine/statements.js";
import type { SourcePlace } from "../machine/values.js";

/** A header or a paste may be in either language. What the two read differently is then unknown. */
export type CDialect = "c" | "c++" | "either";

/** Where a name outside any routine may be declared, as prefixes like "grid::". */
export interface CSurroundings {
  /** The enclosing classes and namespaces, the innermost first. The last is "". */
  readonly prefixes: readonly string[];
  /** The namespaces of `using namespace`. */
  readonly usings: readonly string[];
}

export interface CName extends SourcePlace {
  readonly is: "name";
  readonly name: string;
  /** Such as "std::", or "". */
  readonly qualifier: string;
  readonly templateArguments?: readonly CTemplateArgument[];
  readonly within: CSurroundings;
}

export type CTemplateArgument = { readonly type: CTypeSyntax } | { readonly value: CExpression };

export type CTypeSyntax =
  /** Keywords like "unsigned long", in any order. */
  | { readonly is: "keywords"; readonly words: readonly string[] }
  | { readonly is: "named"; readonly name: CName }
  | { readonly is: "auto" }
  | { readonly is: "typeof"; readonly expression: CExpression }
  | { readonly is: "const" | "pointer" | "reference"; readonly of: CTypeSyntax }
  | { readonly is: "array"; readonly of: CTypeSyntax; readonly length?: CExpression }
  | CSignature;

export interface CSignature {
  readonly is: "function";
  /** The type of its result. */
  readonly of: CTypeSyntax;
  readonly parameters: readonly CVariable[];
  readonly isVariadic: boolean;
}

/** A variable, a parameter or a field. */
export interface CVariable {
  readonly name?: CName;
  readonly type: CTypeSyntax;
  readonly initial?: CExpression;
}

export interface CTemplateParameter {
  readonly name: string;
  /** A parameter that is itself a type has none. */
  readonly type?: CTypeSyntax;
  readonly fallback?: CTemplateArgument;
}

export interface CRoutine extends SourcePlace {
  readonly name: string;
  /** Its name with all classes and namespaces. */
  readonly key: string;
  readonly signature: CSignature;
  readonly template: readonly CTemplateParameter[];
  /** The class of which it is, or may be, a method. */
  readonly owner?: CName;
  readonly isVirtual?: boolean;
  /** False if its body declares no static variable. */
  readonly hasStatics?: boolean;
  /** What a constructor gives its members before its body. */
  readonly memberValues: readonly { readonly name: CName; readonly initial: CExpression }[];
  /** A prototype has none. */
  readonly body?: CStatements;
}

/** What every declaration has. */
export interface CDeclared {
  readonly name: CName;
  /** Its name with all classes and namespaces, if it is declared outside any routine. */
  readonly key?: string;
  readonly template: readonly CTemplateParameter[];
}

export interface CDeclaration extends CDeclared {
  readonly is: "declare";
  readonly type: CTypeSyntax;
  readonly initial?: CExpression;
  readonly storage?: "static" | "extern" | "typedef";
  /** Whether it stands for a declaration that a jump may have passed over. */
  readonly isSkipped?: boolean;
}

export interface CStruct extends CDeclared {
  readonly is: "struct";
  readonly fields: readonly CVariable[];
  readonly bases: readonly CName[];
  /** Why its objects are not followed, such as a destructor or a union. */
  readonly obstacle?: string;
}

export interface CEnum extends CDeclared {
  readonly is: "enum";
  readonly isScoped: boolean;
  readonly type?: CTypeSyntax;
  readonly members: readonly { readonly name: CName; readonly value?: CExpression }[];
}

export interface CListItem {
  /** The subscripts and the names of fields that stand before its "=". */
  readonly designators: readonly (CExpression | string)[];
  readonly value: CExpression;
}

export interface CList {
  readonly is: "list";
  readonly items: readonly CListItem[];
}

export interface CCall {
  readonly is: "call";
  readonly callee: CExpression;
  readonly operands: readonly CExpression[];
}

export interface CSubscript {
  readonly is: "subscript";
  readonly base: CExpression;
  readonly index: CExpression;
  /** The macro that it came from, with the subscripts that it was given. */
  readonly macro?: { readonly name: string; readonly indices: readonly CExpression[] };
}

export interface CLambda {
  readonly is: "lambda";
  readonly routine: CRoutine;
  /** Whether each listed name is captured by reference. The name "" stands for all others. */
  readonly captures: readonly (readonly [string, boolean])[];
}

export interface CRangeHeader {
  readonly is: "range";
  readonly name: CName;
  readonly type: CTypeSyntax;
  readonly range: CExpression;
}

export interface CUnread extends UnreadCode, SourcePlace {
  /** Its first token, which shows whether it may be a declaration. */
  readonly opening: string;
}

export type CExpression =
  | CName
  | CList
  | CCall
  | CSubscript
  | CLambda
  | CDeclaration
  | CStruct
  | CEnum
  | CRangeHeader
  | CUnread
  | {
      readonly is: "number" | "character" | "text";
      readonly text: string;
      readonly line: number;
      readonly column?: number;
    }
  | { readonly is: "unary"; readonly operator: string; readonly operand: CExpression }
  | { readonly is: "step"; readonly operator: "+" | "-"; readonly operand: CExpression; readonly isPostfix: boolean }
  /** The operator of a plain assignment is "". */
  | {
      readonly is: "binary" | "assign";
      readonly operator: string;
      readonly left: CExpression;
      readonly right: CExpression;
    }
  | {
      readonly is: "choice";
      readonly condition: CExpression;
      readonly first: CExpression;
      readonly second: CExpression;
    }
  | { readonly is: "member"; readonly object: CExpression; readonly member: string }
  /** The round brackets of an initialiser, as in vector<double> v(4). */
  | { readonly is: "arguments"; readonly operands: readonly CExpression[] }
  | { readonly is: "cast"; readonly type: CTypeSyntax; readonly operand: CExpression }
  | { readonly is: "new" | "result"; readonly type: CTypeSyntax; readonly initial?: CExpression }
  | { readonly is: "sizeof"; readonly type: CTypeSyntax }
  /** A switch keeps its value, and each case is compared with it. */
  | { readonly is: "switch" | "case" | "delete"; readonly operand: CExpression }
  | (CDeclared & { readonly is: "using"; readonly target: CName })
  /** The end of a block, where destructors run. */
  | { readonly is: "destroy" };

export type CStatement = SourceStatement<CExpression>;
export type CStatements = StatementList<CExpression>;

export interface CUnit {
  readonly dialect: CDialect;
  readonly top: CStatements;
  readonly routines: readonly CRoutine[];
  /** Whether statements stand outside any routine, so that it is a paste from inside one. */
  readonly isFragment: boolean;
  readonly hasDestructors: boolean;
  readonly assumptions: ReadonlySet<string>;
  /** The operators that the file overloads, each by its first token. */
  readonly overloaded: ReadonlySet<string>;
}
