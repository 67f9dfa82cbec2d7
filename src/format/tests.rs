use super::{Claim, Document, Format, SideFile, Solution, Solver, Stamp, solution::Fault};
use crate::algebra::{Function, Interval, Sense};
use crate::milp::{FunctionTerm, Milp, QuadraticTerm};
use crate::stage::{Stage, StageOptions, compile};
use crate::testing::load;
use std::collections::HashSet;
use std::path::PathBuf;

fn text_of(milp: &Milp, format: Format) -> String {
    let document = Document {
        milp,
        stamp: Stamp::parse("0123456789ab").unwrap(),
        comments: &["A comment.".into()],
        scale: 1.0,
        start: None,
    };
    let mut bytes = Vec::new();
    document.write(format, false, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// One of each thing that solvers read in different ways.
fn traps() -> Milp {
    let mut milp = Milp::new(Sense::Maximize);
    milp.constant = 5.0;
    let negative = milp.add_column(&["e1"], Interval::new(-3.0, -1.0), false);
    let integer = milp.add_column(&["st"], Interval::UNIT, true);
    let fixed = milp.add_column(&["Säure 50%"], Interval::point(0.25), false);
    milp.add_column(&["in no row"], Interval::new(-0.0, 1e-7), false);
    milp.columns[negative as usize].cost = 0.1 + 0.2;
    milp.push_row(
        &["range"],
        Interval::new(2.0, 5.0),
        [(negative, -1.0), (integer, 1.0 / 3.0)],
    );
    milp.push_row(
        &["free"],
        Interval::at_most(-0.0),
        [(negative, 1e-8), (fixed, -1.0)],
    );
    milp.push_row(&["square"], Interval::point(0.0), [(fixed, 1.0)]);
    for (first, second) in [(negative, negative), (negative, integer)] {
        milp.quadratic.push(QuadraticTerm {
            row: 2,
            first,
            second,
            coefficient: -1.0,
        });
    }
    milp
}

#[test]
fn the_traps_are_written_so() {
    insta::assert_snapshot!("mps", text_of(&traps(), Format::Mps));
    insta::assert_snapshot!("lp", text_of(&traps(), Format::Lp));
}

#[test]
fn an_nl_file_has_its_rows_and_columns_in_the_order_of_their_kinds() {
    let mut milp = traps();
    milp.add_column(&["bags"], Interval::new(-2.0, 40.0), true);
    let binary = milp.add_column(&["used"], Interval::UNIT, true);
    let operand = milp.add_column(&["operand"], Interval::UNIT, false);
    milp.push_row(
        &["max"],
        Interval::at_least(0.5),
        [(binary, 1.0), (operand, 2.0)],
    );
    milp.functions.push(FunctionTerm {
        row: 3,
        function: Function::Ramp,
        column: operand,
        offset: -1.0,
        scale: 3.0,
        coefficient: -0.5,
    });
    milp.initial_point = (milp.columns.iter().map(|column| column.bounds.at(0.5))).collect();
    insta::assert_snapshot!("nl", text_of(&milp, Format::Nl));
    assert_eq!(
        Format::Nl.dialect().order.unwrap()(&milp),
        [0, 6, 1, 2, 3, 7, 5, 4]
    );
    assert_eq!(Format::Lp.or_able(&milp), Format::Nl);
}

#[test]
fn names_are_plain_short_and_unique_and_lines_are_short() {
    let awkward = include_str!("../../tests/fixtures/solvers/awkward.blend");
    for text in [awkward, include_str!("../../examples/portfolio.blend")] {
        let (model, program) = load(text);
        for stage in [Stage::Piecewise, Stage::Exact] {
            let milp = compile(
                &crate::formulation::Formulation::new(&model, &program),
                stage,
                StageOptions::default(),
                None,
            )
            .unwrap()
            .milp;
            let columns = (0..milp.columns.len()).map(|column| milp.column_names.get(column));
            let mut seen = HashSet::new();
            for name in columns.chain((0..milp.rows.len()).map(|row| milp.row_names.get(row))) {
                assert!(
                    name.bytes()
                        .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
                );
                assert!(
                    name.len() <= 64 && name.starts_with(['x', 'r']) && seen.insert(name),
                    "{name}"
                );
            }
            for format in [Format::Mps, Format::Lp] {
                let text = text_of(&milp, format);
                assert!(text.lines().all(|line| line.len() < 255));
                assert!(
                    !text
                        .split_whitespace()
                        .any(|word| ["-0", "-0.0", "NaN", "inf", "-inf"].contains(&word))
                );
            }
        }
    }
}

#[test]
fn an_mps_file_of_many_chunks_holds_every_entry_to_the_last_bit() {
    let (model, program) = load(include_str!("../../examples/portfolio.blend"));
    let milp = compile(
        &crate::formulation::Formulation::new(&model, &program),
        Stage::Mccormick,
        StageOptions::default(),
        None,
    )
    .unwrap()
    .milp;
    let text = text_of(&milp, Format::Mps);
    let section = &text[text.find("COLUMNS\n").unwrap()..text.find("RHS\n").unwrap()];
    let position = |name: &str| name[1..name.find('_')?].parse::<usize>().ok();
    let mut read: Vec<(usize, usize, u64)> = (section.lines())
        .filter_map(
            |line| match line.split_whitespace().collect::<Vec<_>>()[..] {
                [column, row, value] => Some((
                    position(row)?,
                    position(column)?,
                    value.parse::<f64>().ok()?.to_bits(),
                )),
                _ => None,
            },
        )
        .collect();
    assert!(read.is_sorted_by_key(|entry| entry.1) && read.len() > 40_000);
    let entries = |row| {
        milp.row(row)
            .map(move |(column, value)| (row, column as usize, value.to_bits()))
    };
    let mut held: Vec<_> = (0..milp.rows.len()).flat_map(entries).collect();
    read.sort_unstable();
    held.sort_unstable();
    assert!(read == held);
}

#[test]
fn any_change_of_a_stage_changes_its_stamp() {
    let changes: [fn(&mut Milp); 7] = [
        |_| {},
        |milp| milp.constant = 6.0,
        |milp| milp.columns[1].integer = false,
        |milp| milp.rows[0].upper = 4.0,
        |milp| milp.entry_columns.swap(0, 1),
        |milp| {
            milp.entry_values[..2]
                .iter_mut()
                .for_each(|value| *value = -*value)
        },
        |milp| milp.quadratic[1].second = 2,
    ];
    let stamp = |change: fn(&mut Milp)| {
        let mut milp = traps();
        change(&mut milp);
        Stamp::of(&milp, std::iter::empty()).to_string()
    };
    assert_eq!(HashSet::from(changes.map(stamp)).len(), changes.len());
}

/// The files that solvers wrote for a stage, with its side file.
fn written(stage: &str) -> (SideFile, Vec<(String, String)>) {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/solvers/written");
    let side = SideFile::load(&folder.join(format!("{stage}.mps.side.json"))).unwrap();
    let names = std::fs::read_dir(&folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let files = names
        .filter(|name| name.starts_with(stage) && !name.ends_with(".json"))
        .map(|name| {
            (
                name.clone(),
                std::fs::read_to_string(folder.join(name)).unwrap(),
            )
        });
    (side, files.collect())
}

fn point(side: &SideFile, text: &str) -> Result<Vec<f64>, Fault> {
    side.point(&Solution::parse(text)?)
}

#[test]
fn each_solvers_files_are_read() {
    for (stage, optimum) in [("lp", -390.0), ("mip", -2633.7613057)] {
        let (side, files) = written(stage);
        assert_eq!(files.len(), 9);
        for (name, text) in files {
            let solution = Solution::parse(&text).unwrap();
            assert!(
                name.contains(&solution.solver.unwrap().title().to_lowercase()),
                "{name}"
            );
            assert_eq!(
                solution.claim == Claim::Optimal,
                solution.solver != Some(Solver::Gurobi),
                "{name}"
            );
            assert!(
                (solution.objective.unwrap() - optimum).abs() < 1e-5,
                "{name}"
            );
            assert_eq!(
                point(&side, &text).unwrap(),
                point(&side, &text.replace('\n', "\r\n")).unwrap()
            );
        }
    }
}

#[test]
fn a_file_cut_off_anywhere_is_refused_unless_the_point_is_whole() {
    for stage in ["lp", "mip"] {
        let (side, files) = written(stage);
        for (name, text) in files {
            let whole = point(&side, &text).unwrap();
            for end in 0..text.len() {
                let cut = point(&side, &text[..end]);
                assert!(
                    cut.is_err() || cut.as_ref() == Ok(&whole),
                    "{name} at {end}"
                );
            }
            let a_third = &text[..text.len() / 3];
            assert!(
                name.contains("highs") || point(&side, a_third) == Err(Fault::CutOff),
                "{name}"
            );
        }
    }
}

#[test]
fn a_solution_of_another_stage_is_refused() {
    let (side, _) = written("lp");
    for (name, text) in written("mip").1 {
        assert!(
            matches!(point(&side, &text), Err(Fault::OfAnotherFile(_))),
            "{name}"
        );
    }
}

#[test]
fn an_infeasible_stage_has_no_point() {
    let (side, files) = written("infeasible");
    for (name, text) in files {
        // After its presolve, GLPK's file says only that there is no solution.
        let claim = if name.contains("glpk") {
            Claim::Nothing
        } else {
            Claim::Infeasible
        };
        assert_eq!(point(&side, &text), Err(Fault::NoPoint(claim)), "{name}");
    }
}
