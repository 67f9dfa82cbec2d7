//! Large models get an answer or a clear refusal, and searches that used to end without a useful recipe.

use crate::support::{Folder, assert_close};
use blendc::{Model, SolveOptions, Status};
use fastrand::Rng;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

fn names(prefix: &str, numbers: impl IntoIterator<Item = usize>) -> String {
    let names = numbers
        .into_iter()
        .map(|number| format!("{prefix}{number}"));
    names.collect::<Vec<_>>().join(", ")
}

fn solved(text: &str) -> serde_json::Value {
    let folder = Folder::with_model(text);
    let run = folder.line("solve model.blend --json --threads 1 --time-limit 600 -o recipe.json");
    folder.line("verify model.blend recipe.json").exits(0);
    run.exits(0).json()
}

#[test]
fn too_many_paths_are_refused_before_they_are_written() {
    let text = format!(
        "material {} {{ cost = 1 }}\npool {} {{ inputs all }}\n\
         product {} {{ volume = 1; from all }}\nminimize cost",
        names("m", 0..2000),
        names("l", 0..100),
        names("p", 0..1000),
    );
    let run = Folder::with_model(&text).line("check model.blend");
    run.exits(1)
        .says("model-too-large")
        .says("200 million paths");
}

#[test]
fn an_attribute_counts_with_the_terms_that_each_product_really_has() {
    // The cube has 171,700 terms, of which a product of ten materials has 220.
    let model = |direct: &str| {
        format!(
            "material {} {{ cost = 1 }}\nattribute q = ({})^3\n\
             product {} {{ volume = 1; direct {direct}; q <= 2 }}\nminimize cost",
            names("m", 0..100),
            names("m", 0..100).replace(',', " +"),
            names("p", 0..650),
        )
    };
    let error = Model::parse(&model("all")).unwrap_err();
    assert_eq!(error.diagnostics()[0].code(), "model-too-large");
    assert!(Model::parse(&model(&names("m", 0..10))).is_ok());
}

/// As many pools as products, with eight qualities. `feeders` of the earlier pools feed each pool.
fn pooling(size: usize, inputs: usize, draws: usize, feeders: usize) -> String {
    let (random, mut text) = (&mut Rng::with_seed(size as u64), String::new());
    for material in 0..size * 3 / 2 {
        let (cost, most) = (random.u32(5..16), random.u32(50..400));
        text += &format!("material m{material} {{ cost = {cost}; usage <= {most}");
        (0..8).for_each(|quality| text += &format!("; n{quality} = {}", random.u32(1..21)));
        text += " }\n";
    }
    for pool in 0..size {
        let inputs = names("m", random.choose_multiple(0..size * 3 / 2, inputs));
        text += &format!(
            "pool l{pool} {{ inputs {inputs}; volume <= {}",
            random.u32(100..400)
        );
        if pool.min(feeders) > 0 {
            text += &format!(
                "; from {}",
                names("l", random.choose_multiple(0..pool, feeders))
            );
        }
        text += " }\n";
    }
    for product in 0..size {
        let pools = names("l", random.choose_multiple(0..size, draws));
        let (price, most) = (random.u32(10..16), random.u32(50..200));
        text += &format!("product p{product} {{ price = {price}; volume <= {most}; from {pools}");
        for quality in 0..4 {
            text += &format!("; n{} <= {}", 2 * quality, random.u32(10..14));
            text += &format!("; n{} >= {}", 2 * quality + 1, random.u32(8..12));
        }
        text += " }\n";
    }
    text + "maximize profit"
}

/// The search is cancelled once it has the profit.
#[test]
fn a_hundred_pools_make_a_profit() {
    for (text, profit) in [
        (pooling(100, 25, 25, 0), 4000.0),
        (pooling(100, 5, 8, 3), 2000.0),
    ] {
        let enough = Arc::new(AtomicBool::new(false));
        let options = (SolveOptions::new().threads(1).cancel_on(enough.clone()))
            .time_limit(Duration::from_secs(3600))
            .on_progress(move |progress| {
                let is_enough = progress.objective().is_some_and(|found| found >= profit);
                enough.fetch_or(is_enough, Ordering::Relaxed);
            });
        let model = Model::parse(&text).unwrap();
        let solution = model.solve(&options).unwrap();
        assert!(solution.objective().unwrap() >= profit);
        assert!(
            model
                .verify(solution.recipe().unwrap())
                .unwrap()
                .is_feasible()
        );
    }
}

/// Each product has its own nonlinear limit, and the first improvement is a single product.
#[test]
fn many_nonlinear_products_are_added_one_at_a_time() {
    let text = format!(
        "material a {{ cost = 1; x = 1 }}\nmaterial b {{ cost = 3; x = 9 }}\n\
         product {} {{ price = 4; volume <= 1; direct a, b; x*x + x >= 30 }}\nmaximize profit",
        names("p", 0..60),
    );
    let (sender, receiver) = std::sync::mpsc::channel();
    let done = Arc::new(AtomicBool::new(false));
    let options = (SolveOptions::new().threads(1).cancel_on(done.clone()))
        .time_limit(Duration::from_secs(3600))
        .on_progress(move |progress| {
            done.fetch_or(progress.objective() > Some(119.0), Ordering::Relaxed);
            sender.send(progress.objective()).unwrap();
        });
    let solution = Model::parse(&text).unwrap().solve(&options).unwrap();
    assert_close(solution.objective().unwrap(), 120.0, 1e-3);
    let first = receiver.try_iter().flatten().find(|&profit| profit > 0.0);
    assert_close(first.unwrap(), 2.0, 1e-3);
}

#[test]
fn a_removed_heuristic_can_still_be_turned_off() {
    let folder = Folder::with_model(OPTIONAL);
    folder
        .line("solve model.blend --without pairs,restriction,hint,remake")
        .exits(0);
}

const OPTIONAL: &str = "
    material a { cost = 1; x = 1 }
    material b { cost = 2; x = 3 }
    variable t from 2 to 5
    pool l { inputs a, b }
    product p { price = 3; volume <= 10; from l; x*t >= 5 }
    maximize profit";

#[test]
fn making_nothing_is_tried_even_without_time() {
    let options = SolveOptions::new().time_limit(Duration::ZERO);
    let solution = Model::parse(OPTIONAL).unwrap().solve(&options).unwrap();
    assert_eq!(
        (solution.status(), solution.objective()),
        (Status::Feasible, Some(0.0))
    );
    assert_eq!(solution.recipe().unwrap().variable(None, "t"), Some(2.0));
}

#[test]
fn the_limits_of_an_idle_pool_are_met_before_anything_is_made() {
    let text = format!("{OPTIONAL}\npool l {{ x*x = 4 }}\nrequire t >= 3");
    let found = Arc::new(AtomicBool::new(false));
    let options =
        (SolveOptions::new().threads(1).cancel_on(found.clone())).on_progress(move |progress| {
            found.fetch_or(progress.objective().is_some(), Ordering::Relaxed);
        });
    let solution = Model::parse(&text).unwrap().solve(&options).unwrap();
    assert_eq!(solution.objective(), Some(0.0));
    assert_close(
        solution.recipe().unwrap().pool_fraction("l", "b").unwrap(),
        0.5,
        1e-6,
    );
}

#[test]
fn an_optimum_at_a_pole_is_approached() {
    let in_objective = "
        material x { cost = 1 }
        material y { cost = 6 }
        product p { volume = 10; direct all }
        minimize cost + min(1/p.y, 3)";
    let in_limit = "
        material x { cost = 5; a = 0.5; b = 0 }
        material y { cost = 5; a = -1; b = 1 }
        pool l { inputs all }
        product p { price = 6; volume <= 10; from l; a^(-1) <= -1.22; a >= -0.287 }
        minimize -3.2*total(exp(p.b*p.a)) - profit";
    let in_logarithm = "
        material x { cost = 1 }
        material y { cost = 6 }
        product p { volume = 10; direct all }
        minimize cost + min(-ln(p.y), 3)";
    let from_above = in_limit.replace(
        "a^(-1) <= -1.22; a >= -0.287",
        "(-a)^(-1) >= 1.22; a >= -0.287",
    );
    // For most values of t, this limit is met only nearer to the pole than the function is followed.
    let beyond =
        Model::parse(&in_limit.replace("-1.22", "-1e8*t; variable t from 0 to 1")).unwrap_err();
    assert_eq!(beyond.diagnostics()[0].code(), "unbounded-formula");
    for (text, infimum) in [
        (from_above.as_str(), -42.0),
        (in_objective, 13.0),
        (in_limit, -42.0),
        (in_logarithm, 13.0),
    ] {
        let result = solved(text);
        assert_eq!(result["status"], "optimal", "{text}");
        assert_close(result["objective"].as_f64().unwrap(), infimum, 5e-3);
    }
}

#[test]
fn ties_give_a_vertex() {
    let material = |number| {
        format!(
            "material m{number} {{ cost = 1; protein = {} }}\n",
            5 + number
        )
    };
    let materials: String = (0..14).map(material).collect();
    for plant in [
        "product p { volume = 100; direct all; protein >= 8 }\nminimize cost",
        "product p { volume = 100; direct all; protein = 8.5 }\nminimize cost",
        "product p { price = 2; volume <= 100; direct all; protein = 8.5 }\nmaximize profit",
        "pool l { inputs all }\nproduct p { volume = 100; from l; protein = 8.5 }\nminimize cost",
        "product p { volume = 100; direct all; protein^2 = 70 }\nminimize cost",
    ] {
        let result = solved(&format!("{materials}{plant}"));
        assert_eq!(result["status"], "optimal", "{plant}");
        assert_close(result["objective"].as_f64().unwrap(), 100.0, 1e-6);
        let composition = result["products"]["p"]["composition"].as_object().unwrap();
        let present = composition
            .values()
            .filter(|share| share.as_f64() > Some(0.0));
        assert!(present.count() <= 2, "{plant}: {composition:?}");
    }
}

const LAST_WEEK: &str = "
    material wheat { cost = 2; protein = 12 }
    material soy { cost = 4; protein = 44 }
    material fish { cost = 3; protein = 60 }
    product hens { volume = 10; direct all; protein >= 20 }
    product pigs { volume = 10; direct all; protein >= 12 }
    minimize cost";

#[test]
fn a_start_outlives_changes_of_the_models_names() {
    let folder = Folder::with_model(LAST_WEEK);
    folder.line("solve model.blend -o last.json").exits(0);
    let this_week = LAST_WEEK.replace("material fish { cost = 3; protein = 60 }", "");
    folder.write("model.blend", this_week.replace("pigs", "cows"));
    let run = folder
        .line("solve model.blend --start last.json --json")
        .exits(0);
    assert_close(run.json()["objective"].as_f64().unwrap(), 45.0, 1e-6);
    run.says("warning[start-adapted]")
        .says("the material `fish`")
        .says("the product `pigs`")
        .says("no entry for the product `cows`");
    let run = folder.line("compile model.blend -o model.mps --start last.json");
    run.exits(0).says("warning[start-adapted]");
    // The check of a recipe stays strict, and so does a start for another plant.
    folder
        .line("verify model.blend last.json")
        .exits(1)
        .says("recipe-unknown-name");
    folder.write(
        "model.blend",
        this_week.replace("pigs", "cows").replace("hens", "ducks"),
    );
    folder
        .line("solve model.blend --start last.json")
        .exits(1)
        .says("recipe-unknown-name");
}

#[test]
fn the_library_adapts_a_start_of_another_model() {
    let last = Model::parse(LAST_WEEK)
        .unwrap()
        .solve(&SolveOptions::new())
        .unwrap();
    let model = Model::parse(&LAST_WEEK.replace("fish", "meal")).unwrap();
    let solution = model
        .solve(&SolveOptions::new().start(last.recipe().unwrap()))
        .unwrap();
    assert_eq!(solution.status(), Status::Optimal);
    assert_eq!(solution.warnings()[0].code(), "start-adapted");
}
