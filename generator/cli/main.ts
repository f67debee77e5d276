// The entry point of the command line. It declares each command with its flags and its help, and turns whatever is
// thrown into a message and an exit code. The work of a command is in the file of its name.

import { Command, CommanderError, Option } from "commander";
import { REQUEST_OPTIONS } from "../derive/request.js";
import { InputError, messageOf, quoted } from "../errors.js";
import { MATRICES } from "../formats/sparse.js";
import type { OptionSpec } from "../input/option.js";
import { LANGUAGES } from "../input/source/dialects.js";
import { suggestion } from "../input/suggest.js";
import { tell } from "./terminal.js";

declare const SBPGEN_VERSION: string;

const CONFIG = "sbpgen.config.json";
const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  sbpgen ${line}`).join("\n")}`;
/** Gathers the values of a flag that may be repeated. */
const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

// Each command loads its code when it runs, so that none pays for another's packages.
const program = new Command("sbpgen")
  .description("Exact summation-by-parts closures for any stencil, and fast kernels generated from them.")
  .version(SBPGEN_VERSION)
  .exitOverride()
  .addHelpText("after", "\nExit codes: 0 done, 1 the answer is no, 2 bad input or usage.");

program
  .command("init")
  .description(`write a starter ${CONFIG} in the current folder`)
  .action(async () => (await import("./init.js")).runInit(CONFIG));

program
  .command("gen")
  .description("generate code for everything in the config")
  .option("--config <file>", "the config file", CONFIG)
  .option("--out <folder>", "the output folder, in place of the config's")
  .option("--check", "write nothing, and fail if the output is stale")
  .addHelpText("after", examples("gen", "gen --check"))
  .action(async (flags) => (await import("./gen.js")).runGen(flags));

/** The flag for a key of a request, such as --boundary-order for boundaryOrder. */
function flagFor(key: string, { type, value, help, words = [] }: OptionSpec): Option {
  const name = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  const flag = new Option(
    value ? `${name} <${value}>` : name,
    type === "assignments" ? `${help}; may be repeated` : help,
  );
  if (type === "choice") flag.choices(words);
  if (type === "assignments") flag.argParser(collect);
  return flag;
}

const deriveCommand = program.command("derive").description("derive one closure and print it");
for (const [key, option] of Object.entries(REQUEST_OPTIONS)) deriveCommand.addOption(flagFor(key, option));
deriveCommand
  .option("--prove", "also print a proof that the closure is sound, or that none exists")
  .addOption(
    new Option("--format <format>", "what to print; mtx is Matrix Market")
      .choices(["text", "json", "latex", "matlab", "mtx"])
      .default("text"),
  )
  .option("--plot <file.svg>", "also draw the error against points per wavelength, and the spectrum")
  .option("--digits <n>", "print the tables as decimals with this many places")
  .option("--points <n>", "the size of the matrix, for mtx")
  .addOption(new Option("--operator <name>", "which matrix (default: minus)").choices(MATRICES))
  .option("--spacing <h>", "its grid spacing (default: 1)")
  .addHelpText(
    "after",
    examples(
      'derive --stencil "1/6,-1,1/2,1/3" --offset -2',
      "derive --upwind 7 --tune --format json > upwind7.json",
      "derive --upwind 7 --tune --format latex --digits 12 > table.tex",
      "derive --central 8 --grid free --resolution 6..24 --plot central8.svg",
      "derive --central 6 --variable --format matlab > sbp_operators.m",
      "derive --staggered 8 --centres midpoints",
      "derive --implicit 1/3,1,1/3 --offsets -2..2",
      "derive --upwind 4 --family",
      "derive --upwind 4 --set p1=13/16 --format latex > table.tex",
      "derive --central 6 --format mtx --points 101 --spacing 1/100 > D.mtx",
    ),
  )
  .allowExcessArguments()
  .action(async (flags, { args }) => (await import("./derive.js")).runDerive(flags, args));

program
  .command("audit")
  .description("judge tables of coefficients, and point at their mistakes")
  .argument(
    "[files...]",
    "source code, a closure file, or a matrix in CSV, text, LaTeX, .mtx or .npy; - is standard input",
  )
  .option("--table <name>", "the variable to judge (default: every table in the source code)")
  .option(
    "--let <name=value>",
    "a value for a name that source code leaves open; it may be repeated",
    (value: string, earlier: string[] = []) => [...earlier, value],
  )
  .addOption(
    new Option("--language <name>", "of source code (default: by its extension or its look)").choices(LANGUAGES),
  )
  .option("--transposed", "the first index is the column")
  .option("--partner <file|name>", "the other operator of an upwind or staggered pair")
  .option("--norm <file|name|list>", "H, as weights or a matrix (default: solve for it)")
  .option("--spacing <h>", "the grid spacing that the matrices include (default: 1)")
  .option("--grid <list>", "the first points, if they are uneven (default: find them from the rows)")
  .option("--weighted", "the matrices are Q = H·D and not D")
  .option("--stencil <list>", "the stencil of D₋, if the rows do not show it")
  .option("--offset <n>", "the shift of its first coefficient")
  .option("--boundary-order <n>", "the order that every boundary row must have (default: 1)")
  .option("--driver <language>", "print a program that calls your routine and prints its matrix, for `audit -`")
  .option("--variable", "with --driver: the routine is D₂(b), for (b·u′)′")
  .option("--repair <out.json>", "write the nearest exact table, as a closure file")
  .addOption(new Option("--format <format>", "what to print").choices(["text", "json"]).default("text"))
  .addHelpText(
    "after",
    examples(
      "audit src/*.f90",
      "audit table.json",
      "audit operators.m --table D1 --norm H",
      'audit D.csv --norm "17/48,59/48,43/48,49/48" --repair exact.json',
      "audit Dm.mtx --partner Dp.mtx --spacing 0.01",
      "audit --driver fortran > driver.f90",
    ),
  )
  .action(async (paths, flags) => {
    const hasFile = paths.length > 0;
    if (!hasFile || flags.driver !== undefined || flags.variable)
      return (await import("./driver.js")).runDriver(flags, hasFile);
    return (await import("./audit.js")).runAudit(paths, flags);
  });

/** A command with the flags of a run. One whose file is optional takes no equation file. */
function solverCommand(name: string, description: string, { isFileOptional = false } = {}): Command {
  return program
    .command(name)
    .description(description)
    .argument(
      isFileOptional ? "[problem]" : "<problem>",
      isFileOptional ? "a problem file" : "a problem file or an equation file",
    )
    .addOption(new Option("--until <t>", "the final time").makeOptionMandatory(!isFileOptional))
    .option(
      "--scheme <scheme>",
      "compact, upwindQ, centralQ, or a file of a closure or of rows (default: upwind3, or an equation file's own)",
    )
    .addOption(
      new Option("--star <difference>", "D* of the compact scheme (default: central)").choices([
        "central",
        "plus",
        "minus",
      ]),
    )
    .addOption(
      new Option("--time <method>", "for a problem file (default: euler for compact, else radau)").choices([
        "euler",
        "radau",
      ]),
    )
    .option("--mu <m>", "fixed steps of m·Δx (default: 1 where that is accurate, and otherwise adaptive steps)")
    .addOption(new Option("--tol <e>", "adaptive steps with this tolerance").conflicts("mu"))
    .addOption(
      new Option("--atol <e|name=e>", "their absolute tolerance (default: tol times each unknown's own size)")
        .argParser(collect)
        .conflicts("mu"),
    )
    .option("--max-step <dt>", "the longest adaptive step; for a problem file it needs --tol")
    .option("--set <name=value>", "the value of a parameter; may be repeated", collect)
    .option("--plot <file.svg>", "also draw the result");
}

solverCommand("solve", "solve a problem, and print the solution as CSV")
  .option("--cells <j>", "the grid has one point more; for several axes also like 40x80", "100")
  .option("--at <times>", "also print the solution at these times, with a column t")
  .option("--energy <file.csv>", "also write ‖u‖ after each step, or an equation file's energy (default: ‖u‖²)")
  .addHelpText(
    "after",
    examples(
      "solve burgers.json --until 1 > u.csv",
      "solve burgers.json --until 1 --scheme upwind7 --tol 1e-8 --plot u.svg",
      "solve acoustics.json --until 0.5 --cells 80x160 --plot p.svg > p.csv",
    ),
  )
  .action(async (path, flags) => (await import("./solve.js")).runSolve(path, flags));

solverCommand("converge", "solve a problem on several grids, and print errors and observed orders")
  .option("--cells <list>", "the grids", "20,40,80,160")
  .option("--pilot", "also measure against the pilot function, which predicts the error")
  .addOption(new Option("--format <format>", "what to print").choices(["text", "json", "csv"]).default("text"))
  .addHelpText("after", examples("converge burgers.json --until 1 --scheme upwind5 --mu 0.5"))
  .action(async (path, flags) => (await import("./converge.js")).runConverge(path, flags));

program
  .command("stability")
  .description("prove that an equation file is stable, and print its energy, its penalties and its largest step")
  .argument("<equation>", "an equation file")
  .option("--cells <j>", "the grid of the step and of any test; for several axes also like 40x80 (default: 100)")
  .option("--until <t>", "the last time at which the estimate must hold (default: all times)")
  .option("--set <name=value>", "the value of a parameter; may be repeated", collect)
  .option("--scheme <scheme>", "upwindQ, centralQ, or a closure file (default: the file's own)")
  .addOption(new Option("--format <format>", "what to print").choices(["text", "json", "latex"]).default("text"))
  .addHelpText(
    "after",
    examples("stability acoustics.json", "stability wave.json --cells 200 --format latex > proof.tex"),
  )
  .action(async (path, flags) => (await import("./stability.js")).runStability(path, flags));

solverCommand("layers", "predict the boundary layers of a scheme, and measure them on a problem", {
  isFileOptional: true,
})
  .option("--cells <j>", "the grid (default: 400, or fewer at high orders)")
  .addOption(new Option("--format <format>", "what to print").choices(["text", "json"]).default("text"))
  .addHelpText(
    "after",
    `\nThe scheme may also be a file of rows that are not SBP.\n${examples("layers --scheme upwind5", "layers advection.json --until 0.5 --plot layer.svg")}`,
  )
  .action(async (path, flags) => (await import("./layers.js")).runLayers(path, flags));

// Unlike the built-in help command, this one refuses an unknown name with a suggestion.
program
  .helpCommand(false)
  .command("help [command]")
  .description("display help for command")
  .action((name?: string) => {
    if (name === undefined) return program.help();
    const found = program.commands.find((command) => command.name() === name);
    if (found) return found.help();
    const names = program.commands.map((command) => command.name());
    throw new InputError(`unknown command ${quoted(name)}; ${suggestion(name, names)}`);
  });

/** Tells the error, unless the parser of the flags has done so, and gives the exit code. */
function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  tell("error", messageOf(error));
  return error instanceof InputError ? 2 : 1;
}

// A reader that has seen enough, like `head`, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") tell("error", `cannot write the output: ${error.message}`);
  process.exit(error.code === "EPIPE" ? undefined : 2);
});

program.parseAsync().catch((error: unknown) => {
  process.exitCode = reportFailure(error);
});
