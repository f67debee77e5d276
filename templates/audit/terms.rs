// Prints the terms of D2(b), an operator for (b u')', for sbpgen to audit. Fill in the marked line, and then run
//
//     rustc driver.rs && ./driver | sbpgen audit -
//
// Declare your module below. In a crate, save this as examples/driver.rs, and use `cargo run --example driver`.
// A line "i j k value" has the factor of b[k]*u[j] in row i. A term that no b multiplies has "none" for k.

/// The number of points, which keeps the two ends apart up to order 12.
const POINTS: usize = 80;
/// A bilinear routine agrees with its terms to this share of their size, also in single precision.
const TOLERANCE: f64 = 1e-5;

/// The type of your arrays. For single precision it is f32.
type Number = f64;

/// A double is printed with all its digits, and a single with the six places that it is good to.
fn written(x: f64) -> String {
    if std::mem::size_of::<Number>() == 4 {
        format!("{:.6}", x)
    } else {
        format!("{:.16e}", x)
    }
}

fn give_up(message: &str) {
    eprintln!("driver: {}", message);
    std::process::exit(2);
}

/// Sets out = D2(b) u on n points with the spacing h = 1, which is the interval from 0 to n - 1.
#[allow(unused_variables)]
fn apply_operator(n: usize, h: Number, b: &mut [Number], u: &mut [Number], out: &mut [Number]) {
    give_up("put a call of your routine in the line marked FILL IN"); // FILL IN, like: second(h, b, u, out);
}

/// The routine gets copies of b and u, which it may overwrite, and an output of zeros, which it may add to.
fn evaluated(b: &[f64], u: &[f64]) -> Vec<f64> {
    let copy_of = |values: &[f64]| -> Vec<Number> { values.iter().map(|&x| x as Number).collect() };
    let mut out = vec![0.0; POINTS];
    apply_operator(POINTS, 1.0, &mut copy_of(b), &mut copy_of(u), &mut out);
    if !out.iter().all(|x| x.is_finite()) {
        give_up("the routine gave a number that is not finite; it must not divide by b");
    }
    out.iter().map(|&x| x as f64).collect()
}

fn unit_vector(j: usize) -> Vec<f64> {
    (0..POINTS).map(|i| if i == j { 1.0 } else { 0.0 }).collect()
}

/// Column j of D2(b) is the result for the unit vector j.
fn columns_for(b: &[f64]) -> Vec<Vec<f64>> {
    (0..POINTS).map(|j| evaluated(b, &unit_vector(j))).collect()
}

fn main() {
    // A term is an entry of the matrix for the unit vector b = k, less that of the matrix for b = 0.
    let bare = columns_for(&[0.0; POINTS]);
    let matrices: Vec<_> = (0..POINTS).map(|k| columns_for(&unit_vector(k))).collect();
    let term = |i: usize, j: usize, k: usize| matrices[k][j][i] - bare[j][i];

    // One more call, on uneven values, shows whether these terms are all that the routine does.
    let u: Vec<f64> = (1..=POINTS).map(|j| 2.0 * ((j * j) as f64).sin()).collect();
    let b: Vec<f64> = (1..=POINTS).map(|j| 2.0 + ((j * j) as f64).cos()).collect();
    let result = evaluated(&b, &u);
    let mut unset = 0;
    for i in 0..POINTS {
        let mut product = 0.0;
        let mut size = 0.0;
        for j in 0..POINTS {
            product += bare[j][i] * u[j];
            size += bare[j][i].abs();
            for k in 0..POINTS {
                product += term(i, j, k) * b[k] * u[j];
                size += term(i, j, k).abs();
            }
        }
        if (result[i] - product).abs() > TOLERANCE * size {
            give_up("the routine is not linear in u and in b; turn off boundary data, sources and limiters");
        }
        if size == 0.0 {
            unset += 1;
        }
    }
    if unset == POINTS {
        give_up("the routine gave only zeros; it must write its result to out");
    } else if unset > 0 {
        eprintln!("driver: the routine leaves {} rows unset or zero", unset);
    }

    for i in 0..POINTS {
        for j in 0..POINTS {
            if bare[j][i] != 0.0 {
                println!("{} {} none {}", i, j, written(bare[j][i]));
            }
            for k in (0..POINTS).filter(|&k| term(i, j, k) != 0.0) {
                println!("{} {} {} {}", i, j, k, written(term(i, j, k)));
            }
        }
    }
}
