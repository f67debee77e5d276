import { expect, test } from "vitest";
import { foundIn, rowsIn } from "../support/differential.js";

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
  ["let f = move || D[0][0] = 1.0;", /"move" is not understood/],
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
