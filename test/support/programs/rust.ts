import { chooser } from "../differential.js";

// Seeded Rust programs. Each is the body of a function that leaves a 3×4 matrix D, and may call these functions.

export const RUST_FUNCTIONS = `
const W: [f64; 4] = [17.0 / 48.0, 59.0 / 48.0, 43.0 / 48.0, 49.0 / 48.0];
const THIRD: f32 = 1.0 / 3.0;
fn scale(row: &mut [f64], by: f64) { for x in row.iter_mut() { *x *= by; } }
fn by_value(mut row: [f64; 4]) -> f64 { row[0] = 9.5; row[0] + row[1] }
fn widened(x: f32) -> f64 { x as f64 }
fn first_above(row: &[f64], bound: f64) -> usize { for (j, &x) in row.iter().enumerate() { if x > bound { return j; } } 0 }
fn factorial(n: u32) -> u32 { if n == 0 { 1 } else { n * factorial(n - 1) } }
`;

export function rustProgram(seed) {
  const { between, chance, pick } = chooser(seed);
  const decimal = () =>
    pick([`${between(1, 9)}.0`, `${between(1, 9)}.`, `0.${between(1, 99)}`, `${between(1, 9)}.5e-1`]);
  const fraction = () => `${chance(0.3) ? "-" : ""}${between(1, 59)}.0 / ${between(2, 48)}.0`;
  const row = (loop) => (loop && chance(0.6) ? "i" : between(0, 2));
  const column = (loop) => (loop && chance(0.4) ? pick(["i", "3 - i", "i + 1"]) : between(0, 3));
  const entry = (loop) => `${pick(["D", "D", "E"])}[${row(loop)}][${column(loop)}]`;
  const integer = (loop) =>
    pick([
      () => `${between(-9, 9)} / ${between(1, 4)}`,
      () => `k % ${between(2, 5)}`,
      () => `(${decimal()} * -3.0) as i32`,
      () => `(k - 9) as u8`,
      () => `(${fraction()}) as u8`,
      () => `factorial(${between(0, 5)})`,
      () => `0x1f_i64 - 0b101`,
      () => (loop ? "i / 2" : "k.pow(2)"),
    ])();
  const real = (loop, depth = 0) =>
    pick([
      decimal,
      () => `(${fraction()})`,
      () => entry(loop),
      () => `W[${column(loop)}]`,
      () => `((${integer(loop)}) as f64)`,
      () => "a",
      () =>
        pick([
          "(THIRD as f64)",
          `widened(${fraction()})`,
          `f64::from(${fraction()}_f32)`,
          `(${decimal()} as f32 as f64)`,
        ]),
      () => `by_value(D[${row(loop)}])`,
      () => (depth > 1 ? "a" : `(${real(loop, depth + 1)} ${pick(["+", "-", "*"])} ${real(loop, depth + 1)})`),
      () => (depth > 1 ? "a" : `(-${real(loop, depth + 1)} / ${decimal()})`),
      () => `(if k > ${between(0, 6)} { ${decimal()} } else { ${decimal()} })`,
    ])();
  const condition = (loop) =>
    pick([
      () => `k ${pick(["<", ">=", "==", "!="])} ${between(0, 6)}`,
      () => `${entry(loop)} > ${between(-1, 2)}.013`,
      () => `k % 2 == 0 && !(a < 0.513)`,
      () => (loop ? `i == ${between(0, 2)}` : "k > 2 || a > 1.013"),
    ])();
  const simple = (loop) =>
    pick([
      () => `${entry(loop)} = ${real(loop)};`,
      () => `${entry(loop)} ${pick(["+=", "-=", "*="])} ${real(loop)};`,
      () => `a = ${real(loop)};`,
      () => `k ${pick(["+=", "-="])} 1;`,
      () => `{ let a = ${real(loop)}; ${entry(loop)} = a; }`,
      () => `{ let r = &mut D[${row(loop)}]; r[${column(loop)}] = ${decimal()}; }`,
      () => `{ let x = &mut ${entry(loop)}; *x /= ${decimal()}; }`,
      () => `{ let mut r = D[${row(loop)}]; r[1] = ${decimal()}; E[${row(loop)}] = r; }`,
      () => `{ let s = &mut D[${row(loop)}][1..${pick(["", "3", "=3"])}]; s[1] = -s[0]; s.reverse(); }`,
      () => pick(["E = D;", "D = E;", "std::mem::swap(&mut D, &mut E);", "D.swap(0, 2);", "D[1].reverse();"]),
      () => `scale(&mut D[${row(loop)}]${pick(["", "[..2]"])}, ${decimal()});`,
      () => `D[${row(loop)}][..2].copy_from_slice(&E[${row(loop)}][2..]);`,
      () => `for (x, w) in D[${row(loop)}].iter_mut().zip(W.iter()${pick(["", ".rev()", ".skip(1)"])}) { *x /= w; }`,
      () => `D.iter_mut().for_each(|r| r[${column(loop)}] *= -1.0);`,
      () => `{ let v: Vec<f64> = E[0].iter().map(|x| x * a).collect(); D[${row(loop)}][0] = v[2] + v.len() as f64; }`,
      () =>
        `{ let mut v = vec![${decimal()}; 2]; v.push(${real(loop)}); D[0][${column(loop)}] = v.iter().sum::<f64>(); }`,
      () => `{ let b = ${fraction()}; ${entry(loop)} = b as f64; ${pick(["let _c: f32 = b;", "widened(b);", ""])} }`,
      () => `{ let b = ${decimal()}; let f = |x: f64| x * b; let b = 2.0; ${entry(loop)} = f(b); }`,
      () => `{ let (p, q) = (${real(loop)}, ${between(0, 3)}); D[${row(loop)}][q] = p; }`,
      () => `{ let j = first_above(&E[${row(loop)}], 0.713); D[0][j] = ${decimal()}; }`,
      () => `${entry(loop)} = match k { 0 | 1 => 0.5, 2..=4 => ${decimal()}, _ => ${decimal()} };`,
      () => `/* D[0][0] = 1.0; /* nested */ D[0][1] = 2.0; */`,
    ])();
  // These are beyond the reader, and change D.
  const hard = () =>
    pick([
      "D[1].rotate_left(1);",
      "D[0].sort_by(|x, y| x.partial_cmp(y).unwrap());",
      "{ let p = D[2].as_mut_ptr(); unsafe { *p.add(1) = 7.0; } }",
      "{ let (top, rest) = D.split_at_mut(1); rest[0][0] = top[0][1]; }",
      "if let Some(x) = D[1].last_mut() { *x = 3.0; }",
      "{ let mut it = D[0].iter_mut(); it.next(); for x in it { *x = 1.0; } }",
      "D[(k.count_ones() % 3) as usize][0] = 4.0;",
      "if k.is_positive() { D[0][0] = 4.0; }",
      "{ let mut c = 0.0; let v: Vec<f64> = W.iter().map(|x| { c += x; c }).rev().collect(); D[0][0] = v[0]; }",
      "for r in D.chunks_mut(2) { r[0][0] = 2.0; }",
    ]);
  const statement = (loop) => {
    if (chance(0.015)) return hard();
    if (chance(0.15))
      return `if ${condition(loop)} { ${simple(loop)} }${chance(0.5) ? ` else { ${simple(loop)} }` : ""}`;
    if (loop && chance(0.15)) return `if ${condition(loop)} { ${pick(["break", "continue"])}; }`;
    if (loop || chance(0.75)) return simple(loop);
    const body = `${statement(true)} ${statement(true)}`;
    return pick([
      `for i in ${pick(["0..3", "1..=2", "(0..3).rev()", "(0..3).step_by(2)"])} { let i: usize = i; ${body} }`,
      `{ let mut next = 0usize; while next < 3 { let i = next; next += 1; ${body} } }`,
      `'outer: for i in 0..3usize { for j in 0..4 { if j > i { continue 'outer; } D[i][j] += 1.0; } }`,
    ]);
  };
  const matrix = () =>
    `[${Array.from({ length: 3 }, () => `[${Array.from({ length: 4 }, fraction).join(", ")}]`).join(",\n")}]`;
  return [
    `let mut D: [[f64; 4]; 3] = ${matrix()};`,
    `let mut E = ${chance(0.5) ? "[[0.25_f64; 4]; 3]" : "D"};`,
    `let mut a: f64 = ${decimal()};`,
    `let mut k: i32 = ${between(0, 6)};`,
    ...Array.from({ length: between(3, 8) }, () => statement(false)),
  ].join("\n");
}
