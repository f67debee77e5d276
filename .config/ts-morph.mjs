// The parts of ts-morph that the source imports. They are listed so that Node finds their names in the CommonJS bundle.
export { IndentationText, NewLineKind, Project, StructureKind, ts, VariableDeclarationKind } from "ts-morph";
