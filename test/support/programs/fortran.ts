import { chooser } from "../differential.js";

// Seeded, valid programs in Fortran that build a 4×4 matrix D. Each is a list of statements, some with a label before them.
// Its global names end in its seed, so that many can be compiled together.

const SIZE = 4;

function expressions({ between, chance, pick }) {
  const digits = () => `${between(0, 3)}.${between(1, 999)}`;
  const index = (counters) =>
    counters.length > 0 && chance(0.6) ? pick([pick(counters), `5-${pick(counters)}`]) : `${between(1, SIZE)}`;
  const whole = (counters) =>
    pick([
      () => index(counters),
      () => `(${between(-9, 9)})/${between(1, 4)}`,
      () => `${pick(["mod", "modulo", "max", "sign"])}(k - ${index(counters)}, ${pick([3, -2])})`,
      () => `ia(${index(counters)})`,
      () => `2**(${between(-1, 3)})`,
      () => pick(["k", "lbound(B, 1)", "size(v(2:))"]),
    ])();
  const real = (counters, depth = 2) => {
    if (depth === 0 || chance(0.25))
      return pick([
        () => digits() + pick(["", "d0", "_wp", "e-1", "_4", "D-1"]),
        () => `${between(1, 9)}${pick([".", ".d0", "._wp"])}/${between(1, 9)}`,
        () => `${pick(["D", "A", "r%edge"])}(${index(counters)}, ${index(counters)})`,
        () => `B(${index(counters)} - 1, ${index(counters)} - 2)`,
        () => `${pick(["v", "s", "table"])}(${index(counters)})`,
        () => pick(["x", "y", "total"]),
        () => `real(${whole(counters)}${pick(["", ", wp"])})`,
      ])();
    const inner = () => real(counters, depth - 1);
    return pick([
      () => `${inner()} ${pick(["+", "-"])} ${chance(0.3) ? whole(counters) : `(${inner()})`}`,
      () => `(${inner()})*${digits()}/${between(2, 7)}`,
      () => `(-(${inner()})/${between(2, 7)})`,
      () => `abs(${inner()})`,
      () => `half@(dble(${inner()}))`,
      () => `sum(${pick(["D", "A"])}(:, ${index(counters)}))/4`,
    ])();
  };
  const line = (counters) =>
    pick([
      `D(${index(counters)}, :)`,
      `D(:, ${index(counters)})`,
      `D(4:1:-1, ${index(counters)})`,
      `A(${index(counters)}, 1:4)`,
      "v",
      "s",
      `B(:, ${between(-1, 2)})`,
      `D(${index(counters)}, [2, 4, 1, 3])`,
    ]);
  const vector = (counters) =>
    pick([
      () => line(counters),
      () => `${line(counters)}*(${real(counters, 0)})/4 - ${line(counters)}`,
      () => `(/ (${whole([...counters, "m"])}, m = 1, 4) /)`,
      () => `[real(wp) :: ${real(counters, 0)}, v(2:3), ${whole(counters)}]`,
      () => `cshift(${line(counters)}, ${between(-2, 2)})`,
      () => pick(["matmul(A, v)/16", "sum(D, 2)/4", "ia/2", "table"]),
    ])();
  const matrix = (counters) =>
    pick([
      () => pick(["transpose(D)", "A", "B", "D(4:1:-1, :)", "r%edge", "D/3 + A", "matmul(D, A)/16"]),
      () => `reshape([(m/${pick(["3", "3.", "3d0"])}, m = 1, 16)], [4, 4]${pick(["", ", order=[2, 1]"])})`,
      () => `spread(${vector(counters)}, ${between(1, 2)}, 4)`,
      () => `D*(${real(counters, 0)})/4`,
    ])();
  const test = (counters) =>
    pick([
      () => `${whole(counters)} ${pick(["==", "/=", ".lt.", ">="])} ${between(0, 3)}`,
      () => `${real(counters, 0)} > 0.70123`,
      () => `.not. k > 1 ${pick([".and.", ".or.", ".neqv."])} ${index(counters)} < 3`,
    ])();
  return { index, whole, real, line, vector, matrix, test };
}

function statements(random) {
  const { between, chance, pick } = random;
  const { index, whole, real, line, vector, matrix, test } = expressions(random);
  let labels = 0;
  const entry = (counters) => `${pick(["D", "D", "D", "A"])}(${index(counters)}, ${index(counters)})`;
  const simple = (counters) =>
    pick([
      () => [`${entry(counters)} = ${real(counters)}`],
      () => [`${entry(counters)} = ${whole(counters)}`],
      () => [`${line(counters)} = ${vector(counters)}`],
      () => [`${pick(["D", "D", "A", "B", "r%edge"])} = ${matrix(counters)}`],
      () => [`${pick(["x", "y"])} = ${real(counters)}`],
      () => [`k = mod(${whole(counters)}, 5)`],
      () => [`ia(${index(counters)}) = ${between(0, 5)}.${between(1, 9)}`],
      () => ["D(2:4, :) = D(1:3, :)"],
      () => [`p => ${pick(["D", "A"])}(${pick([`${index(counters)}, :`, `:, ${index(counters)}`])})`],
      () => [`p(${index(counters)}) = ${real(counters)}`],
      () => [`where (ia > ${between(0, 3)}) ${pick(["v", "D(2, :)"])} = ${vector(counters)}`],
      () => ["where (D > 0.70123)", "D = -D/2", "elsewhere (A > 1.10123)", "D = A", "elsewhere", "A = D", "end where"],
      () => [`forall (m = 1:4, n = 1:4, m ${pick(["<", "/="])} n) D(m, n) = D(n, m) + m`],
      () => ["do concurrent (m = 1:4)", `D(m, m) = v(m)/${between(1, 5)}`, "end do"],
      () => [`call shift@(${pick(["D", "A", "D(1, 2)", "D(2, :)", "B"])}, (${pick(["y", "v(1)"])}))`],
      () => [`call stretch@(${pick(["D", "B", "D(2:3, 2:)"])}${pick(["", ", by=0.3d0"])})`],
      () => [`call tick@(${entry(counters)})`],
      () => ["call inner"],
      () => [`associate (q => D(${index(counters)}, :), z => ${real(counters, 0)})`, "q(2) = z", "end associate"],
      () => ["r2 = r", `r%edge(${index(counters)}, 2) = ${real(counters)}`, "D = D + r2%edge/2"],
      () => [`w = ${pick(["B(:, 0)", "[w(lbound(w, 1)), v]", "v"])}`, `${entry(counters)} = w(1) + size(w)`],
      () => [`word = ${pick(["'ab'", "'abcdef'"])}`, `if (trim(word) == 'abcd') ${entry(counters)} = 2`],
    ])();
  const compound = (counters, depth) => {
    const body = (inside = counters) => block(inside, depth - 1, between(1, 2));
    const counter = ["i", "j"][counters.length];
    const inside = [...counters, counter];
    const range = pick(["1, 4", "4, 1, -1", "2, 4, 2", "3, 2", "1, 3"]);
    labels += 2;
    const label = labels;
    return pick([
      () => [
        `do ${counter} = ${range}`,
        ...body(inside),
        `if (${test(inside)}) ${pick(["exit", "cycle"])}`,
        ...body(inside),
        "end do",
        `D(4, 1) = ${counter}`,
      ],
      () => [
        `loop${label}: do ${counter} = ${range}`,
        "do n = 1, 2",
        `if (${test(inside)}) ${pick(["exit", "cycle"])} loop${label}`,
        `${entry(inside)} = n`,
        "enddo",
        ...body(inside),
        `end do loop${label}`,
      ],
      () => [
        `do ${label} ${counter} = ${range}`,
        `if (${test(inside)}) go to ${label}`,
        ...body(inside),
        `${label} continue`,
      ],
      () => [
        `${counter} = 1`,
        `${label} continue`,
        ...body(inside),
        `${counter} = ${counter} + 1`,
        `if (${counter} .le. 3) goto ${label}`,
      ],
      () => [`${counter} = 4`, `do while (${counter} > 1)`, ...body(inside), `${counter} = ${counter} - 2`, "end do"],
      () => [
        `if (${test(counters)}) then`,
        ...body(),
        `else if (${test(counters)}) then`,
        ...body(),
        "else",
        ...body(),
        "endif",
      ],
      () => [
        `select case (${whole(counters)})`,
        "case (1, 3)",
        ...body(),
        "case default",
        ...body(),
        "case (:0)",
        ...body(),
        "end select",
      ],
      () => [
        `if (${whole(counters)}) ${label}, ${label + 1}, ${label}`,
        `${label} continue`,
        ...body(),
        `${label + 1} continue`,
      ],
    ])();
  };
  // The reader need not follow these, but must notice them.
  const exotic = (counters) =>
    pick([
      () => ["e1 = 1", "e2(2) = 3", "D(1, :) = e1"],
      () => ["write (word, '(i4)') 7", `read (word, *) ${entry(counters)}`],
      () => ["flat(1:16) => D", "flat(6) = 9"],
      () => [`${entry(counters)} = aimag(cmplx(1, 2)*cmplx(3, 4))`],
      () => ["do n = 1, 2", `if (command_argument_count() == 0) ${entry(counters)} = 8`, "end do"],
      () => ["call run@(inner)"],
      () => ["call outside(D)"],
      () => ["D(maxloc(ia, 1), 2) = 6"],
    ])();
  const block = (counters, depth, count) =>
    Array.from({ length: count }, () => {
      if (chance(0.012)) return exotic(counters);
      return depth > 0 && chance(0.35) ? compound(counters, depth) : simple(counters);
    }).flat();
  return block([], 2, between(3, 7));
}

const MODULE = `module m@
integer, parameter :: wp = selected_real_kind(12)
real(wp), parameter :: table(4) = [1d0, 2d0, 3d0, 5d0]/7
real(wp) :: total = 0.1
type stencil
real(wp) :: edge(4, 4) = 0.5
end type
contains
pure real(wp) function half@(t)
real(wp), intent(in) :: t
half@ = t/2
end function
subroutine shift@(u, by)
real(wp) u(0:3), by
u(1:3) = u(0:2) + by
end subroutine
subroutine stretch@(u, by)
real(wp), intent(inout) :: u(:, :)
real(wp), optional :: by
u(1, :) = -u(size(u, 1), :)
if (.not. present(by)) return
u = u*by
end subroutine
subroutine tick@(t)
real(wp) t
integer :: calls = 0
calls = calls + 1
total = total + 0.25
t = calls
end subroutine
subroutine run@(routine)
call routine
end subroutine
end module
subroutine case@
use m@
real(wp), target :: D(4, 4), A(4, 4)
double precision B(0:3, -1:2), v(4), y
real*8 e1(4), e2(4)
equivalence (e1, e2)
dimension s(4), ia(4)
real(wp), pointer :: p(:), flat(:)
real(wp), allocatable :: w(:)
type(stencil) :: r, r2
character*4 word
data v /0.1, 2*-1.5d0, 3/, (ia(m), m = 4, 1, -1) /1, 2, 3, 0/
D = reshape([(m/8d0, m = 1, 16)], [4, 4])
A = 1 - transpose(D)
B = D*D
s = v/3
x = 0.3
y = 0.7d0
k = 2
allocate (w(0:3), source=v)
p => A(:, 1)`;

const ENDING = `print '(16es26.17e3)', transpose(D)
contains
subroutine inner
D(3, 2) = x + k
x = x/2
end subroutine
end subroutine`;

/** The routine that the programs call, and that the reader is not shown. */
export const FORTRAN_OUTSIDE = ["subroutine outside(u)", "real*8 u(16)", "u(7) = 11", "end"];

/** Its main routine is case1 for the seed 1, and prints D by rows. */
export function fortranProgram(seed) {
  const all = [...MODULE.split("\n"), ...statements(chooser(seed)), ...ENDING.split("\n")];
  return all.map((statement) => statement.replaceAll("@", seed));
}
