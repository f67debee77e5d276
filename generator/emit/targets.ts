import type { Scheme } from "../kernel/lower.js";
import type { GeneratedFile } from "./marker.js";

type Printer = (scheme: Scheme) => GeneratedFile[] | Promise<GeneratedFile[]>;

export const TARGETS = ["ts", "c", "fortran", "python"] as const;
/** A language that kernels are generated in. */
export type Target = (typeof TARGETS)[number];

// Each is loaded when it is asked for, since ts-morph takes half a second.
const PRINTERS: Readonly<Record<Target, () => Promise<Printer>>> = {
  ts: async () => (await import("./typescript/kernels.js")).printTypeScript,
  c: async () => (await import("./c/module.js")).printC,
  fortran: async () => (await import("./fortran/module.js")).printFortran,
  python: async () => (await import("./python/module.js")).printPython,
};

export const printTarget = async (target: Target, scheme: Scheme): Promise<GeneratedFile[]> =>
  (await PRINTERS[target]())(scheme);
