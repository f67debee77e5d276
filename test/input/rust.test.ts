import { expect, test } from "vitest";
import { readSheet } from "../../generator/input/sheet.js";
import { compareReader, foundIn, rowsIn } from "../support/differential.js";

const START = "let mut D = [[1.0, 2.0], [3.0, 4.0]];\n";
const after = (code) => String(rowsIn("rust", START + code));
const THIRD = Math.fround(1 / 3);

// The expected entries are those that rustc prints.
test.each([
  ["for r in D.iter_mut() { r[0] /= 2.0; }", "0.5,2,1.5,4"],
  ["for r in &mut D { for x in r { *x = -*x; } }", "-1,-2,-3,-4"],
  ["for mut r in D { r[0] = 9.0; }", "1,2,3,4"],
  ["let r = &mut D[0]; r[1] = 9.0;", "1,9,3,4"],
  ["let mut r = D[0]; r[1] = 9.0;", "1,2,3,4"],
  ["D[0][0] = -1 as f64 / 2.0; D[1][1] = (7.9 as i32) as f64;", "-0.5,2,3,7"],
  ["D[0][0] = (-1.5 as u8) as f64; D[0][1] = (300i32 as u8) as f64; D[1][0] = (-7 % 4) as f64;", "0,44,-3,4"],
  ["/* a /* b */\nD[0][0] = 9.0;\n// */", "1,2,3,4"],
  ["D[0].reverse();", "2,1,3,4"],
  ["let a = 1.0; { let a = 2.0; } D[0][1] = a;", "1,1,3,4"],
  ["let a = 1.0; let f = || a; let a = 5.0; D[0][1] = f() + a;", "1,6,3,4"],
  ["let a = 1.0 / 3.0; D[0][0] = a as f64; let b: f32 = a;", `${THIRD},2,3,4`],
  ["type Real = f32; const C: Real = 1.0 / 3.0; D[0][0] = C as f64;", `${THIRD},2,3,4`],
  ["const A: f64 = B * 2.0; const B: f64 = 4.0; D[0][0] = A;", "8,2,3,4"],
  ["let t = ((1.0, 7.0), 2.0); D[0][0] = t.0.1;", "7,2,3,4"],
  ["D[0][0] = 'a: loop { loop { break 'a 6.0; } };", "6,2,3,4"],
  ["let k = 3; if k >= 3 { D[0][0] = 0.0; }", "0,2,3,4"],
  ["let [a, b] = &mut D[1]; std::mem::swap(a, b);", "1,2,4,3"],
  ['println!("{:?} {x}", D, x = D[0][0]); apply(&D); apply(D);', "1,2,3,4"],
])("Rust means what it says: %s", (code, entries) => expect(after(code)).toBe(entries));

test.each([
  ["apply(&mut D);", /"apply" may change it/],
  ["let r = pick(&mut D); D = [[1.0, 2.0], [3.0, 4.0]]; r[0] = 1.0;", /"pick" is not read/],
  ["D[1].rotate_left(1);", /"rotate_left" may change it/],
  ["double!(D);", /the macro "double" is not read/],
  ["#[cfg(test)]\nD[0][0] = 2.0;", /#\[cfg\]/],
  ["D[2][0] = 1.0;", /outside the array/],
  ["D[k][0] = 1.0;", /"k" has no known value/],
  ["let t = (1.0 / 3.0, 2.0f32); D[0][0] = t.0 as f64;", /not clear whether this is an f32/],
  ["let a: u8 = 200; D[0][0] = (a + a) as f64;", /overflows/],
  ["let mut c = 0.0; let it = [1.0].iter().map(|x| { c += x; c }); D[0][0] = c;", /closure/],
  ["let f = move || D[0][0] = 1.0;", /with move that may change/],
  ["let D = [[1.0, 2.0], [3.0, 4.0 + [1.0]]];", /one number is needed/],
])("Rust is refused with its line: %s", (code, reason) => {
  expect(after(code)).toMatch(/^line [23]: /);
  expect(after(code)).toMatch(reason);
});

test("a method of the file's own trait hides that of the standard library", () =>
  expect(after("trait T { fn reverse(&mut self) {} }\nD[0].reverse();")).toMatch(/"reverse" may change it/));

test("each owner has its own constants", () => {
  const source = `impl A { const C: f64 = 1.0; }
impl B { const C: f64 = 2.0; const D: [[f64; 2]; 1] = [[Self::C, A::C]]; }`;
  expect(rowsIn("rust", source)).toEqual([[2, 1]]);
});

test("a wrapper and a real type from elsewhere are named as assumptions", () => {
  const { notes, entries } = foundIn("rust", "const D: Block<Float> = Block::new([[1.0, 2.0], [3.0, 0.5]]);");
  expect(entries.map(({ held }) => held)).toEqual([1, 2, 3, 0.5]);
  expect(notes.join()).toMatch(/taken for f64.*hold it unchanged/);
});

const programOf = (items, code) => `${items}\nfn main() {\n${START}${code}\n}`;

// Each case has the items of a file, the statements of its main function, and the entries that rustc prints.
test.each([
  ["#[derive(PartialEq)] enum K { Aa, Bb } use K::Aa as Cc;", "if K::Aa == Cc { D[0][0] = 9.0; }", [9, 2, 3, 4]],
  ["mod a { pub const C: f64 = 5.0; } mod b { pub const C: f64 = 6.0; } use a as c;", "D[0][0] = c::C;", [5, 2, 3, 4]],
  ["mod a { pub const C: f64 = 5.0; } const C: f64 = 6.0;", "use a::C; D[0][0] = C;", [5, 2, 3, 4]],
  ["mod a { pub const C: f64 = 5.0; } const C: f64 = 6.0;", "use a::*; D[0][0] = C;", [5, 2, 3, 4]],
  ["mod a { pub const N: usize = 5; } use a::N;", "D[0][0] = N as f64;", [5, 2, 3, 4]],
  ["const K: usize = 7; use self::K as N;", "D[0][0] = N as f64;", [7, 2, 3, 4]],
  ["const N: usize = 7; mod a { use super::*; pub fn f() -> f64 { N as f64 } }", "D[0][0] = a::f();", [7, 2, 3, 4]],
  ["const N: usize = 7; mod a { pub fn f() -> f64 { super::N as f64 } }", "D[0][0] = a::f();", [7, 2, 3, 4]],
  ["const N: usize = 7;", "D[0][0] = self::N as f64;", [7, 2, 3, 4]],
  ["const C: f64 = 5.0;", "{ const C: f64 = 6.0; } D[0][0] = C;", [5, 2, 3, 4]],
  ["fn f() -> f64 { 5.0 }", "{ fn f() -> f64 { 6.0 } } D[0][0] = f();", [5, 2, 3, 4]],
  ["", "let x = 0.1; D[0][0] = x as f64; let _ = f32::from(x);", [0.10000000149011612, 2, 3, 4]],
  ["", "let x = 0.1; D[0][0] = x as f64; let y = std::f32::consts::PI * x;", [0.10000000149011612, 2, 3, 4]],
  ["use std::f32::consts::PI;", "let x = 0.1; D[0][0] = x as f64; let y = PI * x;", [0.10000000149011612, 2, 3, 4]],
  ["use std::primitive::f32 as R;", "let x: R = 0.1; D[0][0] = x as f64;", [0.10000000149011612, 2, 3, 4]],
  ["", "let k = (1, 2); match k { (1, 3) => D[0][0] = 5.0, (a, b) => D[0][0] = 6.0 }", [6, 2, 3, 4]],
  ["", "let v = vec![1.0, 2.0, 3.0]; match v[..] { [a, b] => D[0][0] = 5.0, _ => D[0][0] = 6.0 }", [6, 2, 3, 4]],
  ["", "let v = vec![1.0, 2.0, 3.0]; match v.as_slice() { [] => D[0][0] = 5.0, _ => D[0][0] = 6.0 }", [6, 2, 3, 4]],
  [
    "struct Op { d: Vec<Vec<f64>>, h: f64 } impl Op { fn new(n: usize, h: f64) -> Self { let mut op = Self { d: vec![vec![0.0; n]; n], h }; op.set(0, 0, -1.0); op.set(0, 1, 1.0); op } fn set(&mut self, i: usize, j: usize, x: f64) { self.d[i][j] = x / self.h; } fn get(&self, i: usize, j: usize) -> f64 { self.d[i][j] } }",
    "let op = Op::new(2, 1.0); D[0][0] = op.get(0, 0);",
    [-1, 2, 3, 4],
  ],
  [
    "struct M { n: usize, a: Vec<f64> } impl std::ops::Index<(usize, usize)> for M { type Output = f64; fn index(&self, (i, j): (usize, usize)) -> &f64 { &self.a[i * self.n + j] } } impl std::ops::IndexMut<(usize, usize)> for M { fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut f64 { &mut self.a[j * self.n + i] } }",
    "let mut m = M { n: 2, a: vec![0.0; 4] }; m[(0, 1)] = 5.0; D[0][0] = m[(1, 0)];",
    [5, 2, 3, 4],
  ],
  [
    "fn flip<const N: usize>(a: [f64; N]) -> [f64; N] { let mut b = [0.0; N]; for k in 0..N { b[k] = -a[N - 1 - k]; } b }",
    "D[1] = flip(D[0]);",
    [1, 2, -2, -1],
  ],
  [
    "fn r(a: i32, b: i32) -> f64 { a as f64 / b as f64 }",
    "let v: Vec<f64> = [(1, 2), (3, 4)].iter().map(|&(a, b)| r(a, b)).collect(); D[0].copy_from_slice(&v);",
    [0.5, 0.75, 3, 4],
  ],
  [
    "",
    "let h = 1.0; let v: Vec<Vec<f64>> = D.iter().map(|row| row.iter().map(move |x| x / h).collect()).collect(); D[0][0] = v[1][1];",
    [4, 2, 3, 4],
  ],
  ["", "for x in D.iter_mut().flatten() { *x *= 2.0; }", [2, 4, 6, 8]],
  [
    "#[derive(Clone, Copy)] enum Order { Second, Fourth } impl Order { fn row(self) -> [f64; 2] { match self { Self::Second => [5.0, 6.0], Order::Fourth => [7.0, 8.0] } } }",
    "D[0] = Order::Fourth.row();",
    [7, 8, 3, 4],
  ],
  [
    "fn t(o: usize) -> Option<[f64; 2]> { match o { 2 => Some([5.0, 6.0]), _ => None } }",
    "D[0] = t(2).unwrap();",
    [5, 6, 3, 4],
  ],
  [
    'fn t(o: usize) -> Result<[f64; 2], String> { if o != 2 { return Err(format!("no {o}")); } Ok([5.0, 6.0]) }',
    'D[0] = t(2).expect("x");',
    [5, 6, 3, 4],
  ],
  ["", "let mut v = vec![1.0]; v.resize(2, 0.0); D[0].copy_from_slice(&v);", [1, 0, 3, 4]],
  ["", "let mut v = vec![]; v.extend(D[0].iter().rev().map(|x| -x)); D[1].copy_from_slice(&v);", [1, 2, -2, -1]],
  [
    "",
    "let v = [5.0, 6.0, 7.0, 8.0]; for (i, r) in v.chunks(2).enumerate() { D[i].copy_from_slice(r); }",
    [5, 6, 7, 8],
  ],
  [
    "#[derive(Clone)] struct S { a: [f64; 2] } impl S { fn scaled(mut self, s: f64) -> Self { self.a[0] *= s; self } fn len(&self) -> usize { 7 } }",
    "let s = S { a: [1.0, 2.0] }; let t = s.clone().scaled(3.0); D[0] = t.a; D[1] = s.a; D[1][1] = (t.len() + D.len()) as f64;",
    [3, 2, 1, 9],
  ],
  [
    "#[derive(Clone, Copy)] struct S { a: f64 } impl S { fn f(mut self) { self.a = 9.0; } }",
    "let mut s = S { a: 5.0 }; let r = &mut s; r.f(); D[0][0] = s.a;",
    [5, 2, 3, 4],
  ],
  ["", "let mut k = 1.0; let f = move || k; k = 5.0; D[0][0] = f();", [1, 2, 3, 4]],
  ["fn f<const N: usize>(a: [f64; N]) -> f64 { N as f64 }", "D[0][0] = f([1.0, 2.0]);", [2, 2, 3, 4]],
  [
    "struct S { a: f64 } impl S { fn f<'a>(&'a mut self) -> &'a mut f64 { &mut self.a } }",
    "let mut s = S { a: 1.0 }; *s.f() = 9.0; D[0][0] = s.a;",
    [9, 2, 3, 4],
  ],
  [
    "#[derive(Clone, Copy)] struct S { a: f64 } impl S { fn f(self, x: f64) -> f64 { self.a } }",
    "let mut s = S { a: 1.0 }; D[0][0] = s.f({ s.a = 9.0; 1.0 });",
    [1, 2, 3, 4],
  ],
  ["", "let mut a = 2.0f64; D[0][0] = a.max({ a = 9.0; 1.0 });", [2, 2, 3, 4]],
  [
    "struct S { a: f64 } enum E { S { a: f64 } } impl S { fn f(&self) -> f64 { 5.0 } } impl E { fn f(&self) -> f64 { 6.0 } }",
    "D[0][0] = E::S { a: 1.0 }.f();",
    [6, 2, 3, 4],
  ],
])("names, types, methods and patterns are those of Rust: %s %s", (items, code, entries) => {
  expect(rowsIn("rust", programOf(items, code)).flat()).toEqual(entries);
});

test.each([
  [
    "",
    "let s: std::collections::BTreeSet<i32> = [3, 1, 1].into_iter().collect(); for k in s { D[0][0] = D[0][0] * 10.0 + k as f64; }",
    [113, 2, 3, 4],
  ],
  [
    "",
    "let s = [3, 1, 1].into_iter().collect::<std::collections::BTreeSet<_>>(); D[0][0] = s.len() as f64;",
    [2, 2, 3, 4],
  ],
  [
    "struct G<'a>(&'a mut f64); impl Drop for G<'_> { fn drop(&mut self) { *self.0 = 9.0; } }",
    "{ let g = G(&mut D[0][0]); }",
    [9, 2, 3, 4],
  ],
  [
    "struct G<'a> { r: &'a mut [[f64; 2]; 2] } impl<'a> Drop for G<'a> { fn drop(&mut self) { self.r[0][0] = 9.0; } }",
    "{ let g = G { r: &mut D }; }",
    [9, 2, 3, 4],
  ],
  [
    "#[derive(Clone, Copy)] enum K { A, B } impl PartialEq for K { fn eq(&self, o: &K) -> bool { true } }",
    "if K::A == K::B { D[0][0] = 9.0; }",
    [9, 2, 3, 4],
  ],
  ["fn f<const N: usize>() -> f64 { N as f64 }", "D[0][0] = f::<3>();", [3, 2, 3, 4]],
  [
    "struct S<const M: usize>; impl<const M: usize> S<M> { fn f() -> f64 { M as f64 } }",
    "D[0][0] = S::<3>::f();",
    [3, 2, 3, 4],
  ],
  ["", "let f = || 5.0; { fn f() -> f64 { 6.0 } D[0][0] = f(); }", [6, 2, 3, 4]],
  ["const C: f64 = 5.0;", "#[cfg(any())] const C: f64 = 6.0; D[0][0] = C;", [5, 2, 3, 4]],
  ["", "let n = std::mem::size_of::<f64>(); D[0][0] = n as f64;", [8, 2, 3, 4]],
  ["fn k() -> usize { 3 }", "let n = usize::max_value() % 7; D[0][0] = n as f64;", [1, 2, 3, 4]],
  ["", "let n = u8::MAX; D[0][0] = n as f64;", [255, 2, 3, 4]],
  [
    "#[derive(Default)] struct S { n: usize, h: f64 }",
    "let s = S::default(); let n = s.n; D[0][0] = n as f64;",
    [0, 2, 3, 4],
  ],
  ["enum K { a, b } use K::*;", "match b { a => D[0][0] = 5.0, b => D[0][0] = 6.0 }", [6, 2, 3, 4]],
  ["", "let p = std::ptr::addr_of_mut!(D); D = [[1.0, 2.0], [3.0, 4.0]]; unsafe { (*p)[0][0] = 9.0; }", [9, 2, 3, 4]],
  [
    "static mut S: [f64; 2] = [1.0, 2.0]; macro_rules! m { () => { unsafe { S[0] = 9.0; } } }",
    "m!(); D[0] = unsafe { S };",
    [9, 2, 3, 4],
  ],
  [
    "macro_rules! m { () => { return } } fn f(d: &mut [[f64; 2]; 2]) { m!(); d[0][0] = 9.0; }",
    "f(&mut D);",
    [1, 2, 3, 4],
  ],
  ["macro_rules! m { () => { break } }", "for k in 0..2 { m!(); D[0][k] = 9.0; }", [1, 2, 3, 4]],
  [
    "fn f(d: &mut [[f64; 2]; 2]) -> Option<i32> { let x: i32 = None?; d[0][0] = 9.0; None }",
    "f(&mut D);",
    [1, 2, 3, 4],
  ],
  [
    "fn f(d: &mut [[f64; 2]; 2]) -> Option<i32> { d[0][1] = 8.0; 0usize.checked_sub(1)?; d[0][0] = 9.0; None }",
    "f(&mut D);",
    [1, 8, 3, 4],
  ],
  ["async fn f(d: &mut [[f64; 2]; 2]) { d[0][0] = 9.0; }", "drop(f(&mut D));", [1, 2, 3, 4]],
  ["", 'debug_assert!({ D[0][0] = 9.0; true }); assert!(true, "{}", { D[0][1] = 9.0; 1 });', [9, 2, 3, 4]],
  [
    "struct S { a: f64 } impl Clone for S { fn clone(&self) -> S { S { a: 9.0 } } }",
    "let v = vec![S { a: 1.0 }; 2]; D[0][0] = v[0].a;",
    [9, 2, 3, 4],
  ],
  [
    "struct S { a: f64 } impl Clone for S { fn clone(&self) -> S { S { a: 9.0 } } }",
    "let v = [S { a: 1.0 }].to_vec(); D[0][0] = v[0].a;",
    [9, 2, 3, 4],
  ],
  [
    "struct S { a: f64 } impl FromIterator<f64> for S { fn from_iter<I: IntoIterator<Item = f64>>(i: I) -> S { S { a: 1.0 } } } impl std::ops::Index<usize> for S { type Output = f64; fn index(&self, i: usize) -> &f64 { &self.a } }",
    "let s: S = [5.0].into_iter().collect(); D[0][0] = s[0];",
    [1, 2, 3, 4],
  ],
  [
    "struct S { a: f64 } impl S { fn f(mut self) { self.a = 9.0; } } impl Copy for S {} impl Clone for S { fn clone(&self) -> S { *self } }",
    "let s = S { a: 5.0 }; s.f(); D[0][0] = s.a;",
    [5, 2, 3, 4],
  ],
  [
    "mod a { pub struct S(pub f64); impl S { pub fn f(&self) -> f64 { 5.0 } } } mod b { pub struct S(pub f64); pub trait T { fn f(&self) -> f64 { 6.0 } } impl T for S {} } use b::T;",
    "D[0][0] = b::S(1.0).f();",
    [6, 2, 3, 4],
  ],
  [
    "struct S<T> { a: T } impl S<i32> { fn f(&self) -> f64 { 5.0 } } impl S<f64> { fn f(&self) -> f64 { 6.0 } }",
    "D[0][0] = S { a: 1.0 }.f();",
    [6, 2, 3, 4],
  ],
  [
    "trait T { fn len(self) -> usize; } impl T for [f64; 2] { fn len(self) -> usize { 7 } }",
    "D[0][0] = D[0].len() as f64;",
    [7, 2, 3, 4],
  ],
  [
    "fn g(x: &mut f64) -> f64 { *x += 1.0; *x }",
    "let mut a = 0.0; let v: Vec<f64> = (0..3).map(|_| g(&mut a)).take(1).collect(); D[0][0] = a;",
    [1, 2, 3, 4],
  ],
  [
    "static mut K: f64 = 0.0; fn g() -> f64 { unsafe { K += 1.0; K } }",
    "let v: Vec<f64> = (0..3).map(|_| g()).rev().collect(); D[0][0] = v[0];",
    [1, 2, 3, 4],
  ],
  [
    "",
    "let mut k = 0.0; let mut f = move || { k += 1.0; k }; let mut g = f; f(); D[0][0] = g(); D[0][1] = k;",
    [1, 0, 3, 4],
  ],
  ["", "let it = D.iter_mut().map(|r| r[0] = 9.0); drop(it);", [1, 2, 3, 4]],
  [
    "struct M([f64; 2]); impl std::ops::Index<usize> for M { type Output = f64; fn index(&self, i: usize) -> &f64 { &self.0[i] } } impl std::ops::IndexMut<usize> for M { fn index_mut(&mut self, i: usize) -> &mut f64 { &mut self.0[i] } }",
    "let mut m = M([1.0, 2.0]); m[0].clone_from(&9.0); m[1] += 1.0; D[0] = m.0;",
    [9, 3, 3, 4],
  ],
  [
    "const C: f64 = 5.0; macro_rules! m { ($n:ident) => { const $n: f64 = 6.0; } }",
    "m!(C); D[0][0] = C;",
    [6, 2, 3, 4],
  ],
])("what is not followed leaves a doubt, and no wrong entry: %s %s", (items, code, entries) => {
  const rows = [entries.slice(0, 2), entries.slice(2)];
  expect(compareReader("rust", [{ source: programOf(items, code), rows }])).toEqual({ read: 0, refused: 1, wrong: [] });
});

// The layouts are those of the manuals of ndarray and nalgebra.
test.each([
  "DMatrix::from_row_slice(2, 3, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0])",
  "na::DMatrix::<f64>::from_vec(2, 3, vec![1.0, 4.0, 2.0, 5.0, 3.0, 6.0])",
  "Matrix2x3::new(2.0, 4.0, 6.0, 8.0, 10.0, 12.0) / 2.0",
  "SMatrix::<f64, 2, 3>::from([[1.0, 4.0], [2.0, 5.0], [3.0, 6.0]])",
  "{ type M = na::SMatrix<f64, 2, 3>; M::from([[1.0, 4.0], [2.0, 5.0], [3.0, 6.0]]) }",
  "matrix![1.0, 2.0, 3.0; 4.0, 5.0, 6.0]",
  "Array2::from_shape_vec((2, 3), vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0]).unwrap()",
  "0.5 * array![[2.0, 4.0, 6.0], [8.0, 10.0, 12.0]]",
  "{ let mut a = DMatrix::zeros(2, 3); for k in 0..6 { a[(k / 3, k % 3)] = (k + 1) as f64; } a }",
])("a matrix of a library is read by rows: %s", (code) => {
  expect(rowsIn("rust", `fn main() { let D = ${code}; }`)).toEqual([
    [1, 2, 3],
    [4, 5, 6],
  ]);
});

test("one subscript of a matrix of nalgebra is no row", () => {
  expect(rowsIn("rust", "let mut D = matrix![1.0, 2.0; 3.0, 4.0];\nD[1] = 9.0;")).toMatch(/line 2: .*one subscript/);
});

test("a table that is declared anew from itself is not read as it was", () =>
  expect(() => readSheet(`${START}let D = fix(D);`, { language: "rust", table: "D" })).toThrow(/line 2.*"fix"/));
