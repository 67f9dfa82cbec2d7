//! What Minitab, Design-Expert and R's mixexp write, and what a spreadsheet makes of `fit -o`.

use crate::support::{Folder, assert_close, files_below, read_project_file};

fn fault(name: &str) -> Folder {
    let folder = Folder::new();
    for file in files_below(&format!("tests/fixtures/faults/{name}")) {
        folder.write(file.rsplit('/').next().unwrap(), read_project_file(&file));
    }
    folder
}

#[track_caller]
fn assert_optimum(folder: &Folder, model: &str, optimum: f64) {
    let run = folder.line(&format!("solve {model} --json -q")).exits(0);
    assert_close(run.json()["objective"].as_f64().unwrap(), optimum, 1e-3);
    assert_eq!(run.stderr, "");
}

#[test]
fn a_coded_process_variable_is_not_read_in_real_units() {
    let folder = fault("minitab-coded-process");
    let (model, plain) = (folder.read("model.blend"), folder.read("fit.txt"));
    let tabs = "Term\tCoef\tSE Coef\na\t50\t1\nb\t30\t1\na*heat\t-4\t1\nb*heat\t2\t1\n\
                * NOTE * Coefficients are calculated for coded process variables.\n";
    for (table, optimum) in [
        (plain.clone(), 54.0),
        (plain.replace("\n\nCoefficients", "\nCoefficients"), 54.0),
        (tabs.to_owned(), 54.0),
        // At heat = -1, 28 + 46a - 20a² rises all the way to a = 1.
        (folder.read("fit-with-model-summary.txt"), 54.0),
    ] {
        folder.write("fit.txt", &table);
        folder.write("model.blend", &model);
        let refused = folder.line("solve model.blend").exits(1);
        refused.says("table-coding").says("heat(80,90)");

        // Both cures of the hint work.
        folder.write("model.blend", model.replace("80 to 90", "-1 to 1"));
        assert_optimum(&folder, "model.blend", optimum);
        folder.write("model.blend", model.replace("80 to 90", "0.5 to 1.5"));
        folder
            .line("check model.blend")
            .exits(0)
            .says("table-coding");
        folder.write("model.blend", &model);
        folder.write("fit.txt", table.replace("*heat", "*heat(80,90)"));
        assert_optimum(&folder, "model.blend", optimum);
    }
}

#[test]
fn the_printout_of_mixexp_is_read() {
    let folder = fault("mixexp-table-refused");
    let table = folder.read("fit.txt");
    // The largest value of 11.7a + 9.4b + 19ab.
    let optimum = 9.4 + 21.3 * 21.3 / (4.0 * 19.0);
    for table in [table.clone(), table.replace("   Prob", "Unusual")] {
        folder.write("fit.txt", table);
        assert_optimum(&folder, "model.blend", optimum);
    }
}

#[test]
fn design_experts_labels_are_no_part_of_a_name() {
    let folder = fault("design-expert-headings");
    let runs = "1,1,0,2\n2,0,1,6\n3,0.5,0.5,4\n";
    let bounded = folder
        .read("m.blend")
        .replace("all", "all; within \"r.csv\"");
    folder.write("within.blend", bounded);
    for table in [
        folder.read("r.csv"),
        format!("Run,Component 1 A:Water,Component 2 B:Oil,Response 1 Haze\n{runs}"),
        format!(",Component 1,Component 2,Response 1\n,A:Water,B:Oil,Haze\n{runs}"),
        format!(",Component 1,Component 2,Response 1\nRun,A:Water,B:Oil,R1:Haze\n,g,g,NTU\n{runs}"),
    ] {
        folder.write("r.csv", &table);
        let mut flags = vec!["--components Water,Oil", ""];
        flags.extend(
            table
                .contains("Run,A:")
                .then_some("--components A:Water,B:Oil"),
        );
        for components in flags {
            let fit = format!("fit r.csv {components} --response Haze --model linear -o f.csv");
            folder.line(&fit).exits(0);
            assert_optimum(&folder, "m.blend", 6.0);
            assert_optimum(&folder, "within.blend", 6.0);
        }
    }
    folder.write("r.csv", format!("Run,Water,Oil,Haze\n{runs}"));
    let unnamed = folder.line("fit r.csv --response Haze");
    unnamed.exits(2).says("--components");
}

#[test]
fn a_name_that_looks_like_a_formula_stays_text_and_reads_back() {
    let folder = fault("fit-csv-formula");
    let runs = folder.read("runs.csv");
    for (component, response) in [
        ("a", "=1+1"),
        ("-20 mesh", "@SUM(A1)"),
        ("=a`x", "+y"),
        ("a;=2", "y;-z"),
        ("a", "'=y"),
    ] {
        let header = format!("\"{component}\",b,\"{response}\"");
        folder.write("runs.csv", runs.replace("a,b,=1+1", &header));
        let components = format!("--components={component},b");
        let name = format!("--response={response}");
        let fit = [
            "fit",
            "runs.csv",
            &components,
            &name,
            "--model=linear",
            "-o",
            "f.csv",
        ];
        folder.run(&fit).exits(0);
        let table = folder.read("f.csv");
        for cell in table.split([',', ';', '\n']) {
            let text = cell.trim_start_matches('"');
            assert!(!text.starts_with(['=', '+', '-', '@']), "{table}");
        }
        folder.write(
            "model.blend",
            format!(
                "material \"{component}\", b {{ cost = 1 }}\nattributes from \"f.csv\"
                 product p {{ volume = 1; direct all; b = 50% }}\nmaximize p.\"{response}\""
            ),
        );
        let solved = folder.line("solve model.blend --json -q").exits(0).json();
        let prediction = &solved["products"]["p"]["predictions"][response];
        assert_close(prediction["value"].as_f64().expect(&table), 4.0, 0.01);
    }
}
