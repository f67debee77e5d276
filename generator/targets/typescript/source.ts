import {
  type FunctionDeclarationStructure,
  IndentationText,
  NewLineKind,
  Project,
  type StatementStructures,
  StructureKind,
  ts,
  VariableDeclarationKind,
  type VariableStatementStructure,
} from "ts-morph";
import { mentionedIn } from "../lines.js";
import { type GeneratedFile, marker } from "../marker.js";

// The declarations that generated TypeScript is made of, as ts-morph structures.

export type Statement = StatementStructures | string;

export interface Declared {
  readonly name: string;
  readonly doc?: string;
  readonly exported?: boolean;
}

export function declareFunction(
  { name, doc, exported }: Declared,
  parameters: Readonly<Record<string, string>>,
  returnType: string,
  statements: readonly string[],
): FunctionDeclarationStructure {
  return {
    kind: StructureKind.Function,
    name,
    docs: doc ? [doc] : [],
    isExported: exported,
    parameters: Object.entries(parameters).map(([parameter, type]) => ({ name: parameter, type })),
    returnType,
    statements: statements.join("\n"),
  };
}

/** A function whose unused parameters are marked as such, for strict compilers. */
export function declareUsing(
  declared: Declared,
  parameters: Readonly<Record<string, string>>,
  returnType: string,
  statements: readonly string[],
): FunctionDeclarationStructure {
  const uses = mentionedIn(statements);
  const marked = Object.entries(parameters).map(([name, type]) => [uses(name) ? name : `_${name}`, type]);
  return declareFunction(declared, Object.fromEntries(marked), returnType, statements);
}

export function declareConstant(
  { name, doc, exported }: Declared,
  type: string | undefined,
  initializer: string,
): VariableStatementStructure {
  return {
    kind: StructureKind.VariableStatement,
    declarationKind: VariableDeclarationKind.Const,
    docs: doc ? [doc] : [],
    isExported: exported,
    declarations: [{ name, type, initializer }],
  };
}

export function importRuntime(template: string, names: readonly string[]): StatementStructures {
  return {
    kind: StructureKind.ImportDeclaration,
    moduleSpecifier: `./runtime/${template}.js`,
    namedImports: [...names],
  };
}

export function exportRuntime(template: string, names: readonly string[]): StatementStructures {
  return {
    kind: StructureKind.ExportDeclaration,
    moduleSpecifier: `./runtime/${template}.js`,
    namedExports: [...names],
  };
}

/** A module of the given groups of statements, with an empty line between groups. */
export function printModule(
  path: string,
  heading: readonly string[],
  groups: readonly (readonly Statement[])[],
): GeneratedFile {
  const project = new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    manipulationSettings: { indentationText: IndentationText.TwoSpaces, newLineKind: NewLineKind.LineFeed },
  });
  const comments = [marker(path), ...heading].map((line) => `// ${line}`);
  const sources = groups
    .filter((statements) => statements.length > 0)
    .map((statements, k) => project.createSourceFile(`${k}.ts`, { statements: [...statements] }));
  // ts-morph takes the text of a body as it comes.
  const [fault] = project.getProgram().getSyntacticDiagnostics();
  if (fault)
    throw new Error(
      `${path} is not TypeScript: ${ts.flattenDiagnosticMessageText(fault.compilerObject.messageText, " ")}`,
    );
  const parts = sources.map((source) => source.getFullText());
  return { path, content: [`${comments.join("\n")}\n`, ...parts].join("\n") };
}
