import argumentsText from "../../../templates/arguments.ts?raw";
import band from "../../../templates/band.ts?raw";
import boundary from "../../../templates/boundary.ts?raw";
import characteristics from "../../../templates/characteristics.ts?raw";
import complexlu from "../../../templates/complexlu.ts?raw";
import eigen from "../../../templates/eigen.ts?raw";
import equations from "../../../templates/equations.ts?raw";
import grid from "../../../templates/grid.ts?raw";
import hypotheses from "../../../templates/hypotheses.ts?raw";
import memory from "../../../templates/memory.ts?raw";
import methods from "../../../templates/methods.ts?raw";
import newton from "../../../templates/newton.ts?raw";
import pool from "../../../templates/pool.ts?raw";
import reallu from "../../../templates/reallu.ts?raw";
import simd from "../../../templates/simd.ts?raw";
import solver from "../../../templates/solver.ts?raw";
import stages from "../../../templates/stages.ts?raw";
import sweep from "../../../templates/sweep.ts?raw";
import system from "../../../templates/system.ts?raw";
import { type GeneratedFile, marker } from "../marker.js";

const TEMPLATES: Readonly<Record<string, string>> = {
  arguments: argumentsText,
  band,
  boundary,
  characteristics,
  complexlu,
  eigen,
  equations,
  grid,
  hypotheses,
  memory,
  methods,
  newton,
  pool,
  reallu,
  simd,
  solver,
  stages,
  sweep,
  system,
};

/** Copies of the templates that a module imports, and of those that they import. */
export function runtimeFor(module: string): GeneratedFile[] {
  const names = new Set([...module.matchAll(/from "\.\/runtime\/(\w+)\.js"/g)].map(([, name]) => name));
  for (const name of names) {
    for (const [, imported] of TEMPLATES[name].matchAll(/from "\.\/(\w+)\.js"/g)) names.add(imported);
  }
  return [...names].map((name) => {
    const path = `runtime/${name}.ts`;
    return { path, content: `// ${marker(path)}\n${TEMPLATES[name]}` };
  });
}
