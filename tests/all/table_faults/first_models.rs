//! `init` on tables that are not plain lists of materials: it accounts for each, and every line that
//! it offers works.

use super::Case;
use crate::support::{Folder, assert_close};
use blendc::{FirstModel, Model, SolveOptions};
use rust_xlsxwriter::Workbook;

/// The first model of all the tables in a folder.
struct First {
    folder: Folder,
    text: String,
    notes: String,
}

/// The line without its `#`, if it is an offer.
fn offered(line: &str) -> Option<&str> {
    let comment = line.trim_start().strip_prefix("# ")?;
    let is_prose = ["The ", "Not used:", "Not offered:", "Skipped ", "Left out"]
        .iter()
        .any(|start| comment.starts_with(start));
    (!is_prose).then_some(comment)
}

impl First {
    /// Also checks that the model loads with each offered line.
    fn of(folder: Folder) -> Self {
        let names = folder
            .names()
            .into_iter()
            .filter(|name| !name.ends_with(".blend"));
        let paths: Vec<_> = names.map(|name| folder.path(&name)).collect();
        let model = FirstModel::for_tables(&paths, folder.root()).unwrap();
        let first = Self {
            folder,
            text: model.text().to_owned(),
            notes: model.notes().join("\n"),
        };
        let lines: Vec<&str> = first.text.lines().collect();
        for (position, line) in lines
            .iter()
            .enumerate()
            .filter(|line| offered(line.1).is_some())
        {
            let is_for_cells = |other: &str| {
                other.contains("# empty as 0") || other.contains("such a cell stands for")
            };
            let is_taken =
                |at: usize| at == position || (line.contains("needs ") && is_for_cells(lines[at]));
            let edited = (0..lines.len()).map(|at| {
                offered(lines[at])
                    .filter(|_| is_taken(at))
                    .unwrap_or(lines[at])
            });
            first.load(&edited.collect::<Vec<_>>().join("\n"));
        }
        first
    }

    fn of_fault(name: &str) -> Self {
        Self::of(Case::new(name).0)
    }

    fn of_tables(tables: &[(&str, &str)]) -> Self {
        let folder = Folder::new();
        tables
            .iter()
            .for_each(|(name, text)| folder.write(name, text));
        Self::of(folder)
    }

    /// A workbook with these sheets, each given as lines of cells between commas.
    fn of_sheets(sheets: &[(&str, &str)]) -> Self {
        let mut workbook = Workbook::new();
        for (name, text) in sheets {
            let sheet = workbook
                .add_worksheet()
                .set_name(*name)
                .unwrap()
                .set_hidden(*name == "Hidden");
            for (row, line) in (0..).zip(text.lines()) {
                for (column, cell) in (0..).zip(line.split(',')) {
                    match cell.parse::<f64>() {
                        Ok(number) => sheet.write(row, column, number).unwrap(),
                        Err(_) => sheet.write(row, column, cell).unwrap(),
                    };
                }
            }
        }
        let folder = Folder::new();
        folder.write("t.xlsx", workbook.save_to_buffer().unwrap());
        Self::of(folder)
    }

    #[track_caller]
    fn load(&self, text: &str) -> Model {
        self.folder.write("first.blend", text);
        Model::load(self.folder.path("first.blend"))
            .unwrap_or_else(|error| panic!("{text}\n{error}"))
    }

    #[track_caller]
    fn costs(self, text: &str, expected: f64) -> Self {
        let solution = self
            .load(text)
            .solve(&SolveOptions::new().threads(1))
            .unwrap();
        assert_close(solution.objective().expect(text), expected, 1e-6 * expected);
        self
    }

    /// With this in place of `volume = 1`.
    #[track_caller]
    fn with(self, statements: &str, expected: f64) -> Self {
        let text = self
            .text
            .replacen("volume = 1 ", &format!("{statements} "), 1);
        self.costs(&text, expected)
    }

    /// With the offered products in place of the blend.
    #[track_caller]
    fn with_products(self, expected: f64) -> Self {
        let (start, end) = (
            self.text.find("product blend").unwrap(),
            self.text.rfind("\n}").unwrap(),
        );
        let text = format!("{}{}", &self.text[..start], &self.text[end + 2..])
            .replace("# products", "products");
        self.costs(&text, expected)
    }

    #[track_caller]
    fn writes(self, part: &str) -> Self {
        assert!(self.text.contains(part), "no `{part}` in\n{}", self.text);
        self
    }

    #[track_caller]
    fn notes(self, part: &str) -> Self {
        assert!(
            self.notes.contains(part),
            "no `{part}` in\n{}\n{}",
            self.notes,
            self.text
        );
        self
    }
}

#[test]
fn long_tables_and_series_are_reshaped() {
    First::of_fault("long-table-not-read").with("volume = 1; protein >= 16", 250.0);
    First::of_fault("long-table-with-single-rows-misread")
        .with("volume = 1; mint + lemon = 1; limonene >= 34", 1.0);
    First::of_fault("prices-by-date-or-scenario")
        .notes("where \"Date\" = \"2025-02-01\"")
        .with("volume = 1", 940.0);
    First::of_tables(&[(
        "t.csv",
        "Month,Name,Cost\nJan,palm,900\nJan,soy,950\nFeb,palm,990\nFeb,soy,940",
    )])
    .notes("where \"Month\" = \"Feb\"")
    .with("volume = 1", 940.0);
    let export = "id,fdc_id,description,nutrient_id,nutrient_name,amount,unit_name\n1,11,Oats,1003,Protein,13,G\n\
                  2,11,Oats,1008,Energy,379,KCAL\n3,11,Oats,1062,Energy,1585,kJ\n4,12,Milk,1003,Protein,3,G\n\
                  5,12,Milk,1008,Energy,61,KCAL\n6,12,Milk,1062,Energy,255,kJ";
    First::of_tables(&[("t.csv", export)])
        .writes("3 <= protein <= 13")
        .writes("61 <= energy_kcal <= 379");
}

#[test]
fn specifications_are_offered_as_products() {
    First::of_fault("specification-layouts-not-read").with_products(250.0);
    First::of_fault("init-offers-products-line-that-fails").with_products(1.5);
    First::of_fault("specification-table-taken-for-materials")
        .notes("\"CP_Target\" as min CP")
        .with_products(2.0);
    let materials = (
        "a.csv",
        "name,cost,Crude Protein (%),fat\noats,200,10,5\npeas,300,22,1",
    );
    for (table, cost) in [
        ("nutrient,daily_requirement\nprotein,16\nlysine,1", 250.0),
        (
            "Feed,CP min (g/kg),Demand\nstarter,160,2\ngrower,130,1",
            725.0,
        ),
        (
            "Grade,Limit,protein,fat\na,Min,16,\n,Max,20,4\nb,Min,10,\n,Max,,2",
            525.0,
        ),
    ] {
        First::of_tables(&[materials, ("b.csv", table)]).with_products(cost);
    }
    // The limits stand in the table of materials itself.
    for table in [
        ",oats,peas,Min,Max\ncost,200,300\nprotein,10,22,16,\nfat,5,1,,4",
        "Stockpile,4.75,0.075,Cost\nstone,10,5,200\nsand,22,1,300\nSpec min,16,,\nSpec max,20,4,",
        "name,cost,protein\noats,200,10\npeas,300,22\n\nNutrient,Min,Max\nprotein,16,20",
    ] {
        First::of_tables(&[("t.csv", table)])
            .with("volume = 1", 200.0)
            .with_products(250.0);
    }
}

#[test]
fn the_tables_of_a_diet_problem_are_joined() {
    First::of_sheets(&[
        (
            "categories",
            "Name,Min Nutrition,Max Nutrition\nprotein,16,inf\nfat,0,4",
        ),
        ("foods", "Name,Cost\noats,200\npeas,300"),
        (
            "quantities",
            "Food,Category,Qty\noats,protein,10\noats,fat,5\npeas,protein,22\npeas,fat,1",
        ),
    ])
    .with_products(250.0);
    let sheet = "Foods,Price/ Serving,Serving Size,Protein g\noats,200,1 Cup,10\npeas,300,2 Pods,22\n\n\
                 ,,Minimum daily intake,16\n,,Maximum daily intake,20";
    First::of_sheets(&[("Diet", sheet)])
        .writes("The materials: `oats` and `peas`")
        .with_products(250.0);
}

#[test]
fn two_columns_make_a_name_where_one_is_not_enough() {
    let table = "Feed,Form,CP,Price\nAlfalfa,Hay,19,200\nAlfalfa,Silage,21,80\nCorn,Hay,9,180\nCorn,Silage,8,50";
    First::of_tables(&[("t.csv", table)]).with("volume = 1; \"Corn Silage\" <= 50%", 65.0);
}

#[test]
fn limits_on_materials_are_not_taken_for_specifications() {
    let tables = [
        ("a.csv", "name,cost\noats,2\npeas,4"),
        ("b.csv", "name,Min %,Max %\noats,0,60\npeas,0,100"),
    ];
    First::of_tables(&tables).with("volume = 1", 2.8);
}

#[test]
fn a_sheet_or_column_that_does_not_fit_is_left_out_with_a_note() {
    First::of_fault("init-fails-on-whole-workbook")
        .notes("sheet \"Runs\" is left out")
        .with("volume = 1; protein >= 15.5", 1.5);
    First::of_fault("init-refuses-several-limit-columns")
        .notes("ignore \"Max_Inclusion_Hens\"")
        .with("volume = 1", 1.3);
    First::of_fault("init-joins-sheets-that-conflict")
        .notes("10 for `rye`, where this has 11")
        .with("volume = 1; CP >= 22", 35.0);
    First::of_fault("column-with-mixed-units-dropped")
        .notes("ignore \"price\"")
        .notes("different units: `/oz` and `/lb`");
    First::of_tables(&[("t.csv", "name,cost,max usage\noats,2,ask\npeas,4,ask")])
        .notes("`ask` is not a number")
        .with("volume = 1", 2.0);
    First::of_tables(&[
        ("a.csv", "only words\nand more"),
        ("b.csv", "name,cost\noats,2\npeas,4"),
    ])
    .notes("`a.csv` is left out");
    First::of_sheets(&[
        ("Prices", "name,cost,Origin\noats,2,here\npeas,4,there"),
        ("Notes", "Ask first"),
        ("Hidden", "name,cost\nrye,1"),
    ])
    .writes("Not used: the column `Origin`, as it holds text.")
    .notes("sheet \"Notes\" is left out")
    .notes("sheet \"Hidden\" is left out: the sheet is hidden")
    .with("volume = 1", 2.0);
}

#[test]
fn an_offer_that_would_fail_gives_way_to_its_cause() {
    let tables = [
        ("a.csv", "name,cost\noats,2\npeas,4"),
        ("b.csv", "term,gloss\noats,2\noats*resin,3"),
    ];
    let first = First::of_tables(&tables)
        .writes("# Not offered: a statement for `b.csv`")
        .notes("`resin`");
    assert!(!first.text.contains("attributes from"));
    First::of_tables(&[(
        "t.csv",
        "name,cost,fat,ash\noats,2,8-10,1\npeas,4,1,\nrye,3,2,2",
    )])
    .writes("# \"8-10\" as 9")
    .writes("<= fat <=");
}

#[test]
fn headings_are_found_or_supplied() {
    First::of_fault("price-sheet-without-header-dropped")
        .notes("headings name, cost")
        .with("volume = 1; protein >= 15.5", 1.65);
    First::of_fault("numbers-as-headings-refused")
        .writes("7 <= \"1003\" <= 24")
        .writes("60 <= \"1005\" <= 80");
    First::of_tables(&[("t.csv", "Urea,46,0\nDAP,18,46")]).writes("18 <= column_2 <= 46");
    First::of_tables(&[("t.csv", "Sieve (mm),Stone,Sand\n12.5,62,100\n4.75,5,98")])
        .writes("5 <= \"4.75\" <= 98");
}

#[test]
fn columns_of_limits_are_applied_or_offered() {
    First::of_fault("lower-and-upper-bound-read-differently").with("volume = 100", 1055.0);
    First::of_fault("stock-column-silently-not-applied").with("volume = 1000", 50_500.0);
    First::of_tables(&[("t.csv", "pile,tonnes,cost\nnorth,300,40\nsouth,900,55")])
        .notes("`\"tonnes\" as max usage`");
    First::of_fault("hidden-rows")
        .notes("skip hidden")
        .with("volume = 1", 1.0);
}

#[test]
fn a_solvers_sheets_give_its_materials_and_constraints() {
    First::of_fault("solver-report-sheet-taken-for-materials")
        .notes("a report of a spreadsheet's solver")
        .with("volume = 1; body <= 5", 3.0);
    for sheet in [
        "Diet\n\n,,oats,peas,LHS,,RHS\n,Cost,200,300,25\n,Protein (g),10,22,16,>=,16\n,Fat,5,1,3,<=,4",
        "Food,Cost,Protein (g),Fat\noats,200,10,5\npeas,300,22,1\nAchieved,25,16,3\n,,>=,<=\nNeeded,,16,4",
    ] {
        let first = First::of_sheets(&[("Model", sheet)])
            .writes("# fat <= 4")
            .with("volume = 1", 200.0);
        let text = first.text.replace("# protein >= 16", "protein >= 16");
        first.costs(&text, 250.0);
    }
}

#[test]
fn a_sheet_is_cut_only_between_tables() {
    let side_by_side = "Component,Octane,Cost,,Product,Min octane,Demand\nbutane,90,40,,regular,92,2\nreformate,98,80";
    First::of_sheets(&[("Blend", side_by_side)]).with_products(100.0);
    for table in [
        "name,cost,,Origin,protein\noats,200,,here,10\npeas,300,,there,22",
        "CEREALS,cost,protein\noats,200,10\n\nPULSES,cost,protein\npeas,300,22",
        "name,cost,protein\n\nCEREALS\noats,200,10\n\nPULSES\npeas,300,22",
    ] {
        let first = First::of_tables(&[("t.csv", table)]).with("volume = 1; protein >= 16", 250.0);
        assert!(!first.text.contains("range \""), "{}", first.text);
    }
}
