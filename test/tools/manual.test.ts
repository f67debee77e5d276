import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, output, PYTHON, ROOT, run, workspace } from "../support/workspace.js";

// Each page runs from top to bottom, in a project of its own that has the package installed.

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (path) => readFileSync(join(ROOT, path), "utf8");

function project() {
  const folder = workspace({
    "package.json": { type: "module" },
    "tables/pinned.json": read("test/frozen/closure-1.json"),
    "burgers.json": read("examples/burgers.json"),
  });
  cpSync(join(ROOT, "examples"), join(folder, "examples"), { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/sbpgen"));
  symlinkSync(join(ROOT, "node_modules/@types"), join(folder, "node_modules/@types"));
  return folder;
}

function shell(line, folder) {
  const prelude = `sbpgen() { node "${CLI}" "$@"; }; npx() { "$@"; }; PATH="${ROOT}/node_modules/.bin:$PATH"`;
  return run("bash", ["-c", `${prelude}; ${line}`], folder);
}

function succeeds(line, folder) {
  const { status, stderr, stdout } = shell(line, folder);
  expect(status, `${line}\n${stderr}${stdout.slice(0, 2000)}`).toBe(line.includes("# exits with 1") ? 1 : 0);
}

const saving = (name, line) => (text, folder) => {
  writeFileSync(join(folder, name), text);
  succeeds(line, folder);
};

const RUNNERS = {
  sh(text, folder) {
    for (const line of text.trim().split("\n")) succeeds(line, folder);
  },
  // The first steps in a checkout. `.ci/run` takes those of npm itself.
  shell(text) {
    for (const line of text.trim().split("\n")) {
      const command = line.replace(/\s*#.*/, "");
      if (command.startsWith("npm ")) expect(read(".ci/run")).toContain(`\n${command}\n`);
      else succeeds(command, ROOT);
    }
  },
  console(text, folder) {
    const [command, ...lines] = text.trimEnd().split("\n");
    const { stdout } = shell(command.slice(2), folder);
    for (const piece of lines.join("\n").split(/\n?^\.\.\.$\n?/m)) expect(stdout).toContain(piece);
  },
  json(text, folder) {
    const { schemes, equations, minus, interior, name } = JSON.parse(text);
    if (name) writeFileSync(join(folder, `${name}.json`), text);
    if (schemes || equations) return saving("sbpgen.config.json", "sbpgen gen")(text, folder);
    saving(
      "a.json",
      minus ? "sbpgen audit a.json" : interior ? "sbpgen layers --scheme a.json" : "sbpgen solve a.json --until 0.1",
    )(text, folder);
  },
  ts: saving("main.ts", "tsc --noEmit --strict --module nodenext --types node main.ts && tsx main.ts"),
  c: saving("main.c", "gcc -Wall -Werror -Igenerated main.c generated/*.c && ./a.out"),
  fortran: saving("main.f90", "gfortran generated/*.f90 main.f90 && ./a.out"),
  matlab: saving("main.m", "octave --no-gui --quiet --norc main.m"),
  python: saving("main.py", `PYTHONPATH=generated ${PYTHON} main.py`),
};

test.each(PAGES)("the commands, code and links of %s work", (page) => {
  const [text, folder] = [read(page), project()];
  const blocks = [...text.matchAll(/^```(\w*)\n(.*?)^```/gms)];
  for (const [, language, code] of blocks) RUNNERS[language](code, folder);
  for (const [, line] of text.matchAll(/`(npx sbpgen [^`\n]+)`/g)) succeeds(line, folder);
  for (const [, path, anchor] of text.matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
    const target = path ? join(page, "..", path) : page;
    expect(existsSync(join(ROOT, target)), target).toBe(true);
    if (anchor) expect(read(target).toLowerCase().replace(/[,']/g, "").replaceAll(" ", "-")).toContain(`#-${anchor}\n`);
  }
});

test("the committed figures are those that `npm run reproduce` draws", () => {
  const folder = workspace();
  output("npm", ["run", "reproduce", "--", folder]);
  const names = readdirSync(join(ROOT, "docs/figures"));
  expect(readdirSync(folder)).toEqual(names);
  const labels = (svg) => svg.match(/(?<=>)[^<\n]+(?=<\/text>)/g);
  for (const name of names)
    expect(labels(readFileSync(join(folder, name), "utf8"))).toEqual(labels(read(`docs/figures/${name}`)));
});
