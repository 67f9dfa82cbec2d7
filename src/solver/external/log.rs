//! What a solver's log says: how the run ended, and its dual bound, which no solution file holds.

use crate::algebra::Interval;
use crate::format::Solver;
use crate::solver::interface::MilpStatus;

/// The phrases that end a run: stopped, infeasible, and optimal.
///
/// A solve with integers begins with an LP, whose end GLPK and Gurobi report in the same words as for a pure LP. So
/// those words count only if there are no integers.
fn endings(solver: Solver, has_integers: bool) -> [&'static [&'static str]; 3] {
    let optimal = |with_integers, without| if has_integers { with_integers } else { without };
    match solver {
        Solver::Highs => [&[]; 3],
        Solver::Cbc => [
            &[
                "Result - Stopped",
                "Result - User",
                "Stopped objective",
                "Stopped - ",
            ],
            &[
                "infeasible - ",
                "Result - Problem proven infeasible",
                "relaxation infeasible",
                "says infeasible",
                "PrimalInfeasible",
                "infeasibility proved",
            ],
            optimal(
                &["Result - Optimal"][..],
                &["Result - Optimal", "Optimal objective"][..],
            ),
        ],
        Solver::Glpk => [
            &["TIME LIMIT EXCEEDED"],
            &[
                "HAS NO PRIMAL FEASIBLE",
                "HAS NO INTEGER FEASIBLE",
                "HAS NO FEASIBLE",
            ],
            optimal(
                &[
                    "INTEGER OPTIMAL SOLUTION FOUND",
                    "MIP GAP TOLERANCE REACHED",
                ],
                &["OPTIMAL SOLUTION FOUND", "OPTIMAL LP SOLUTION FOUND"],
            ),
        ],
        Solver::Scip => [
            &["solving was interrupted ["],
            &["[infeasible"],
            &["[optimal solution found]", "[gap limit reached]"],
        ],
        Solver::Gurobi => [
            &[
                "limit reached",
                "Solve interrupted",
                "Sub-optimal termination",
            ],
            &[
                "Model is infeasible",
                "Infeasible model",
                "Infeasible or unbounded model",
            ],
            optimal(&["Optimal solution found"], &["Optimal objective"]),
        ],
        Solver::Cplex => [
            &[
                "limit exceeded",
                " - Aborted",
                " - Non-optimal",
                " - Error termination",
            ],
            &[
                " - Integer infeasible",
                " - Infeasible",
                " - Unbounded or infeasible",
            ],
            optimal(&["MIP - Integer optimal"], &[" - Optimal"]),
        ],
    }
}

/// The status in the last line that reports one. `None` if none does, as after a crash, an unreadable file
/// or without a licence.
pub fn status(solver: Solver, has_integers: bool, log: &str) -> Option<MilpStatus> {
    let kinds = [
        MilpStatus::Stopped,
        MilpStatus::Infeasible,
        MilpStatus::Optimal,
    ];
    let endings = kinds.into_iter().zip(endings(solver, has_integers));
    log.lines().rev().find_map(|line| {
        // SCIP also prints "interrupted" at a gap limit, so the last status that matches is taken.
        let mut told = endings
            .clone()
            .filter(|kind| kind.1.iter().any(|phrase| line.contains(phrase)));
        told.next_back().map(|kind| kind.0)
    })
}

/// The last dual bound of a minimisation with integers, less the rounding of its digits.
pub fn dual_bound(solver: Solver, log: &str) -> Option<f64> {
    let (line_start, before) = match solver {
        Solver::Highs => return None,
        Solver::Cbc => ("Lower bound:", ":"),
        Solver::Glpk => ("+", " >= "),
        Solver::Scip => ("Dual Bound", ":"),
        Solver::Gurobi => ("Best objective", "best bound"),
        Solver::Cplex => ("Current MIP best bound", "="),
    };
    let bound = last_figure(log, line_start, before)?;
    // Stopped before its tree, a CBC later than 2.10 prints the value of its start as the bound.
    let is_incumbent = solver == Solver::Cbc
        && last_figure(log, "Objective value:", ":").is_some_and(|best| best.lower <= bound.upper);
    (!is_incumbent).then_some(bound.lower)
}

fn last_figure(log: &str, line_start: &str, before: &str) -> Option<Interval> {
    // A killed solver may have left half a line.
    let complete_lines = log.rsplit_once('\n')?.0.lines().rev();
    let mut figures = complete_lines
        .filter(|line| line.trim_start_matches("CPLEX> ").starts_with(line_start))
        .filter_map(|line| line.split_once(before)?.1.split_whitespace().next());
    figures.find_map(|word| before_rounding(word.trim_end_matches(',')))
}

/// The range of numbers that would be printed as this text. Solvers write 1e20 and more for infinity.
fn before_rounding(number: &str) -> Option<Interval> {
    let value = number
        .parse()
        .ok()
        .filter(|value: &f64| value.abs() < 1e19)?;
    let (digits, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let decimals = digits.split_once('.').map_or(0, |parts| parts.1.len());
    let half = 0.5 * 10f64.powf(exponent.parse::<f64>().ok()? - decimals as f64);
    Some(Interval::new(value - half, value + half))
}

#[cfg(test)]
mod tests {
    use super::{MilpStatus, Solver, dual_bound, status};

    fn log(stage: &str, solver: Solver) -> String {
        named_log(stage, &solver.title().to_lowercase())
    }

    fn named_log(stage: &str, name: &str) -> String {
        let root = env!("CARGO_MANIFEST_DIR");
        std::fs::read_to_string(format!(
            "{root}/tests/fixtures/solvers/logs/{stage}.{name}.log"
        ))
        .unwrap()
    }

    #[test]
    fn real_logs_tell_how_the_run_ended() {
        for solver in [Solver::Cbc, Solver::Glpk, Solver::Scip, Solver::Gurobi] {
            let ending = |stage| status(solver, stage == "mip", &log(stage, solver));
            let expected = [
                MilpStatus::Optimal,
                MilpStatus::Optimal,
                MilpStatus::Infeasible,
            ];
            assert_eq!(
                ["lp", "mip", "infeasible"].map(ending),
                expected.map(Some),
                "{solver:?}"
            );
            assert!(
                dual_bound(solver, &log("mip", solver)).is_none_or(|bound| bound < -2633.761305)
            );
            assert_eq!(dual_bound(solver, &log("infeasible", solver)), None);
        }
    }

    #[test]
    fn a_stopped_run_gives_its_dual_bound_and_not_its_incumbent() {
        for solver in [Solver::Cbc, Solver::Glpk, Solver::Scip] {
            let log = log("stopped", solver);
            assert_eq!(status(solver, true, &log), Some(MilpStatus::Stopped));
            assert!(
                (-57.0..-55.0).contains(&dual_bound(solver, &log).unwrap()),
                "{solver:?}"
            );
        }
    }

    #[test]
    fn a_run_that_dies_after_its_root_lp_has_no_status() {
        let glpk = log("mip", Solver::Glpk);
        let before_the_end = &glpk[..glpk.find("INTEGER OPTIMAL").unwrap()];
        assert!(before_the_end.contains("OPTIMAL LP SOLUTION FOUND"));
        assert_eq!(status(Solver::Glpk, true, before_the_end), None);
        let root = log("lp", Solver::Gurobi);
        assert_eq!(status(Solver::Gurobi, true, &root), None);
    }

    #[test]
    fn the_last_word_on_a_run_counts() {
        let (optimal, stopped) = (MilpStatus::Optimal, MilpStatus::Stopped);
        for (solver, has_integers, log, expected) in [
            (
                Solver::Gurobi,
                false,
                "Optimal objective 3\nMemory limit reached",
                stopped,
            ),
            (
                Solver::Cplex,
                false,
                "Barrier - Non-optimal:  Objective = 3",
                stopped,
            ),
            (
                Solver::Scip,
                true,
                "solving was interrupted [gap limit reached]",
                optimal,
            ),
            (
                Solver::Scip,
                true,
                "solving was interrupted [termination signal received]",
                stopped,
            ),
        ] {
            assert_eq!(status(solver, has_integers, log), Some(expected), "{log}");
        }
    }

    #[test]
    fn a_newer_cbc_is_not_believed_where_its_bound_is_its_start() {
        let bound = |stage| dual_bound(Solver::Cbc, &named_log(stage, "cbc-devel"));
        assert_eq!(
            (bound("start-as-bound"), bound("stopped")),
            (None, Some(30416.45))
        );
        let infeasible = named_log("infeasible", "cbc-devel");
        assert_eq!(
            status(Solver::Cbc, false, &infeasible),
            Some(MilpStatus::Infeasible)
        );
    }

    #[test]
    fn a_bound_is_rounded_away_from_the_optimum_and_half_a_line_is_ignored() {
        let log = "Lower bound:   12.340\nLower bound:   9";
        assert_eq!(dual_bound(Solver::Cbc, log), Some(12.3395));
        let log = "CPLEX> Current MIP best bound =  1.25e+02 (gap = 3, 2.34%)\n";
        assert_eq!(dual_bound(Solver::Cplex, log), Some(124.5));
    }
}
