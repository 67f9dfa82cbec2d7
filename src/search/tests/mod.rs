mod awkward;
mod brute_force;
mod decomposition;
mod reasons;

use super::{Hooks, Outcome, Settings, solve};
use crate::testing::load;

/// One thread, and so much time that the gap ends the search.
fn settings() -> Settings {
    Settings {
        threads: 1,
        gap: 1e-6,
        time_limit: std::time::Duration::from_secs(600),
        ..Settings::default()
    }
}

fn solved(text: &str) -> Outcome {
    let (model, program) = load(text);
    let outcome = solve(&model, &program, &settings(), Hooks::default()).unwrap();
    assert_eq!(outcome.warnings, [], "{text}");
    outcome
}

fn optimum(text: &str) -> f64 {
    let outcome = solved(text);
    assert_eq!(
        outcome.status,
        super::Status::Optimal,
        "{:?}\n{text}",
        outcome.result
    );
    outcome.result.objective.unwrap()
}
