// Prints the matrix of a difference operator, for sbpgen to audit. Fill in the marked line, and then run
//
//     rustc driver.rs && ./driver | sbpgen audit -
//
// Declare your module below. In a crate, save this as examples/driver.rs, and use `cargo run --example driver`.

/// The number of points, which keeps the two ends apart up to order 12.
const POINTS: usize = 80;
/// A linear routine agrees with its matrix to this share of the terms' size, also in single precision.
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

/// Sets out = D u on n points with the spacing h = 1, which is the interval from 0 to n - 1.
#[allow(unused_variables)]
fn apply_operator(n: usize, h: Number, u: &mut [Number], out: &mut [Number]) {
    give_up("put a call of your routine in the line marked FILL IN"); // FILL IN, like: derivative(h, u, out);
}

/// The routine gets a copy of u, which it may overwrite, and an output of zeros, which it may add to.
fn evaluated(u: &[f64]) -> Vec<f64> {
    let mut copy: Vec<Number> = u.iter().map(|&x| x as Number).collect();
    let mut out = vec![0.0; POINTS];
    apply_operator(POINTS, 1.0, &mut copy, &mut out);
    if !out.iter().all(|x| x.is_finite()) {
        give_up("the routine gave a number that is not finite");
    }
    out.iter().map(|&x| x as f64).collect()
}

fn unit_vector(j: usize) -> Vec<f64> {
    (0..POINTS).map(|i| if i == j { 1.0 } else { 0.0 }).collect()
}

fn main() {
    // Column j of the matrix is the result for the unit vector j.
    let columns: Vec<Vec<f64>> = (0..POINTS).map(|j| evaluated(&unit_vector(j))).collect();

    // One more call, on uneven values of both signs, shows whether the matrix is all that the routine does.
    let u: Vec<f64> = (1..=POINTS).map(|j| 2.0 * ((j * j) as f64).sin()).collect();
    let result = evaluated(&u);
    let mut unset = 0;
    for i in 0..POINTS {
        let product: f64 = (0..POINTS).map(|j| columns[j][i] * u[j]).sum();
        let size: f64 = columns.iter().map(|column| column[i].abs()).sum();
        if (result[i] - product).abs() > TOLERANCE * size {
            give_up("the routine is not linear in u; turn off boundary data, sources and limiters");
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
        let row: Vec<String> = columns.iter().map(|column| written(column[i])).collect();
        println!("{}", row.join(" "));
    }
}
