use super::pooling::Pooling;
use super::separator::{Key, Separator};
use crate::algebra::Interval;
use crate::network::{Network, Recipe};
use crate::relax::lifting::{Frame, Lifting};
use crate::relax::relaxation::{Goal, Relaxation};
use crate::testing::{load, seeds};
use fastrand::Rng;
use std::fmt::Write;

const MATERIALS: usize = 5;

/// Shares that sum to 1, many of them 0: the cuts touch only such points.
fn shares(random: &mut Rng, count: usize) -> Vec<f64> {
    let mut shares: Vec<f64> = (0..count)
        .map(|_| f64::from(random.bool()) * random.f64())
        .collect();
    shares[random.usize(..count)] += 0.1;
    let sum: f64 = shares.iter().sum();
    shares.iter().map(|share| share / sum).collect()
}

/// Pool a holds m0 to m2, pool b holds m2 and m3, and both products may take m0 and m4 directly.
/// The limits are set so that a random recipe meets them, most of them exactly.
fn model_round_a_recipe(random: &mut Rng) -> (String, impl Fn(&Network) -> Recipe + use<>) {
    let levels: Vec<f64> = (0..MATERIALS).map(|_| 8.0 * random.f64() - 2.0).collect();
    let (a, b) = (shares(random, 3), shares(random, 2));
    let pools = [[a[0], a[1], a[2], 0.0, 0.0], [0.0, 0.0, b[0], b[1], 0.0]];
    let mut text = String::from("pool a { inputs m0, m1, m2 }\npool b { inputs m2, m3 }\n");
    let mut attribute = String::from("attribute q = 0*m0");
    for (material, level) in levels.iter().enumerate() {
        writeln!(
            text,
            "material m{material} {{ cost = {} }}",
            random.u8(1..9)
        )
        .unwrap();
        let sign = if *level < 0.0 { '-' } else { '+' };
        write!(attribute, " {sign} {}*m{material}", level.abs()).unwrap();
    }
    let level_of = |pool: &[f64; MATERIALS]| pool.iter().zip(&levels).map(|(q, l)| q * l).sum();
    let feeds: [f64; 4] = [
        level_of(&pools[0]),
        level_of(&pools[1]),
        levels[0],
        levels[4],
    ];
    let mut products = Vec::new();
    for product in 0..2 {
        let (mix, volume) = (shares(random, 4), 1.0 + 99.0 * random.f64());
        let level: f64 = mix
            .iter()
            .zip(feeds)
            .map(|(share, level)| share * level)
            .sum();
        let mut slack = || 1e-12 + [0.0, 0.0, random.f64()][random.usize(..3)];
        let limits = [
            format!("q <= {}", level + slack()),
            format!("q >= {}", level - slack()),
        ];
        let (least, most) = (volume / (1.0 + slack()), volume * (1.0 + slack()));
        let volumes = match random.u8(..4) {
            0 => format!("volume = {volume}"),
            1 => format!("volume >= {least}; volume <= {most}"),
            _ => format!("volume <= {most}"),
        };
        let limit = &limits[random.usize(..2)];
        let routes = "from a, b; direct m0, m4";
        writeln!(
            text,
            "product p{product} {{ price = 5; {routes}; {volumes}; {limit} }}"
        )
        .unwrap();
        products.push((mix, volume));
    }
    let recipe = move |network: &Network| {
        let mut recipe = Recipe::empty(network);
        for (mix, pool) in recipe.pools.iter_mut().zip(pools) {
            mix.direct = pool.iter().copied().collect();
        }
        for (product, (mix, volume)) in recipe.products.iter_mut().zip(&products) {
            product.volume = *volume;
            product.mix.pools = mix[..2].iter().copied().collect();
            product.mix.direct = [mix[2], 0.0, 0.0, 0.0, mix[3]].into_iter().collect();
        }
        recipe
    };
    (format!("{text}{attribute}\nmaximize profit\n"), recipe)
}

#[test]
fn no_pooling_cut_loses_a_recipe_and_each_kind_touches_some() {
    let mut touches = [0; 4];
    for seed in 0..seeds(300).max(300) {
        let random = &mut Rng::with_seed(seed);
        let (text, recipe) = model_round_a_recipe(random);
        let (model, full) = load(&text);
        let point = full.point(&recipe(&model.network));
        for round in 0..8 {
            let range = |(&value, bounds): (&f64, &Interval)| {
                let mut reach =
                    || [0.0, random.f64(), 1.0, 1.0][random.usize(..4)] * bounds.width();
                let near = Interval::new(value - reach(), value + reach());
                Interval::new(bounds.clamp(near.lower), bounds.clamp(near.upper))
            };
            let bounds: Vec<Interval> = point.iter().zip(&full.bounds).map(range).collect();
            // A tree's program has the fixed variables written as numbers.
            let restricted = full.restricted(bounds.clone(), true);
            let lifting = Lifting::new(if round % 2 == 0 { &full } else { &restricted });
            let mut frame = Frame::default();
            frame.set(
                &lifting,
                if round % 2 == 0 {
                    &bounds
                } else {
                    &restricted.bounds
                },
            );
            let position = |(var, &value)| frame.position(var, value).clamp(0.0, 1.0);
            let positions: Vec<f64> = (0..).zip(&point).map(position).collect();
            for key in keys(&lifting, random) {
                let mut entries = Vec::new();
                let constant = Pooling.write(key, &lifting, &frame, &mut entries);
                let term = |&(column, c): &(u32, f64)| {
                    c * lifting.columns[column as usize].monomial.value(&positions)
                };
                let value = constant + entries.iter().map(term).sum::<f64>();
                assert!(value >= 0.0, "{key:?} is {value} on {bounds:?}\n{text}");
                let is_used = entries.iter().any(|entry| term(entry).abs() > 1e-2);
                touches[usize::from(key.variant)] += usize::from(is_used && value < 1e-5);
            }
        }
    }
    assert!(touches.iter().all(|&count| count > 0), "{touches:?}");
}

/// Of every kind, for every limit and draw, at random places.
fn keys(lifting: &Lifting, random: &mut Rng) -> Vec<Key> {
    let mut keys = Vec::new();
    for (index, feeds) in (0..).zip(&lifting.feeds) {
        for quality in 0..feeds.qualities.len() {
            for draw in 0..feeds.draws.len() {
                keys.extend((0..16).map(|count| Key {
                    index,
                    variant: count % 4,
                    at: 8.0 * random.f64() - 4.0,
                    slope: [quality as f32, draw as f32],
                }));
            }
        }
    }
    keys
}

#[test]
fn pooling_cuts_close_the_gap_of_haverlys_problem() {
    let (_, program) = load(
        "material a { cost = 6 }\nmaterial b { cost = 16 }\nmaterial c { cost = 10 }
        attribute sulfur = 3*a + b + 2*c
        pool tank { inputs a, b }
        product x { price = 9; from tank; direct c; volume <= 100; sulfur <= 2.5 }
        product y { price = 15; from tank; direct c; volume <= 200; sulfur <= 1.5 }
        maximize profit",
    );
    let (lifting, mut relaxation) = (Lifting::new(&program), Relaxation::default());
    let goal = Goal {
        cutoff: f64::INFINITY,
        precision: 0.0,
        stall: 0.0,
        thorough: true,
        most_work: u64::MAX,
        stop: &|| false,
    };
    relaxation.load(&lifting, &program.bounds, None);
    // The pq bound is 500, and the optimum 400.
    let bound = -relaxation.solve(&lifting, goal).0;
    assert!((400.0..400.1).contains(&bound), "{bound}");
}
