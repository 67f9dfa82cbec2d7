//! The known faults of tables of materials, each with its right result.

mod first_models;
mod shapes;

use crate::support::{Folder, assert_close, files_below, project_path};
use blendc::{Diagnostic, Error, Model, SolveOptions};

/// A copy of one folder of faults, whose models can be edited.
struct Case(Folder);

impl Case {
    fn new(name: &str) -> Self {
        let folder = Folder::new();
        for file in files_below(&format!("tests/fixtures/faults/{name}")) {
            let content = std::fs::read(project_path(&file)).unwrap();
            folder.write(file.rsplit('/').next().unwrap(), content);
        }
        Self(folder)
    }

    fn load(&self, model: &str) -> Result<Model, Error> {
        Model::load(self.0.path(&format!("{model}.blend")))
    }

    fn edit(&self, file: &str, old: &str, new: &str) {
        let text = self.0.read(file);
        assert!(text.contains(old), "no `{old}` in {file}");
        self.0.write(file, text.replacen(old, new, 1));
    }

    /// Puts a line of a hint after the name of a table.
    fn paste(&self, model: &str, table: &str, diagnostic: &Diagnostic, line: usize) {
        let line = diagnostic.hint().unwrap().lines().nth(line).unwrap();
        let name = format!("\"{table}\"");
        self.edit(&format!("{model}.blend"), &name, &format!("{name} {line}"));
    }

    #[track_caller]
    fn solves_quietly(&self, model: &str, expected: f64) {
        let model = self.load(model).unwrap();
        assert!(model.warnings().is_empty(), "{:?}", model.warnings());
        let solution = model.solve(&SolveOptions::new().threads(1)).unwrap();
        assert_close(solution.objective().unwrap(), expected, 1e-6 * expected);
    }

    /// The only error, or else the only warning.
    #[track_caller]
    fn says(&self, model: &str, code: &str, words: &[&str]) -> Diagnostic {
        let found = match self.load(model) {
            Ok(model) => model.warnings().to_vec(),
            Err(error) => error.diagnostics().to_vec(),
        };
        assert_eq!(
            found.iter().map(Diagnostic::code).collect::<Vec<_>>(),
            [code]
        );
        let text = format!("{} {}", found[0].message(), found[0].hint().unwrap());
        assert!(words.iter().all(|word| text.contains(word)), "{text}");
        found[0].clone()
    }
}

#[test]
fn columns_in_different_units_are_named_and_the_hint_converts_one() {
    let case = Case::new("tables-merge-across-units");
    let warning = case.says("model", "table-units-differ", &["`Ca (%)`", "`Ca (g/kg)`"]);
    case.paste("model", "b.csv", &warning, 1);
    case.solves_quietly("model", 230.0);
    let warning = case.says(
        "cost",
        "table-units-differ",
        &["`cost (EUR/t)`", "`cost (EUR/kg)`"],
    );
    case.paste("cost", "c.csv", &warning, 1);
    case.solves_quietly("cost", 230.0);
}

#[test]
fn a_ratio_is_not_its_numerator() {
    let case = Case::new("ratio-heading-taken-for-its-numerator");
    let error = case.says("model", "unknown-name", &["`Calcium`"]);
    case.paste("model", "a.csv", &error, 1);
    case.solves_quietly("model", 230.0);
}

#[test]
fn a_column_of_limits_is_applied_or_asked_about() {
    let case = Case::new("limit-column-read-as-attribute");
    case.solves_quietly("model", 280.0);
    case.solves_quietly("blank", 280.0);
    case.edit("b.csv", "max_inclusion", "Availability");
    let warning = case.says(
        "blank",
        "table-unclear-column",
        &["as max usage", "as max fraction"],
    );
    case.paste("blank", "b.csv", &warning, 1);
    case.solves_quietly("blank", 280.0);
    // By its name, it is an attribute: 60 of oats and 100 of beans average 70 at a quarter of beans.
    case.edit("model.blend", ">= 12", ">= 12; max_inclusion >= 70");
    case.solves_quietly("model", 250.0);
}

#[test]
fn a_material_without_the_column_is_named() {
    let case = Case::new("column-missing-in-second-table");
    let warning = case.says("model", "table-missing-value", &["`lignin`", "`chaff`"]);
    let block = warning
        .hint()
        .unwrap()
        .lines()
        .nth(1)
        .unwrap()
        .replace('0', "10");
    case.edit("model.blend", "minimize", &format!("{block}\nminimize"));
    case.solves_quietly("model", 157.5);
}

#[test]
fn a_limit_in_percent_on_plain_numbers_is_pointed_out() {
    let case = Case::new("percent-limit-on-percent-column");
    case.says("model", "table-percent-limit", &["write `15`"]);
    case.edit("model.blend", "15%", "15");
    case.solves_quietly("model", 250.0);
    case.0
        .write("a.csv", "name,cost,Protein\noats,200,10%\nbeans,400,30%\n");
    case.says("model", "table-percent-limit", &["write `15%`"]);
}

#[test]
fn names_and_costs_are_found_where_one_reading_fits() {
    let case = Case::new("no-way-to-name-the-columns");
    case.solves_quietly("model", 250.0);
    case.solves_quietly("price", 250.0);
    case.0.write(
        "b.csv",
        "name,price_march,price_april,protein\noats,9,200,10\nbeans,9,400,30\n",
    );
    let error = case.says("price", "table-header", &["\"price_march\" as cost"]);
    case.paste("price", "b.csv", &error, 2);
    case.solves_quietly("price", 250.0);
}

#[test]
fn analyses_join_prices_from_a_table_or_from_blocks() {
    let case = Case::new("analyses-and-prices-in-two-files");
    case.solves_quietly("model", 250.0);
    case.solves_quietly("blocks", 250.0);
    case.edit("b.csv", "beans", "BEANS");
    case.solves_quietly("model", 250.0);
    case.edit("b.csv", "BEANS", "bean");
    case.says(
        "model",
        "missing-cost",
        &["`beans` has no cost, though `bean` has one"],
    );
}

#[test]
fn a_row_without_a_price_counts_only_if_it_is_used() {
    let case = Case::new("unpriced-row-not-in-use");
    case.solves_quietly("model", 250.0);
    case.edit("model.blend", "direct oats, beans", "direct all");
    let error = case.says("model", "table-empty-cell", &["all but lupins"]);
    case.edit(
        "model.blend",
        " all",
        &format!(" {}", error.hint().unwrap().lines().last().unwrap()),
    );
    case.solves_quietly("model", 250.0);
    let recipe = case.0.line("solve model.blend --json").exits(0).stdout;
    assert!(
        !recipe.contains("lupins"),
        "it would be shown as free: {recipe}"
    );
    case.edit("model.blend", "all but lupins", "oats, lupins");
    case.says("model", "table-empty-cell", &["row 3"]);
}

#[test]
fn a_column_with_a_materials_name_gets_another() {
    let case = Case::new("material-and-element-share-a-name");
    let error = case.says("model", "duplicate-name", &["\"Ni\" as nickel"]);
    case.paste("model", "a.csv", &error, 1);
    case.edit("model.blend", "Ni >= 26", "nickel >= 26");
    case.solves_quietly("model", 6.0);
}

#[test]
fn a_code_page_is_shown_by_the_models_names_or_else_asked_for() {
    let case = Case::new("code-pages");
    for page in ["cp1250", "cp1251", "gbk"] {
        case.solves_quietly(page, 3.0);
    }
    let model = "materials from \"cp1251.csv\" product p { volume = 1; direct all; protein >= 20 } minimize cost";
    case.0.write("all.blend", model);
    let warning = case.says(
        "all",
        "table-encoding",
        &["пшеница", "encoding \"windows-1251\""],
    );
    case.paste("all", "cp1251.csv", &warning, 1);
    case.solves_quietly("all", 3.0);
    // The code page 852 of DOS is not among those that can be read.
    case.0
        .write("cp1250.csv", b"name;cost;protein\np\xe7enica;2,5;10\n");
    case.edit("cp1250.blend", ", jęczmień", "");
    case.says("cp1250", "unknown-name", &["its encoding may be the cause"]);
}
