import { expect, test } from "vitest";
import { derive, formatClosure, generate } from "../../generator/index.js";
import { output, workspace, workspaceOf } from "../support/workspace.js";

// Each identity is the kind's definition, and must come out as zero.
const B = "op.e_r*op.e_r' - op.e_l*op.e_l'";
const FIRST = [`op.H*op.D + (op.H*op.D)' - (${B})`, "op.D*op.x.^2 - 2*op.x"];
const VARIABLE = [
  "op.D2b(1 + op.x)*op.x.^2 - (2 + 4*op.x)",
  "op.D2b(ones(m, 1))*op.x.^3 - 6*op.x",
  "op.M(2 + sin(op.x)) - op.M(2 + sin(op.x))'",
  "min(0, min(eig(full(op.M(ones(m, 1)) - op.borrowing*h*(op.Sb_l'*op.Sb_l + op.Sb_r'*op.Sb_r)))))",
  "min(0, min(eig(full(op.M(cos(9*op.x).^2) - op.D'*op.H*diag(cos(9*op.x).^2)*op.D) + 0)))",
];
const STAGGERED = [
  "op.Hn*op.Dn + (op.Hc*op.Dc)' - (op.e_r*op.P_r - op.e_l*op.P_l)",
  "op.Dn*op.xc.^2 - 2*op.x",
  "op.Dc*op.x.^2 - 2*op.xc",
  "op.x(end) - (m - 1)*h",
];

test.each([
  [
    { upwind: 5, derivative: 2 },
    [`op.H*op.Dm + (op.H*op.Dp)' - (${B})`, "op.Dm*op.x.^2 - 2*op.x", "op.D2 - op.Dp*op.Dm", "op.S_r - op.Dm(m, :)"],
  ],
  [{ upwind: 1 }, [`op.H*op.Dm + (op.H*op.Dp)' - (${B})`]],
  [{ central: 4, norm: "full" }, FIRST],
  [
    { central: 4, derivative: 2, dissipation: 4 },
    [...FIRST, "op.D2*op.x.^3 - 6*op.x", "op.S_r*op.x.^2 - 2*op.x(m)", "op.A*op.x", "op.H*op.A - (op.H*op.A)'"],
  ],
  [{ central: 6, variable: true }, [...FIRST, ...VARIABLE]],
  [{ central: 4, variable: true, grid: "0,0.7,1.8" }, [...FIRST, ...VARIABLE, "op.x(3) - 1.8*h"]],
  [
    { implicit: "1,4,1", stencil: "-3,0,3" },
    [`op.Q + op.Q' - (${B})`, "op.H - op.H'", "op.derivative([op.x, op.x.^3]) - [1 + 0*op.x, 3*op.x.^2]"],
  ],
  [{ staggered: 4 }, STAGGERED],
  [{ staggered: 4, centres: "midpoints" }, STAGGERED],
  [{ staggered: 4, grid: "free", r: 5 }, STAGGERED.slice(0, 3)],
  [
    { stencil: "0.0540,-1.1600,1.1600,-0.0540", offset: "-3/2", grid: "0,0.6,1.5", centres: "midpoints", r: 4 },
    [STAGGERED[0], "op.Dn*op.xc - 0.998", "op.Dc*op.x - 0.998", "op.xc(2) - 1.05*h"],
  ],
])("Octave finds the identities of %j, on odd and even grids", (request, identities) => {
  const script = `for m = [24, 31]
h = 0.05; op = sbp_operators(m, h);
${identities.map((text) => `printf("%g ", full(max(max(abs(${text})))));`).join("\n")}
end
try, sbp_operators(${request.upwind === 1 ? 1 : 3}, 1); catch fault, printf("%d", ~strcmp(fault.identifier, 'sbp:points')); end`;
  const folder = workspace({ "sbp_operators.m": formatClosure(derive(request), "matlab"), "main.m": script });
  const residuals = output("octave", ["--no-gui", "--quiet", "--norc", "main.m"], folder).trim().split(" ").map(Number);
  expect(residuals).toHaveLength(2 * identities.length + 1);
  expect(Math.max(...residuals)).toBeLessThan(1e-10);
});

test("gen names the function after its scheme, and it uses nothing that only Octave has", async () => {
  const { files } = await generate({ schemes: [{ name: "mine", central: 2, variable: true, format: "matlab" }] });
  const script = "ndgrid(1, 1); warning('error', 'Octave:language-extension'); op = mine(6, 1); disp(full(op.H(1, 1)))";
  expect(Number(output("octave", ["--no-gui", "--quiet", "--norc", "--eval", script], workspaceOf(files)))).toBe(0.5);
});
