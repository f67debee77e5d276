import { chooser } from "../differential.js";
import { matlabExpressions } from "./matlab-expressions.js";

// Seeded scripts of MATLAB that build a matrix D. Some hold a statement that the reader does not follow, and that changes D.

const FUNCTIONS = `1;
function M = changed(M)
  M(1, end) = M(1, end) + 1;
  if size(M, 1) > 2, return, end
  M = -M;
end
function total = counted(first, varargin)
  total = first + nargin;
  for k = 1:numel(varargin), total = total + k*varargin{k}; end
end
function [P, Q] = both(M, factor)
  if nargin < 2, factor = 3; end
  P = M'; P(1) = factor;
  if nargout > 1, Q = M*factor; end
end
function overwrite(name)
  assignin('caller', name, 2*evalin('caller', name));
end
function bump()
  global G
  G(1, 1) = G(1, 1) + 1;
end`;

export function matlabProgram(seed) {
  const random = chooser(seed);
  const { between, chance, pick } = random;
  const n = between(3, 5);
  const { counters, literal, index, indices, scalar, matrix, condition } = matlabExpressions(random, n);
  const square = () => pick(["A", "B", "D", "D", "D", "s.M", "c{2}"]);
  const block = (depth) => Array.from({ length: between(1, 2) }, () => statement(depth - 1)).join("\n");

  function part() {
    const rows = between(1, n);
    const columns = between(1, n);
    const value = chance(0.2) ? scalar(1) : matrix(rows, columns, between(0, 2));
    return `${square()}(${indices(rows)}, ${indices(columns)}) = ${value};`;
  }

  function loop(depth) {
    const counter = `k${counters.length}`;
    counters.push(counter);
    const jump = chance(0.4) ? `if ${condition()}, ${pick(["break", "continue"])}; end\n` : "";
    const body = `${jump}${block(depth)}`;
    counters.pop();
    if (chance(0.25)) return `${counter} = 0;\nwhile ${counter} < 2\n${counter} = ${counter} + 1;\n${body}\nend`;
    return `for ${counter} = ${pick(["1:2", `${n}:-2:1`, "[3 1]", "2:1"])}\n${body}\nend`;
  }

  const simple = () =>
    pick([
      part,
      part,
      part,
      () => `${square()} = ${square()};`,
      () => `${square()} = ${matrix(n, n, 2)};`,
      () => `D = D + ${square()}/3;`,
      () => `x = ${scalar(2)};`,
      () => `v = ${matrix(1, n, 1)};`,
      () => `D(${between(1, n)}:${n + 1}:end) = ${scalar(1)};`,
      () => `D(D < 0.0123) = ${literal()};`,
      () => `D(:) = ${square()}';`,
      () => `D(end+1, :) = v; D(${index()}, :) = [];`,
      () => `D(${n + 1}, ${n + 2}) = 1; D(:, [1 3]) = []; D = D(2:end, :);`,
      () => `t = s; t.M(${index()}, 1) = ${literal()}; D = D + t.M - s.M;`,
      () => `d = c; d{2}(1, ${index()}) = x; d{end+1} = A; D = d{2} + d{3} - c{2};`,
      () => `r(2).M = A; r(1).M = B; r(2).M(1) = x; D = D + r(${between(1, 2)}).M;`,
      () => pick(["[A, D] = both(D, x);", "[~, D] = both(B);", "D = both(D);", "[D, A] = deal(A, D);"]),
      () => `g = @(M) M + D; D(1) = ${literal()}; D = g(A);`,
      () => `eval(sprintf('D(%d,%d) = x;', ${between(1, n)}, ${between(1, n)}));`,
      () => `q${n} = ${literal()}; D(2, 1) = eval(['q' num2str(size(D, 1))]);`,
      () => `I = int16(${matrix(n, n, 0)}*7.3); I(1) = ${literal()}; D = D + double(I/3);`,
      () => `S = sparse(${n}, ${n}); S(${index()}, :) = v; D = full(D + S');`,
      () => `T = zeros(${n}, ${n}, 2); T(:, :, 2) = D; T(1, :, 1) = v; D = sum(T, 3);`,
      () => `clear A\nA(${n}, ${n}) = x;`,
      () => `%{\nD = 0;\n%{\n%}\nD = 1;\n%}`,
      () => `D(${index()}, :) ${pick(["+=", "-=", ".*="])} v;`,
    ])();

  function statement(depth) {
    if (depth <= 0 || chance(0.65)) return simple();
    return pick([
      () => loop(depth),
      () => loop(depth),
      () => `if ${condition()}\n${block(depth)}\nelseif ${condition()}\n${block(depth)}\nelse\n${block(depth)}\nend`,
      () =>
        `switch ${between(1, 4)}\ncase 1\n${block(depth)}\ncase {2, 3}\n${block(depth)}\notherwise\n${block(depth)}\nend`,
      () => `try\nD(1) = x;\nif ${condition()}, error('no'); end\nD(2) = x;\ncatch\n${block(depth)}\nend`,
    ])();
  }

  const unread = () =>
    pick([
      "D = D + hilb(size(D, 1));",
      "eval(char([68 61 45 68 59]));",
      "overwrite('D');",
      "if ischar(date), D(1, 2) = 77; end",
      "global G\nG = D; feval(char([98 117 109 112])); D = G;",
      "w = 1; D(w++, 2) = 5; D(w, 2) = 6;",
      "D = bsxfun(@max, D, v);",
      "try, D(1) = 8; D(2) = D(99, 99); catch, D(3) = 9; end",
      "D(isprime(1:3), 1) = 4;",
      "for w = primes(3), D(w, 1) = w; end",
      "D(1, 1) = (D(2, 2) = 3);",
    ]);

  const start = ["A", "B", "D"].map((name) => `${name} = reshape(${between(1, 9)}:${between(1, 3)}:200, 1, [])/7;`);
  const statements = Array.from({ length: between(3, 7) }, () => statement(2));
  if (chance(0.1)) statements.splice(between(0, statements.length), 0, unread());
  const body = [
    ...start,
    `A = reshape(A(1:${n * n}), ${n}, ${n}); B = reshape(B(1:${n * n}), ${n}, ${n})'; D = reshape(D(1:${n * n}), ${n}, ${n});`,
    `v = (1:${n})/3; x = ${literal()}; s.M = A - 1; c = {x, B}; f = @(y) 2*y - x;`,
    ...statements,
    pick(["", "", "", "D(2, :) = [];", "D = [D; v];", "D = single(D);", "D = D + A - B;"]),
  ].join("\n");
  // A script that can reach its variables indirectly is read with more caution, so that function is only there if it is used.
  const functions = body.includes("overwrite") ? FUNCTIONS : FUNCTIONS.replace(/function overwrite.*?\nend\n/s, "");
  return `${functions}\n${body}\n`;
}
