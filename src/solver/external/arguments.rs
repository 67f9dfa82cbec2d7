//! The name and the arguments of each solver's program. It runs in a temporary folder that holds its
//! files, so no path needs quotes.

use crate::format::Solver;
use crate::solver::interface::Job;

pub const MODEL: &str = "stage.mps";
pub const SOLUTION: &str = "solution.sol";

pub fn program_name(solver: Solver) -> Option<&'static str> {
    match solver {
        Solver::Highs => None,
        Solver::Cbc => Some("cbc"),
        Solver::Glpk => Some("glpsol"),
        Solver::Scip => Some("scip"),
        Solver::Gurobi => Some("gurobi_cl"),
        Solver::Cplex => Some("cplex"),
    }
}

/// For one thread, with a limit on wall-clock time.
pub fn of(solver: Solver, job: &Job, start: Option<&str>) -> Vec<String> {
    // GLPK counts milliseconds in 32 bits.
    let (seconds, gap) = (job.time_limit.as_secs_f64().clamp(0.01, 2e6), job.gap);
    let with_start = |before: &str| start.map_or(String::new(), |name| format!("{before}{name}"));
    let split = |line: String, at: char| -> Vec<String> {
        let parts = line.split(at).filter(|part| !part.is_empty());
        parts.map(str::to_owned).collect()
    };
    match solver {
        Solver::Highs => Vec::new(),
        Solver::Cbc => {
            let (limits, start) = (
                format!("-sec {seconds:.2} -ratio {gap}"),
                with_start("-mips "),
            );
            // With its preprocessing, CBC 2.10 now and then calls a worse point optimal.
            let settings = "-timeMode elapsed -preprocess off";
            let line = format!("{MODEL} {settings} {limits} {start} -solve -solu {SOLUTION}");
            split(line, ' ')
        }
        Solver::Glpk => {
            let limits = format!("--tmlim {} --mipgap {gap}", seconds.floor().max(1.0));
            split(format!("--freemps {MODEL} {limits} -w {SOLUTION}"), ' ')
        }
        Solver::Scip => {
            let (limits, start) = (
                format!("set limits time {seconds:.2} set limits gap {gap}"),
                with_start("read "),
            );
            let script =
                format!("{limits} read {MODEL} {start} optimize write solution {SOLUTION}");
            vec!["-c".into(), script + " quit"]
        }
        Solver::Gurobi => {
            let (limits, start) = (
                format!("Threads=1 TimeLimit={seconds:.2} MIPGap={gap}"),
                with_start("InputFile="),
            );
            split(
                format!("{limits} {start} ResultFile={SOLUTION} {MODEL}"),
                ' ',
            )
        }
        Solver::Cplex => {
            let (limits, start) = (
                format!("set threads 1;set timelimit {seconds:.2};set mip tolerances mipgap {gap}"),
                with_start("read "),
            );
            let script = format!("-c;{limits};read {MODEL};{start};optimize;write {SOLUTION};quit");
            split(script, ';')
        }
    }
}
