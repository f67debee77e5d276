import type { Scheme } from "../kernel/lower.js";
import type { System } from "../kernel/system.js";
import type { Extra } from "../kernel/variants.js";
import type { GeneratedFile } from "./marker.js";

type Files = GeneratedFile[] | Promise<GeneratedFile[]>;

interface Printers {
  readonly scheme: () => Promise<(scheme: Scheme) => Files>;
  readonly system: () => Promise<(system: System, extras: readonly Extra[]) => Files>;
}

export const TARGETS = ["ts", "c", "fortran", "python"] as const;
/** A language that kernels are generated in. */
export type Target = (typeof TARGETS)[number];

// Each is loaded when it is asked for, since ts-morph takes half a second.
const PRINTERS: Readonly<Record<Target, Printers>> = {
  ts: {
    scheme: async () => (await import("./typescript/kernels.js")).printTypeScript,
    system: async () => (await import("./typescript/system.js")).printTypeScriptSystem,
  },
  c: {
    scheme: async () => (await import("./c/module.js")).printC,
    system: async () => (await import("./c/system.js")).printCSystem,
  },
  fortran: {
    scheme: async () => (await import("./fortran/module.js")).printFortran,
    system: async () => (await import("./fortran/system.js")).printFortranSystem,
  },
  python: {
    scheme: async () => (await import("./python/module.js")).printPython,
    system: async () => (await import("./python/system.js")).printPythonSystem,
  },
};

export const printTarget = async (target: Target, scheme: Scheme): Promise<GeneratedFile[]> =>
  (await PRINTERS[target].scheme())(scheme);

export const printSystem = async (target: Target, system: System, extras: readonly Extra[]): Promise<GeneratedFile[]> =>
  (await PRINTERS[target].system())(system, extras);

/** Says which of a scheme's extras none of these targets has. */
export function unusedExtras(targets: readonly Target[], { extras }: Scheme): string[] {
  const lacks = (...some: Target[]): boolean => !some.some((target) => targets.includes(target));
  return [
    ...(extras.includes("threads") && lacks("ts")
      ? ['"threads" is for TypeScript; compile C and Fortran with -fopenmp']
      : []),
    ...(extras.includes("range") && lacks("c", "fortran") ? ['"range" is only for the targets c and fortran'] : []),
  ];
}
