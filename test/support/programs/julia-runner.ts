import { execFileSync } from "node:child_process";
import { workspace } from "../workspace.js";

// Runs many programs in one Julia process, each in a module of its own, and gives the D of each by rows.

const RUNNER = String.raw`
using LinearAlgebra, SparseArrays
for source in split(read("programs.txt", String), '\0')
  space = Module()
  Core.eval(space, :(using LinearAlgebra, SparseArrays; eval(x) = Core.eval($space, x)))
  try
    Base.CoreLogging.with_logger(() -> include_string(space, source), Base.CoreLogging.NullLogger())
    D = Core.eval(space, :D)
    rows = [join([string(Float64(D[i, j])) for j in 1:size(D, 2)], ",") for i in 1:size(D, 1)]
    println("\nrows [[", join(rows, "],["), "]]")
  catch
    println("\nrows null")
  end
end`;

/** A program that stops with an error, or whose D is not finite, gives null. */
export function rowsFromJulia(sources) {
  const cwd = workspace({ "run.jl": RUNNER, "programs.txt": sources.join("\0") });
  const flags = ["--startup-file=no", "--compile=min", "-O0"];
  const printed = execFileSync("julia", [...flags, "run.jl"], { cwd, encoding: "utf8", stdio: "pipe" });
  const lines = printed.split("\n").filter((line) => line.startsWith("rows "));
  return lines.map((line) => (/NaN|Inf/.test(line) ? null : JSON.parse(line.slice("rows ".length))));
}
