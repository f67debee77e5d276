import { chooser } from "../differential.js";

// Seeded programs of C and C++ that build a matrix D of 3 rows and 4 columns. A $ in a name stands for the number of the
// program, so that many can be compiled together.

const TYPES = ["int", "long", "unsigned", "short", "unsigned char", "size_t", "float", "double", "long double"];

function numbers({ between, chance, pick }) {
  const literal = () =>
    pick([
      () => `${between(0, 9)}`,
      () => `${between(1, 40)}.0/${between(1, 9)}`,
      () => `${between(0, 9)}.${between(0, 999)}`,
      () => `${between(1, 99)}e-${between(0, 2)}`,
      () => `${between(1, 30)}/${between(1, 7)}`,
      () => pick(["017", "0x1F", "3u", "5L", "2ull", "0x1.8p1", "'a'", ".25f", "1.1f", "2.5L", "HALF", "SUM"]),
    ])();
  const row = (loops) => (loops.length > 0 && chance(0.7) ? `${pick(loops)} % 3` : `${between(0, 2)}`);
  const column = (loops) =>
    loops.length > 0 && chance(0.7) ? `(${pick(loops)} + ${between(0, 3)}) % 4` : `${between(0, 3)}`;
  const entry = (loops) =>
    pick([
      () => `D[${row(loops)}][${column(loops)}]`,
      () => `D[${row(loops)}][${column(loops)}]`,
      () => `p[${column(loops)}]`,
      () => `*(D[${row(loops)}] + ${column(loops)})`,
      () => `AT(${row(loops)}, ${column(loops)})`,
      () => `s.w[${row(loops)}]`,
      () => `heap[${column(loops)}]`,
    ])();
  const whole = (loops) =>
    pick([...loops, "k", "u", `${between(0, 9)}`, `(k ${pick(["&", "|", "^", "%", ">>", "<<"])} ${between(1, 3)})`]);
  const condition = (loops) =>
    pick([
      () => `${whole(loops)} ${pick(["<", ">", "==", "!=", ">="])} ${whole(loops)}`,
      () => `${entry(loops)} > ${between(0, 5)}.37`,
      () => `!(${whole(loops)} % 2) ${pick(["&&", "||"])} ${whole(loops)} < 3`,
    ])();
  function value(loops, depth = 2) {
    const inner = () => value(loops, depth - 1);
    if (depth === 0 || chance(0.25))
      return pick([literal, literal, () => entry(loops), () => whole(loops), () => "x"])();
    return pick([
      () => `(${inner()} ${pick(["+", "-", "*"])} ${inner()})`,
      () => `${inner()} + ${inner()}`,
      () => `${inner()} / ${pick(["2", "3", "4.0", "7.", "2u"])}`,
      () => `-(${inner()})`,
      () => `(${pick(TYPES)})(${literal()})`,
      () => `(${condition(loops)} ? ${inner()} : ${inner()})`,
      () => `${pick(["fabs", "twice$", "SQUARE"])}(0.5 + ${inner()})`,
      () => `sizeof(${pick(["D", "D[0]", "s", "x", "k + 1L"])})`,
    ])();
  }
  return { literal, row, column, entry, whole, condition, value };
}

/** Statements that change D in ways that the reader does not follow. */
const UNREAD = {
  c: [
    "D[1][1] = ({ double t = 3; t * 2; });",
    "D[0][2] = _Generic(x, float: 1, default: 2);",
    "{ _Complex double z = 2; D[2][0] = __real__ z; }",
  ],
  cpp: [
    "std::iota(D[1], D[1] + 4, 1.0);",
    "{ auto [a, b] = std::pair<double *, int>(D[2], 1); a[b] = 7; }",
    "std::rotate(p, p + 1, p + 4);",
  ],
  both: [
    'sscanf("2.5", "%lf", &D[0][1]);',
    "{ union { double *to; long bits; } pun; pun.to = p; pun.to[1] = 8; }",
    "((unsigned char *)D)[15] ^= 128;",
    "{ double *q = (double *)((size_t)p + 8); *q = 6; }",
    "switch (k & 1) { case 0: if (u) { case 1: D[0][0] = 4; } }",
  ],
};

function statements(random, isCpp) {
  const { between, chance, pick } = random;
  const { literal, row, column, entry, whole, condition, value } = numbers(random);
  let labels = 0;
  const simple = (loops) => [
    () => `${entry(loops)} ${pick(["=", "=", "+=", "-="])} ${value(loops)};`,
    () => `${entry(loops)} = ${value(loops)};`,
    () => `${entry(loops)} *= ${literal()};`,
    () => `x = ${value(loops)};`,
    () => pick(["k++;", "--u;", `k = ${whole(loops)} + 1;`, `u += ${between(1, 300)};`, "k %= 5;"]),
    () => `p = ${pick([`D[${row(loops)}]`, `&D[0][0] + ${between(0, 8)}`, "heap", "rows[1]"])};`,
    () => `rows[${between(0, 1)}] = D[${row(loops)}];`,
    () => `scale$(${pick(["p", `D[${row(loops)}]`, "rows[0]"])}, ${literal()});`,
    () => `D[${row(loops)}][${column(loops)}] = count$();`,
    () =>
      `{ struct S$ t = s; t.w[1] = ${value(loops)}; t.to[${column(loops)}] = t.w[1] + s.w[1]; ${chance(0.5) ? "s = t;" : ""} }`,
    () => `memmove(D[${row(loops)}], ${pick(["p", "heap", "s.w"])}, ${between(1, 3)} * sizeof(double));`,
    () => `memset(p, 0, ${between(1, 4)} * sizeof *p);`,
    () => `{ ${pick(TYPES)} x = ${literal()}; ${entry(loops)} = x / 2; }`,
  ];
  const ofC = () => [
    () =>
      `{ double t[2][3] = {[1] = {${literal()}}, [0][${between(0, 1)}] = ${literal()}, ${literal()}}; memcpy(p, t, 4 * sizeof(double)); }`,
    () => `s = (struct S$){.to = p, .w = {[${between(0, 2)}] = ${literal()}}};`,
  ];
  const ofCpp = (loops) => [
    () =>
      `{ ${pick(["double &", "auto &", "auto ", "const double &"])}r = ${entry(loops)}; ${entry(loops)} += 1; p[0] = r; }`,
    () => `for (auto ${pick(["&", ""])}e : D[${row(loops)}]) e -= ${literal()};`,
    () =>
      `{ std::vector<double> v(3, ${literal()}), w = v; v.push_back(x); w[0] = 1; std::copy(v.begin(), v.end(), p); }`,
    () =>
      `{ std::array<${pick(["int", "float", "double"])}, 2> a{}; a.fill(${literal()}); ${entry(loops)} = a[1] / a.size(); }`,
    () => `std::swap(${entry(loops)}, ${entry(loops)});`,
    () => `std::fill(p, p + ${between(0, 4)}, ${literal()});`,
    () => `{ auto f = [${pick(["&", "="])}](int n) { p[n] = k; }; k++; f(${column(loops)}); }`,
    () => `${entry(loops)} = grid$::half${pick(["", "<double>", "<int>"])}(${literal()});`,
    () => `{ Row$ r(${literal()}); r.put(D[${row(loops)}]); }`,
  ];
  function compound(loops, depth) {
    const i = `i${depth}`;
    const inner = (names = loops) => block(names, depth + 1, between(1, 2));
    const jump = () => (chance(0.4) ? `if (${condition([...loops, i])}) ${pick(["break", "continue"])}; ` : "");
    const label = `l${labels++}`;
    return pick([
      () => `for (int ${i} = 0; ${i} < ${between(1, 4)}; ${i}++) { ${jump()}${inner([...loops, i])} }`,
      () => `{ int ${i} = ${between(1, 3)}; while (${i}--) { ${jump()}${inner([...loops, i])} } }`,
      () => `{ int ${i} = 0; do { ${jump()}${inner([...loops, i])} } while (++${i} < 2); }`,
      () => `if (${condition(loops)}) { ${inner()} } else { ${inner()} }`,
      () =>
        `switch (${whole(loops)} % 4) { case 0: ${inner()} case 1: ${inner()} break; default: ${inner()} case 3: ${inner()} }`,
      () => `{ if (${condition(loops)}) goto ${label}; ${inner()} ${label}: ${inner()} }`,
      () => `{ int ${i} = 0; ${label}: ${inner([...loops, i])} if (++${i} < 2) goto ${label}; }`,
    ])();
  }
  function one(loops, depth) {
    if (chance(0.006)) return pick([...UNREAD.both, ...UNREAD[isCpp ? "cpp" : "c"]]);
    if (depth < 2 && chance(0.3)) return compound(loops, depth);
    return pick([...simple(loops), ...(isCpp ? ofCpp(loops) : ofC())])();
  }
  const block = (loops, depth, count) =>
    Array.from({ length: count }, () => one(loops, depth)).join(depth === 0 ? "\n" : " ");
  return block([], 0, between(4, 9));
}

const PRELUDE = `#define HALF 1/2
#define SUM 1.0+2.0
#define SQUARE(a) a*a
#define AT(i, j) flat[(i) * 4 + (j)]
struct S$ { double w[3]; double *to; };
static double twice$(double a) { a *= 2; return a; }
static int count$(void) { static int calls; return ++calls; }
static void scale$(double *row, double by) { for (double *end = row + 4; row < end; row++) *row *= by; }
`;

const CPP_PRELUDE = `namespace grid$ { template <class T> T half(T a) { return a / 2; } }
class Row$ {
  double first, second = 0.5;
public:
  explicit Row$(double a) : first(a) { second += first; }
  void put(double *to) const { to[0] = first; to[3] = this->second; }
};
`;

/** The text before the routine that builds D, and that routine's body. */
export function cProgram(seed) {
  const random = chooser(seed);
  const isCpp = seed % 2 === 0;
  const { literal } = numbers(random);
  const cell = () => `(double)(${literal()})`;
  const list = (most) => Array.from({ length: random.between(1, most) }, cell).join(", ");
  const table = random.chance(0.7) ? `{{${list(4)}}, {${list(4)}}, {${list(4)}}}` : `{${list(12)}}`;
  const heap = isCpp ? "new double[4]()" : "calloc(4, sizeof(double))";
  const body = `double D[3][4] = ${table};
double *flat = &D[0][0], *p = D[1], *rows[2] = {D[2], D[0]}, *heap = ${heap};
struct S$ s = {{1, 2.5}, D[2]};
${random.pick(["double", "double", "double", "float"])} x = ${literal()};
int k = ${random.between(0, 5)};
unsigned char u = ${random.between(0, 255)};
${statements(random, isCpp)}`;
  return { isCpp, before: PRELUDE + (isCpp ? CPP_PRELUDE : ""), body };
}
