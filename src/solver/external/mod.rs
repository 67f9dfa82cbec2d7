//! A solver that runs as a separate program, which gets an MPS file and gives back a solution and a log.

mod arguments;
mod guard;
mod log;
mod process;

use super::interface::{ClaimedBound, Job, MilpOutcome, MilpSolver, MilpStatus, objective_scale};
use crate::diagnostic::Diagnostic;
use crate::format::{Claim, Document, Format, Solution, Solver, Stamp, start_text};
use crate::milp::Milp;
use arguments::{MODEL, SOLUTION};
use process::{Ending, Finished};
use std::io;
use std::path::{Path, PathBuf};

/// A solver proves its bound only to its own tolerances, so the bound is loosened by this fraction.
const BOUND_MARGIN: f64 = 1e-6;
const LOG_LINES_SHOWN: usize = 12;

pub struct External {
    solver: Solver,
    program: PathBuf,
}

impl External {
    /// `path` is the program itself; without it, the usual name is looked up on PATH.
    pub fn find(solver: Solver, path: Option<&Path>) -> Result<Self, Diagnostic> {
        let title = solver.title();
        let Some(usual) = arguments::program_name(solver) else {
            let message = format!("{title} runs only in process, in a build that has it");
            return Err(Diagnostic::error("no-solver", message));
        };
        let found = match path {
            Some(path) => which::which(Path::new(".").join(path)).or_else(|_| which::which(path)),
            None => which::which(usual),
        };
        let program = found.ok().and_then(|found| std::path::absolute(found).ok());
        program
            .map(|program| Self { solver, program })
            .ok_or_else(|| {
                let message = match path {
                    Some(path) => format!("`{}` is not a program that can be run", path.display()),
                    None => format!("{title}'s program `{usual}` is not on PATH"),
                };
                Diagnostic::error("solver-not-found", message).hint(format!(
                    "install {title}, or give its program with `--solver-path`"
                ))
            })
    }

    /// Writes the files, and runs the program on them.
    fn run(&self, document: Document, job: &Job, folder: &Path) -> io::Result<Finished> {
        let mut file = std::fs::File::create(folder.join(MODEL))?;
        document.write(Format::Mps, false, &mut file)?;
        let start = job.start.filter(|_| document.milp.has_integers());
        let mut start_name = None;
        if let Some((values, ending)) = start.zip(self.solver.start_ending()) {
            let name = start_name.insert(format!("start.{ending}"));
            let text = start_text(self.solver, document.milp, document.stamp, values);
            std::fs::write(folder.join(name), text)?;
        }
        let arguments = arguments::of(self.solver, job, start_name.as_deref());
        process::run(&self.program, &arguments, folder, job)
    }

    /// The solution file is written last, so an optimum in the log counts only if the file confirms it.
    fn status(&self, logged: Option<MilpStatus>, file: Option<&Solution>) -> Option<MilpStatus> {
        match (self.solver, logged, file.map(|file| file.claim)) {
            // Gurobi's file has no status, and GLPK's says "feasible" for an optimum within the gap.
            (Solver::Gurobi | Solver::Glpk, ..) | (.., None) => logged,
            // CBC's log differs from version to version, and its file does not.
            (Solver::Cbc, None, Some(Claim::Optimal)) => Some(MilpStatus::Optimal),
            (Solver::Cbc, None, Some(Claim::Infeasible)) => Some(MilpStatus::Infeasible),
            (Solver::Cbc, None, _) => Some(MilpStatus::Stopped),
            (_, Some(MilpStatus::Optimal), Some(claim)) if claim != Claim::Optimal => {
                Some(MilpStatus::Stopped)
            }
            _ => logged,
        }
    }

    fn failed(&self, cause: &str, log: &str) -> Diagnostic {
        let (title, program) = (self.solver.title(), self.program.display());
        let error = Diagnostic::error("solver-failed", format!("{title} (`{program}`) {cause}"));
        let lines: Vec<&str> = log.lines().filter(|line| !line.trim().is_empty()).collect();
        match &lines[lines.len().saturating_sub(LOG_LINES_SHOWN)..] {
            [] => error.hint("it printed nothing"),
            last => error.hint(format!("its log ends:\n{}", last.join("\n"))),
        }
    }
}

impl MilpSolver for External {
    fn solve(&self, milp: &Milp, job: &Job) -> Result<MilpOutcome, Diagnostic> {
        let document = Document {
            milp,
            stamp: Stamp::of(milp, std::iter::empty()),
            comments: &[],
            scale: objective_scale(milp),
            start: None,
        };
        let cannot_run = |error| {
            let message = format!("cannot run `{}`: {error}", self.program.display());
            Diagnostic::error("solver-failed", message)
        };
        // A new folder holds no stale solution.
        let folder = tempfile::Builder::new().prefix("blendc-").tempdir();
        let folder = folder.map_err(cannot_run)?;
        let Finished { ending, log } =
            self.run(document, job, folder.path()).map_err(cannot_run)?;
        let solution = std::fs::read_to_string(folder.path().join(SOLUTION))
            .ok()
            .and_then(|text| Solution::parse(&text).ok());
        let logged = log::status(self.solver, milp.has_integers(), &log);
        let status = match (ending, self.status(logged, solution.as_ref())) {
            (Ending::Stopped, status) => status.unwrap_or(MilpStatus::Stopped),
            (Ending::Exited(exit), _) if !exit.success() => {
                return Err(self.failed(&format!("ended with {exit}"), &log));
            }
            (_, status) => status.ok_or_else(|| self.failed("did not solve the stage", &log))?,
        };

        let point =
            solution.and_then(|solution| solution.point(document.stamp, milp.columns.len()).ok());
        if point.is_none() && status == MilpStatus::Optimal && ending != Ending::Stopped {
            return Err(self.failed("wrote no solution that can be read", &log));
        }
        // CBC can report an infeasible point as optimal. All results of such a run are discarded.
        let is_sound = point.as_deref().is_none_or(|point| milp.admits(point));
        let point = point.filter(|_| is_sound);
        let factor = milp.sense.sign() * document.scale;
        let optimum = (point.as_deref().filter(|_| status == MilpStatus::Optimal))
            .map(|point| factor * milp.objective(point));
        let bound = if milp.has_integers() {
            // Some solvers measure their gap against the bound, and some against the point.
            let within_gap = optimum.map(|value| value - value.abs() * job.gap / (1.0 - job.gap));
            let bounds = log::dual_bound(self.solver, &log)
                .into_iter()
                .chain(within_gap);
            bounds.reduce(f64::max)
        } else {
            optimum
        };
        let bound = bound.filter(|_| is_sound && status != MilpStatus::Infeasible);
        Ok(MilpOutcome {
            status: if is_sound {
                status
            } else {
                MilpStatus::Stopped
            },
            point,
            duals: None,
            bound: bound
                .map(|bound| ClaimedBound::new((bound - BOUND_MARGIN * bound.abs()) / factor)),
        })
    }
}
