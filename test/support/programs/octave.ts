import { output, workspace } from "../workspace.js";

// Runs many scripts in one process of Octave.

const RUNNER = `1;
function one__(file__)
  source(file__);
  printf('\\n#D %d %s\\n', columns(D), sprintf('%.17g ', double(full(D)).'));
end
warning('off', 'all');
for k = 1:COUNT
  try, one__(sprintf('p%d.m', k)); catch failure, printf('\\n#D error %s\\n', strrep(failure.message, "\\n", ' ')); end
  clear -global
end`;

/** For each script, the `rows` of its D, or its `error`. */
export function resultsInOctave(sources) {
  const files = Object.fromEntries(sources.map((source, k) => [`p${k + 1}.m`, source]));
  const folder = workspace({ ...files, "runner.m": RUNNER.replace("COUNT", sources.length) });
  const lines = output("octave-cli", ["--quiet", "--no-history", "runner.m"], folder).match(/^#D .*/gm);
  if (lines.length !== sources.length) throw new Error(`Octave ran ${lines.length} of ${sources.length} scripts`);
  return lines.map((line, k) => {
    if (line.startsWith("#D error")) return { source: sources[k], error: line };
    const [width, ...values] = line.trim().split(/ +/).slice(1).map(Number);
    const rows = Array.from({ length: values.length / width }, (_, i) => values.slice(i * width, (i + 1) * width));
    return { source: sources[k], rows };
  });
}
