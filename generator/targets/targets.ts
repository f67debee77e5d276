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
