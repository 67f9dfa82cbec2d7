//! Portfolios whose attributes multiply enough materials by each other for semidefinite relaxations.

use super::models::number;
use fastrand::Rng;
use std::fmt::Write;

const MATERIALS: [&str; 6] = ["water", "a", "b", "c", "d", "e"];

/// Every product of two of the materials, some squares, and some cubic terms of each shape.
fn dense_cubic(random: &mut Rng, materials: &[&str]) -> String {
    let (mut text, has_squares) = ("1".to_owned(), random.u8(0..4) > 0);
    for (position, a) in materials.iter().enumerate() {
        write!(text, " + {}*{a}", number(random, -1.0, 3.0)).unwrap();
        for b in &materials[..position + usize::from(has_squares)] {
            write!(text, " + {}*{a}*{b}", number(random, -8.0, 8.0)).unwrap();
        }
    }
    for _ in 0..random.usize(0..8) {
        let factors = [(); 3].map(|()| materials[random.usize(0..materials.len())]);
        write!(
            text,
            " + {}*{}",
            number(random, -20.0, 20.0),
            factors.join("*")
        )
        .unwrap();
    }
    text
}

/// Three products on one or two pools. The seed also chooses the kind of objective, whether volumes are
/// free, whether a pool has a capacity, and whether a product can dilute its pool.
pub fn random_families(seed: u64) -> String {
    let (random, mut text) = (&mut Rng::with_seed(seed), String::new());
    for name in MATERIALS {
        let (cost, most) = match name {
            "water" => (0.1, 1.0),
            _ => (number(random, 0.5, 3.0), number(random, 0.3, 0.7)),
        };
        writeln!(
            text,
            "material {name} {{ cost = {cost}; fraction <= {most} }}"
        )
        .unwrap();
    }
    let pools = ["p", "p, q"][random.usize(0..2)];
    let pool_limit = ["", "", "b <= 0.3", "volume <= 1.6", "volume <= 0.8"]
        [random.usize(0..if seed % 3 == 2 { 5 } else { 3 })];
    writeln!(
        text,
        "pool {pools} {{ inputs water, a, b, c, d; {pool_limit} }}"
    )
    .unwrap();
    for name in ["x", "y", "z"] {
        let curved = &MATERIALS[random.usize(0..2)..];
        let (gain, feel) = (
            dense_cubic(random, curved),
            dense_cubic(random, &MATERIALS[1..5]),
        );
        writeln!(
            text,
            "attribute gain_{name} = {gain}\nattribute feel_{name} = {feel}"
        )
        .unwrap();
        let direct = ["water, e", "water, a, e", "e"][random.usize(0..3)];
        let pooled = [">= 0.6", ">= 0.6", "= 0.8", ">= 0"][random.usize(0..4)];
        let volume = match seed % 3 {
            2 => [
                "price = 2.5; volume <= 1",
                "price = 2.5; 0.2 <= volume <= 1",
            ][random.usize(0..2)],
            _ => "volume = 1",
        };
        let (least, most) = (number(random, 0.8, 1.4), number(random, 1.2, 2.2));
        writeln!(
            text,
            "product {name} {{ from one of {pools}; direct {direct}; pooled {pooled}; {volume}
                 feel_{name} >= {least}; gain_{name} >= 1.1; cost <= {most} }}"
        )
        .unwrap();
    }
    writeln!(
        text,
        "material c {{ usage <= {} }}",
        number(random, 0.3, 1.0)
    )
    .unwrap();
    text + [
        "maximize 10 + x.gain_x + y.gain_y + z.gain_z\n",
        "minimize cost\n",
        "maximize profit\n",
    ][seed as usize % 3]
}
