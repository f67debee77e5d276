// The library: everything that a program can import from "sbpgen". Programs depend on these names, and on the shapes of
// the types and values behind them, so they may only be added to.

export { audit } from "./audit/audit.js";
export type { Suspect } from "./audit/diagnose.js";
export { auditDriver, type DriverOptions } from "./audit/driver.js";
export type { Survey, TableFinding, UnjudgedTable } from "./audit/survey/finding.js";
export type { Table } from "./audit/table.js";
export type { PlacedSuspect, TypedPlace, Verdict } from "./audit/verdict.js";
export { type Derivation, derive } from "./derive/derive.js";
export type { ClosureRequest } from "./derive/request.js";
export type { CompactDerivation, CompactRequest, StaggeredDerivation, StaggeredRequest } from "./derive/standalone.js";
export { InputError, NoResultError } from "./errors.js";
export { toDouble } from "./exact/double.js";
export type { Rational } from "./exact/rational.js";
export { type FormatOptions, formatClosure } from "./formats/format.js";
export { type MatrixOptions, type SparseMatrix, sparseMatrix } from "./formats/sparse.js";
export type { Closure } from "./kinds/closure.js";
export { NoClosureError } from "./kinds/index.js";
export type { Stencil } from "./operator/stencil.js";
export { type AuditFilesOptions, auditFiles, type FileToAudit } from "./project/audit-files.js";
export { readClosure } from "./project/closure-file.js";
export {
  type Config,
  type EquationConfig,
  type ProblemConfig,
  readConfig,
  type SchemeConfig,
} from "./project/config.js";
export { generate } from "./project/generate.js";
export { type StabilityOptions, stability } from "./project/judge-equation.js";
export type { Generated } from "./project/part.js";
export type { StabilityResult } from "./project/stability.js";
export { readTable, type TableOptions } from "./project/table-file.js";
export { type Proof, prove } from "./proof/prove.js";
export type { GeneratedFile } from "./targets/marker.js";
export type { VerifiedClosure } from "./verify/verified.js";
export { type Verification, verify } from "./verify/verify.js";

/** A compact scheme with its closure, which has passed exact verification. */
export type VerifiedCompact = import("./verify/verified.js").VerifiedStandalone<"compact">;
/** A staggered pair that has passed exact verification. */
export type VerifiedStaggered = import("./verify/verified.js").VerifiedStandalone<"staggered">;
