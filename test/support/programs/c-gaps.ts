// Small programs of C and C++ that are aimed at the gaps of a reader. Each changes D, which starts as {{1, 2}, {3, 4}}. What
// stands before a ¦ goes outside the routine, and a $ stands for the number of the program.

const programsOf = (text, languages) =>
  text
    .trim()
    .split("\n")
    .flatMap((line) => {
      const [body, before = ""] = line.replaceAll("↵", "\n").split("¦").reverse();
      return languages.map((isCpp) => ({ isCpp, before, body: `double D[2][2] = {{1, 2}, {3, 4}};\n${body}` }));
    });

const inEither = (both, c, cpp) => [
  ...programsOf(both, [false, true]),
  ...programsOf(c, [false]),
  ...programsOf(cpp, [true]),
];

/** These must be read. */
export const ORDINARY_C = inEither(
  `
D[0][0] = (1 ? 1 : 2.0) / 2; D[0][1] = (0 ? 1u : -1) / 2;
D[0][0] = -7 / 2; D[0][1] = -7 % 2; D[1][0] = -7 >> 1; D[1][1] = -1 < 1u;
D[0][0] = 0xFFFFFFFF + 1; D[0][1] = 4294967295 + 1; D[1][0] = -2147483648; D[1][1] = -0x80000000;
unsigned char c = 200; c += 100; signed char e = (signed char)200; short s = (short)70000; D[0][0] = c; D[0][1] = e; D[1][0] = s;
int i = 7; i /= 2.5; D[0][0] = i; i = 3; i *= 0.5; D[0][1] = i; bool b = 0.5; D[1][0] = b + b;
float f = 16777217; D[0][0] = f; D[0][1] = (float)0.1; D[1][0] = 0.1f * 3; D[1][1] = 1e-2f;
D[0][0] = sizeof 'a'; D[0][1] = sizeof(1 < 2); D[1][0] = sizeof D / sizeof *D; D[1][1] = sizeof(long double);
int i = 0; D[0][0] = sizeof(i++); D[0][1] = i;
1[D][0] = 9; (*D)[1] = 8; **D = 7;
double (*r)[2] = D + 1; r[-1][1] = 9; (*r)[1] = 8; D[0][0] = r - D;
double *p = &D[1][2]; while (p != D[1]) *--p *= 2;
void *v = D; double *p = (double *)v; p[2] = 9;
double *p = D[0], **q = &p; *q += 1; **q = 9;
int i = 0; if (i++ || i++ || i++) D[0][0] = i;
int i = (1, 2); D[0][0] = i; D[1][1] = (i++, i++, i);
for (int i = 0; i < 2; i++) switch (i) { case 0: continue; default: D[i][0] = 9; break; }
int k = 1; switch (k) { int k; case 1: k = 2.5; D[0][0] = k; } D[0][1] = k;
int i = 0; again: D[0][0] += 1; if (++i < 3) goto again; goto end; D[1][1] = 0; end: ;
for (int i = 0; i < 2; i++) for (int j = 0; j < 2; j++) { if (i) goto out; D[i][j] = 0; } out: D[1][1] = 9;
int i = 0; do { i++; if (i < 3) continue; D[0][0] = i; } while (i < 2);
enum { A, B = 5, C }; D[0][0] = C / 4; D[0][1] = A - 1;
enum E$ { A$, B$ };¦enum E$ e = A$; D[0][0] = e - 1;
typedef double row$[2]; static void f$(row$ r) { r[0] = sizeof(r); }¦f$(D[1]);
typedef float real$;¦real$ a = 1 / 3.; D[0][0] = a;
typedef int real;¦real a = 7; D[0][0] = a / 2;
typedef struct N$ N$; struct N$ { N$ *next; double *x; };¦N$ a, b; a.next = &b; b.x = D[1]; a.next->x[1] = 9;
struct S$ { double a[2]; }; static struct S$ f$(struct S$ s) { s.a[0] = 9; return s; }¦struct S$ s = {{5, 6}}, t = f$(s); D[0][0] = s.a[0]; D[0][1] = t.a[0];
struct S$ { double a[2]; };¦struct S$ s = {{5, 6}}, t = {{7, 8}}; double *p = s.a; s = t; D[0][0] = p[1];
struct S$ { char c; double x[2]; int k; };¦struct S$ s[2] = {1, 2, 3, 4, 5, 6}; D[0][0] = s[1].x[0]; D[0][1] = s[0].k; D[1][0] = sizeof s;
static int f$(int n) { return n < 2 ? 1 : n * f$(n - 1); }¦D[0][0] = f$(5);
static int f$(double x) { return x; }¦D[0][0] = f$(2.9) / 4.;
static void f$(double *x) { *x = 9; }¦void (*g)(double *) = f$; g(D[1]); (*g)(D[0]);
static double g$[2]; static void f$(void) { g$[1] += 2; }¦f$(); f$(); D[0][0] = g$[1]; D[0][1] = g$[0];
static double *f$(void) { static double t[2] = {5, 6}; return t; }¦f$()[1] += 1; D[0][0] = f$()[1];
double **w = (double **)malloc(2 * sizeof *w); w[0] = (double *)calloc(4, sizeof(double)); w[1] = w[0] + 2; w[1][1] = 9; memcpy(D, w[0], sizeof D); free(w[0]); free(w);
memset(D, 0, 2 * sizeof(double)); memmove(&D[0][1], D[1], 16);
int n = 2; double t[n][n]; t[1][1] = 9; n = 5; D[0][0] = t[1][1] + sizeof t;
D[0][0] = pow(2, -1); D[0][1] = sqrt(9) / 2; D[1][0] = floor(-0.5); D[1][1] = fmod(-7, 4) + M_PI;
printf("%s", ""); assert(D[0][0] > 0); D[0][0] = 9;
#define M$(a) a + a↵¦D[0][0] = M$(1) * 3; D[0][1] = 1 ? 2 : 3, D[1][0] = 5;
double x = 1; { double y = x, x = 5; D[0][0] = x + y; } D[0][1] = x;
if (0) if (1) D[0][0] = 8; else D[0][0] = 9;
`,
  `
double t[] = {[2] = 5, 6, [0] = 7}; D[0][0] = sizeof t; D[0][1] = t[3]; D[1][0] = t[0];
struct S$ { int k; double a[2]; double b; };¦struct S$ s = {.a[1] = 5, 6, .k = 2.5}; D[0][0] = s.b; D[0][1] = s.k;
double *p = (double[]){5, 6}; p[0] += 1; D[0][0] = p[0];
D[0][0] = abs(-2.5); D[0][1] = sqrt(2.f);
int new = 2, class = 3, this = 4; D[0][0] = new * class;
static void f$(int n, double a[n][n]) { a[1][0] = 9; }¦f$(2, D);
`,
  `
double &r = D[0][0]; double &s = r; s = 9; const int &k = D[1][1]; D[1][1] = 7.5; D[0][1] = k;
static double &f$(double *p) { return p[1]; }¦f$(D[1]) = 9;
static void f$(double &x, double y = 2) { x *= y; }¦f$(D[0][1]); f$(D[1][1], 3);
static double f$(int) { return 5; } static double f$(double) { return 6; }¦D[0][0] = f$(1); D[0][1] = f$(1.);
template <class T, int N> T f$(T (&a)[N]) { return a[N - 1] / N; }¦int k[2] = {1, 3}; D[0][0] = f$(k); D[0][1] = f$(D[0]) / 4;
template <int N> struct T$; template <> struct T$<4> { static constexpr double w[2] = {5, 6}; };¦D[0][0] = T$<4>::w[1];
namespace a$ { double x = 5; namespace b { double x = 6; double f() { return x; } } }¦double x = 7; D[0][0] = a$::x; D[0][1] = a$::b::f(); { using namespace a$; D[1][0] = x; }
namespace a$ { const double x = 5; }¦using a$::x; D[0][0] = x;
std::vector<std::vector<double>> v(2, std::vector<double>(2)); v[0][1] = 9; auto w = v; v[0][1] = 8; D[0][0] = w[0][1]; D[0][1] = v[1][1];
std::vector<double> a(2, 5), b{2, 5}; D[0][0] = a[0]; D[0][1] = b[0]; a.resize(3, 7); D[1][0] = a.back(); b = {8}; D[1][1] = b.size() - 2;
std::vector<std::vector<double>> v = {{5, 6}, {7}}; v.push_back({8, 9}); for (auto r : v) r[0] = 0; for (const auto &r : v) D[0][0] += r[0];
std::array<std::array<double, 2>, 2> a = {5, 6, 7}; auto b = a; a[1].fill(9); D[0][0] = b[1][0]; D[0][1] = a[1].at(1);
static std::vector<double> f$(std::vector<double> v) { v[0] = 9; return v; }¦std::vector<double> v{5}; D[0][0] = f$(v)[0]; D[0][1] = v[0];
std::swap(D[0], D[1]); std::reverse(std::begin(D[0]), std::end(D[0])); D[1][1] = std::max(D[0][0], 0.5);
int k = 1; auto f = [k, &D](int i) { D[i][0] = k; }; k = 5; f(1); auto g = [&] { return k / 2; }; D[0][0] = g();
struct S$ { double a = 5, b; S$(double a) : b(a + this->a) {} double f() { return a / b; } };¦S$ s(3); D[0][0] = s.f(); S$ t{1}; D[0][1] = t.b;
struct S$ { double a[2]; void f(); static double k; }; double S$::k = 5; void S$::f() { a[0] = k++; }¦S$ s, *p = &s; p->f(); s.f(); D[0][0] = s.a[0];
struct S$ { double &r; };¦S$ s{D[0][0]}; S$ t = s; t.r = 9;
(D[0][0] > 0 ? D[0][1] : D[1][1]) = 9; ++D[1][0] += 2;
enum class E$ { a, b };¦E$ e = E$::b; D[0][0] = e == E$::b ? static_cast<double>(1) / 2 : 5;
using T = float; constexpr T a{0.5}; decltype(a + 1) b = 1. / 3; D[0][0] = b; D[0][1] = T(1) / 3; D[1][0] = int(2.5);
for (int k : {5, 6}) D[0][0] += k / 4;
try { D[0][0] = 8; throw 1; D[0][0] = 7; } catch (...) { D[0][1] = 9; }
double *p = new double[2]{5}; D[0][0] = p[0] + p[1]; delete[] p; std::cout << std::flush;
D[0][0] = std::abs(-2.5); D[0][1] = std::sqrt(2.f);
`,
);

/** These may be refused. */
export const AWKWARD_C = inEither(
  String.raw`
int i = 0; D[i][i++] = 9;
int i = 0; D[0][0] = i++ + 10 * i++;
int i = 0; i = i++; D[0][0] = i;
static int k$; static int f$(void) { return ++k$; } static double g$(int a, int b) { return a - b; }¦D[0][0] = g$(f$(), f$()); D[0][1] = g$(k$, f$());
static int k$; static int f$(void) { return k$ = 1; }¦D[k$][0] = f$();
int i = 2147483647; i++; D[0][0] = i;
D[0][0] = (unsigned)-1.5; D[0][1] = 1 << 33;
D[0][2] = 9;
struct S$ { double a, b; };¦struct S$ s = {5, 6}; (&s.a)[1] = 9; D[0][0] = s.b;
struct S$ { double a, b; };¦struct S$ s = {5, 6}; memset(&s.a, 0, sizeof s); D[0][0] = s.b;
struct S$ { double a, b; };¦struct S$ *s = (struct S$ *)D; s[1].b = 9;
struct S$ { double a, b; };¦struct S$ s = {5, 6}; ((struct S$ *)&s.a)->b = 9; D[0][0] = s.b;
union U$ { double a, b; };¦union U$ u; u.a = 5; u.b = 6; D[0][0] = u.a;
struct S$ { union { double a, b; }; };¦struct S$ u; u.a = 5; u.b = 6; D[0][0] = u.a;
struct S$ { int k : 2; };¦struct S$ s; s.k = 7; D[0][0] = s.k;
#pragma pack(push, 1)↵struct S$ { char c; double a; };↵#pragma pack(pop)↵¦D[0][0] = sizeof(struct S$);
memset(D, 63, 8);
float *f = (float *)D; f[1] = 9;
double x = 1, *p = ({ &x; }); x = 2; *p = 9; D[0][0] = x;
{ __typeof__(({ 1.; })) D[2][2]; D[0][0] = 9; }
static int f$(const void *a, const void *b) { return *(const double *)a < *(const double *)b ? 1 : -1; }¦qsort(D, 4, 8, f$);
static double *g$; static int f$(const void *a, const void *b) { *g$ = 9; return 0; }¦int k[2] = {1, 2}; g$ = D[1]; qsort(k, 2, 4, f$);
static int f$(const void *a, const void *b) { static int n; return ++n; }¦int k[2] = {1, 2}; qsort(k, 2, 4, f$); D[0][0] = f$(0, 0);
static void f$(double **p) { **p = 9; }¦{ double *p __attribute__((cleanup(f$))) = D[0]; D[0][0] = 5; }
static void f$(int n, ...) { va_list a; va_start(a, n); *va_arg(a, double *) = 9; va_end(a); }¦f$(1, D[1]);
static jmp_buf j$; static void f$(void) { longjmp(j$, 1); }¦if (!setjmp(j$)) { f$(); D[0][0] = 9; }
double *p = (double *)memchr(D, 0, 8); D[0][0] = 5; *p = 9;
double *p = (double *)memchr(D, 0, 8); p[1] = 9;
double *p = (double *)malloc(16); p[0] = 5; double *q = (double *)realloc(p, 32); q[0] += 1; D[0][0] = q[0];
double *p = (double *)malloc(16); p[0] = 5; free(p); D[0][0] = p[0];
int k = atoi("1"); D[k][0] = 9;
int k = atoi("1"); double *p = k ? D[1] : D[0]; D[1][0] = 5; *p = 9;
int k = atoi("1"); double *w[2] = {D[0], D[1]}; w[k][0] = 9;
struct S$ { double *p; };¦int k = atoi("1"); struct S$ s[2] = {{D[0]}, {D[1]}}, t = s[k]; D[1][0] = 5; *t.p = 9;
struct S$ { double a[2]; };¦int k = atoi("1"); struct S$ s[2] = {{{5}}, {{6}}}; s[k].a[0] = 9; D[0][0] = s[1].a[0];
int z = atoi("2"); double t[z][z]; t[1][0] = 5; double *p = t[0]; p[2] = 9; D[0][0] = t[1][0];
int z = atoi("2"); double t[z][2]; t[1][0] = 5; double *p = t[0]; p[2] = 9; D[0][0] = t[1][0];
int k = 0; printf("%n", &k); k++; char s[9]; sprintf(s, "ab%n", &k); D[0][0] = k;
goto in; { D[0][0] = 8; in: D[0][1] = 9; }
void *l = &&end; goto *l; D[0][0] = 9; end: ;
switch (2) { case 1 ... 3: D[0][0] = 9; }
D[0][0] = 0 ?: 9;
double x = 0; for (int i = 0; i < 10; i++) x += 0.1; if (x == 1) D[0][0] = 9;
D[0][0] = (1e16 + 1) - 1e16; D[0][1] = (1e16L + 1) - 1e16L;
D[0][0] = (1 + 1e-18L) - 1 > 0;
const char *s = "ab"; char t[] = "ab"; D[0][0] = s[1]; D[0][1] = sizeof t; D[1][0] = '\377'; D[1][1] = sizeof "abc";
static const double c$[1] = {5};¦extern double e$[2]; D[0][0] = c$[0];
static double g$ = 1; __attribute__((constructor)) static void f$(void) { g$ = 9; }¦D[0][0] = g$;
`,
  `
auto x = 2.5; D[0][0] = x;
{ __auto_type D = 5; D = 6; }
void f(void) { D[0][0] = 9; } D[0][0] = 5; f();
static int f$(a) double a; { return a; }¦D[0][0] = f$(2.5);
double t[4] = {[0 ... 2] = 5}; D[0][0] = t[1];
double g$[2]; double *p$ = g$; double g$[2] = {5, 6};¦p$[0] = 9; D[0][0] = g$[0];
`,
  `
struct S$ { double *p; ~S$() { *p = 9; } };¦{ S$ s{D[0]}; D[0][0] = 5; }
static double g$; struct S$ { ~S$() { g$ = 9; } };¦{ S$ s; g$ = 5; } D[0][0] = g$;
static double g$; struct S$ { ~S$() { g$ = 9; } };¦S$ *s = new S$; g$ = 5; delete s; D[0][0] = g$;
static double g$; struct S$ { ~S$() { g$ = 9; } };¦{ std::vector<S$> s(1); g$ = 5; } D[0][0] = g$;
struct S$ { double a; S$() : a(1) {} S$(const S$ &o) : a(o.a + 1) {} };¦S$ s, t = s; D[0][0] = t.a;
struct S$ { double a; void operator=(const S$ &o) { a = o.a + 1; } };¦S$ s{5}, t{6}; t = s; D[0][0] = t.a;
struct S$ { double *p; void operator+(int k) { *p = k; } };¦S$ s{D[0]}; s + 9;
struct S$ { double *p; double &operator()(int k) { return p[k]; } double &operator[](int k) { return p[k + 1]; } };¦S$ s{D[0]}; s(0) = 9; s[0] = 8;
struct S$ { double *p; operator double() { return *p = 9; } };¦S$ s{D[0]}; double x = s;
struct S$ { double *p; operator double &() { return *p; } };¦S$ s{D[0]}; double &x = s; D[0][0] = 5; x = 9;
struct S$ { double a; S$ *operator&() { a = 9; return this; } };¦S$ s{1}; &s; D[0][0] = s.a;
struct S$ { double a; S$(double x) : a(2 * x) {} };¦S$ s = 3.; D[0][0] = s.a; S$ t[1] = {4.}; D[0][1] = t[0].a;
struct A$ { virtual double f() { return 5; } }; struct B$ : A$ { double f() { return 6; } };¦B$ b; A$ &a = b; D[0][0] = a.f();
struct S$ { double a; double f() { return 5; } double f() const { return 6; } };¦const S$ s{1}; D[0][0] = s.f();
enum E$ { a$ = 1 }; static double operator+(E$, E$) { return 9; }¦D[0][0] = a$ + a$;
template <class T> double f$(T) { return 5; } template <> double f$<int>(int) { return 6; }¦D[0][0] = f$(1);
template <int N> double f$() { return 5; } template <> double f$<2>() { return 6; }¦D[0][0] = f$<2>(); D[0][1] = f$<1>();
template <int N> double f$(); template <> double f$<2>() { return 6; } template <> double f$<3>() { return 7; }¦D[0][0] = f$<3>();
template <class T> struct S$ { static constexpr T a = T(1) / 2; };¦D[0][0] = S$<int>::a;
template <class T> constexpr T a$ = T(1) / 2;¦D[0][0] = a$<int>;
template <class T> int f$() { static int n; return ++n; }¦f$<int>(); D[0][0] = f$<int>(); D[0][1] = f$<long>();
template <class T> void f$(T &&x) { x = 9; }¦f$(D[0][0]);
template <class T> T f$(T a, T b) { return a / b; } static double f$(double, int) { return 9; }¦D[0][0] = f$(1., 2);
static double f$(double &) { return 5; } static double f$(double &&) { return 6; }¦D[0][0] = f$(1.);
static double f$(const double *) { return 5; } static double f$(double *) { return 6; }¦D[0][0] = f$(D[0]);
static double f$(long long) { return 5; } static double f$(int) { return 6; } static double f$(bool) { return 7; }¦D[0][0] = f$(1 < 2); D[0][1] = f$('a');
namespace n$ { static double sqrt(int) { return 9; } static double f() { return sqrt(4.); } }¦D[0][0] = n$::f();
namespace n$ { double x = 5; } namespace m$ = n$;¦m$::x = 9; D[0][0] = n$::x;
namespace n$ { inline namespace v { double x = 5; } }¦n$::x = 9; D[0][0] = n$::v::x;
std::vector<double> a{5}, b{6}; double *p = a.data(); std::swap(a, b); D[0][0] = *p; auto c = std::move(a); D[0][1] = a.size();
std::vector<double> a{5}; double &r = a[0]; a = {6}; D[0][0] = r;
struct B$ { static double x; static double g(); }; double B$::x = 5; double B$::g() { return x; } struct A$ { double x; double f() { return B$::g(); } };¦A$ a{6}; D[0][0] = a.f();
std::vector<bool> a{true}; auto r = a[0]; r = false; D[0][0] = a[0];
std::vector<double> a{5, 6}; a.erase(a.begin()); D[0][0] = a[0];
auto r = std::ref(D[0][0]); D[0][0] = 5; r.get() = 9;
std::tie(D[0][0], D[0][1]) = std::make_pair(8, 9);
std::function<void()> f = [&] { D[0][0] = 9; }; D[0][0] = 5; f();
int k = 0; auto f = [k]() mutable { return ++k; }; f(); D[0][0] = f() + k;
auto f = [p = D[1]] { *p = 9; }; D[1][0] = 5; f();
auto f = [&]() -> double & { return D[0][0]; }; f() = 9;
std::for_each(D[0], D[0] + 2, [&](double &x) { D[1][0] += x; });
if (int k = 3; k > 2) D[0][0] = k;
double (x) = 5; { double (x); x = 6; } D[0][0] = x;
typedef double T; double x = 5; { T(x); x = 6; } D[0][0] = x;
struct S$ { double a; };¦double S$::*m = &S$::a; S$ s{5}; s.*m = 9; D[0][0] = s.a;
new (D[1]) double(9);
std::istringstream in("9"); in >> D[0][0];
std::complex<double> z(1, 2); z = 3; D[0][0] = z.real();
std::valarray<double> v = {5, 6}; v *= 2; D[0][0] = v[1];
std::valarray<int> v = {5, 6}; D[0][0] = v[0] / 2;
std::pair<int, int> v = {5, 6}; D[0][0] = v.first / 2;
std::string s = "ab"; s[0] = 300; D[0][0] = s[0];
std::map<int, int> m; m[0] = 2.5; D[0][0] = m[0];
static double f$() { throw 1; }¦try { D[0][0] = f$(); } catch (int k) { D[0][1] = k + 8; }
try { std::vector<double> v; v.at(3) = 1; D[0][0] = 9; } catch (...) {}
double x = 5; const double &r = std::max(x, 1.); x = 9; D[0][0] = r;
double x = 5, y = 1; sscanf("7", "%lf", &y); const double &r = std::max(x, y - 9); x = 9; D[0][0] = r;
D[0][0] = abs(-2.5); D[0][1] = sqrt(2.f); D[1][0] = std::pow(2.f, 0.5);
`,
);
