//! Long tables, picked rows, ranges, supplied headings and hidden rows, and the report on each table.

use super::Case;
use crate::support::{Folder, project_path};
use blendc::Model;

const PRICES: &str = "name,cost,protein,fat\noats,200,10,5\npeas,300,22,1\n";
const RATION: &str = "product p { volume = 1; direct all; protein >= 16 }\nminimize cost";

fn case(model: &str, tables: &[(&str, &str)]) -> Case {
    let folder = Folder::with_model(model);
    tables
        .iter()
        .for_each(|(name, text)| folder.write(name, text));
    Case(folder)
}

/// The first error of the model, or else its first warning.
fn first_diagnostic(case: &Case) -> blendc::Diagnostic {
    match case.load("model") {
        Ok(model) => model.warnings()[0].clone(),
        Err(error) => error.diagnostics()[0].clone(),
    }
}

#[test]
fn the_line_that_an_error_prints_reads_a_table_of_materials() {
    for table in [
        "material,nutrient,value,price\noats,protein,10,200\noats,fat,5,200\npeas,protein,22,300\npeas,fat,1,300",
        "Food,Cost,Nutrient,Unit,Amount\noats,200,Protein,g,10\n,,Energy,kcal,1\n,,Energy,kJ,4\npeas,300,Protein,g,22\n,,Energy,kcal,2",
        "Month,Name,Cost,protein\n1,oats,1,10\n1,peas,2,22\n2,oats,200,10\n2,peas,300,22",
        "Year,Feed,Price,Nutrient,Value\n2025,oats,200,protein,10\n2025,oats,200,fat,5\n2025,peas,300,protein,22\n2025,peas,300,fat,1\n\
         2024,oats,1,protein,9\n2024,oats,1,fat,5\n2024,peas,2,protein,20\n2024,peas,2,fat,1",
    ] {
        let case = case(
            &format!("materials from \"t.csv\"\n{RATION}"),
            &[("t.csv", table)],
        );
        case.paste("model", "t.csv", &first_diagnostic(&case), 1);
        case.solves_quietly("model", 250.0);
    }
}

#[test]
fn the_line_that_an_error_prints_reads_specifications() {
    for (table, cost) in [
        ("Nutrient,Min,Max\nprotein,16,20\nfat,,4", 250.0),
        (
            "Nutrient,Unit,Lower limit,Upper limit,Remarks\nprotein,%,16,,as fed\nfat,%,,4,",
            250.0,
        ),
        (",protein,fat\nlower bounds,16,\nupper bounds,20,4", 250.0),
        (
            "Feed,Nutrient,Min,Max\na,protein,16,\na,fat,,4\nb,protein,10,\nb,fat,,2",
            525.0,
        ),
        (
            "Grade,Limit,protein,fat\na,Min,16,\n,Max,20,4\nb,Min,10,\n,Max,,2",
            525.0,
        ),
    ] {
        // A product that is named after this file must not pass for a row of requirements.
        let model = "materials from \"t.csv\"\nproducts from \"requirements.csv\" { volume = 1; direct all }\nminimize cost";
        let case = case(model, &[("t.csv", PRICES), ("requirements.csv", table)]);
        let error = case.says("model", "table-header", &["headings from"]);
        let line = error.hint().unwrap().lines().last().unwrap();
        case.edit("model.blend", "volume", &format!("{line}; volume"));
        case.solves_quietly("model", cost);
    }
    let case = Case::new("specification-layouts-not-read");
    case.says("m", "table-header", &["headings from \"Nutrient\""]);
    case.edit(
        "m.blend",
        "transposed",
        "transposed; headings from \"Nutrient\"",
    );
    case.solves_quietly("m", 250.0);
}

#[test]
fn each_setting_reads_its_layout() {
    for (settings, table) in [
        (
            "headings name, cost, protein",
            "Prices\noats,200,10\npeas,300,22",
        ),
        (
            "headings name, cost, protein",
            "a,b,c\noats,200,10\npeas,300,22",
        ),
        (
            "transposed; headings name, cost, protein",
            "oats,peas\n200,300\n10,22",
        ),
        (
            "range \"C2:E4\"",
            "x,1\ny,2,name,cost,protein\nz,3,oats,200,10\n,,peas,300,22\n,,rye,1,99",
        ),
        (
            "range \"b3:d\"; transposed",
            "x\n\n,,oats,peas,LHS\n,cost,200,300,1\n,protein,10,22,99",
        ),
        (
            "where Site = \"north\", \"EAST\"",
            "name,Site,cost,protein\noats,North,200,10\nrye,South,1,99\npeas,East,300,22",
        ),
        (
            "where Lot = 2; where Ok = yes",
            "name,Lot,Ok,cost,protein\n,,,€/t,%\noats,2.0,yes,200,10\nrye,2,no,1,99\npeas,1,yes,1,99\npeas,2,yes,300,22",
        ),
        (
            "headings from k for each n; values from v; ignore source, fat; \"CP\" as protein / 10",
            "n,k,v,source\noats,cost,200,1\noats,CP,100,2\noats,fat,?,3\npeas,cp,220,4\npeas,cost,300,5\nPeas,cost,300,6",
        ),
    ] {
        let model = format!("materials from \"t.csv\" {{ {settings} }}\n{RATION}");
        case(&model, &[("t.csv", table)]).solves_quietly("model", 250.0);
    }
}

#[test]
fn a_setting_that_does_not_fit_is_an_error_with_its_cause() {
    for (settings, cause) in [
        ("where Month = 3", "has no column `Month`"),
        ("where name = rye", "has `rye` under `name`"),
        ("range \"A1\"", "is not a range"),
        ("range \"F7:G9\"", "has no header"),
        ("headings a, b, c, d, e", "has 4 columns, but 5 headings"),
        ("values from cost", "no column holds its headings"),
        ("headings from name for each name", "has no column `name`"),
        ("skip hidden; read hidden", "given twice"),
    ] {
        let case = case(
            &format!("materials from \"t.csv\" {{ {settings} }}\n{RATION}"),
            &[("t.csv", PRICES)],
        );
        case.0.line("check model.blend").exits(1).says(cause);
    }
}

#[test]
fn a_fault_in_a_long_table_names_its_row_in_the_file_and_counts_only_if_it_is_used() {
    let model = format!("materials from \"t.csv\" {{ headings from k for each n }}\n{RATION}");
    let rows = "n,k,v\noats,cost,200\npeas,cost,300\noats,protein,10\npeas,protein,22\npeas,fat,1\npeas,fat,2\n";
    let case = case(&model, &[("t.csv", rows)]);
    case.solves_quietly("model", 250.0);
    case.edit("t.csv", "fat,2", "protein,23");
    case.says(
        "model",
        "table-duplicate",
        &["row 7", "`peas` has a second value for `protein`"],
    );
    case.edit(
        "t.csv",
        "peas,protein,22\npeas,fat,1\npeas,protein,23",
        "peas,protein,high",
    );
    case.says("model", "table-not-a-number", &["row 5", "`high`"]);
}

#[test]
fn the_words_of_the_settings_remain_names() {
    let model = "materials from \"t.csv\"
        products from \"p.csv\" { direct all; range >= 16; where <= 9; headings + values >= 0; skip <= read }
        minimize cost";
    let table = "name,cost,range,where,headings,values,skip,read\noats,200,10,1,1,1,1,2\npeas,300,22,1,1,1,1,2";
    case(model, &[("t.csv", table), ("p.csv", "name,volume\np,1")]).solves_quietly("model", 250.0);
}

#[test]
fn an_ordinary_table_is_not_taken_for_a_long_one() {
    for table in [
        "Category,Food,cost,protein\ngrain,oats,200,10\ngrain,rye,900,1\npulse,peas,300,22",
        "Group,Element,cost,protein\na,oats,200,10\na,peas,300,22",
        "name,Test,cost,Amount,protein\noats,a,200,1,10\npeas,a,300,2,22\nrye,b,900,3,1",
    ] {
        let settings = if table.contains("Element") {
            "{ Element as name }"
        } else {
            ""
        };
        case(
            &format!("materials from \"t.csv\" {settings}\n{RATION}"),
            &[("t.csv", table)],
        )
        .solves_quietly("model", 250.0);
    }
}

#[test]
fn an_empty_price_is_named_unless_a_block_gives_it() {
    let case = Case::new("empty-product-price-is-zero");
    case.says("m", "table-empty-cell", &["row 3, column `price`"]);
    case.edit("p.csv", "fancy,,", "fancy,n/a,");
    case.says("m", "table-empty-cell", &["row 3, column `price`"]);
    case.edit(
        "m.blend",
        "maximize",
        "product fancy { price = 200 }\nmaximize",
    );
    case.solves_quietly("m", 1500.0);
}

#[test]
fn a_condition_chooses_the_section_of_a_number_format() {
    Case::new("conditional-number-format").solves_quietly("model", 820.0);
}

#[test]
fn hidden_rows_are_asked_about() {
    for (line, cost) in [(1, 100.0), (2, 10.0)] {
        let case = Case::new("hidden-rows");
        let warning = case.says("model", "table-hidden-rows", &["`old offer`"]);
        case.paste("model", "t.xlsx", &warning, line);
        case.solves_quietly("model", cost);
    }
}

/// openpyxl, xlwt and odfpy wrote the same two sheets.
#[test]
fn every_format_gives_its_hidden_lines_and_its_dates() {
    for file in ["hidden.xlsx", "hidden.xls", "hidden.ods"] {
        let path = project_path(&format!("tests/fixtures/tables/{file}"));
        for settings in [
            "sheet rows; where Date = \"2025-02-01\"; skip hidden",
            "sheet columns; transposed; skip hidden",
        ] {
            case(
                &format!("materials from \"{path}\" {{ {settings} }}\n{RATION}"),
                &[],
            )
            .solves_quietly("model", 250.0);
        }
    }
}

#[test]
fn a_column_that_may_be_the_stock_is_asked_about() {
    let model = "materials from \"t.csv\"\nproduct p { volume = 1000; direct all }\nminimize cost";
    for heading in [
        "tonnage_available",
        "tonnes",
        "Stock at the port",
        "Qty (t)",
    ] {
        let case = Case::new("stock-column-silently-not-applied");
        case.0.write("model.blend", model);
        case.edit("t.csv", "tonnage_available", heading);
        case.paste("model", "t.csv", &first_diagnostic(&case), 1);
        case.solves_quietly("model", 50_500.0);
    }
}

#[test]
fn a_reduced_cost_is_no_cost() {
    let case = Case::new("solver-report-sheet-taken-for-materials");
    case.0.write(
        "model.blend",
        "materials from \"t.xlsx\" product p { volume = 1; direct all } minimize cost",
    );
    let error = case.says(
        "model",
        "table-header",
        &["which column has the costs", "sheet \"Mix\""],
    );
    assert!(!error.hint().unwrap().contains("Reduced"));
}

#[test]
fn a_value_in_brackets_is_asked_about() {
    let model = format!("materials from \"t.csv\"\n{RATION}");
    let case = case(&model, &[("t.csv", &PRICES.replace(",10,", ",(10),"))]);
    let warning = case.says("model", "table-bad-value", &["negative"]);
    case.paste("model", "t.csv", &warning, 1);
    case.solves_quietly("model", 250.0);
}

#[test]
fn the_report_accounts_for_every_column_and_row() {
    let table = "Prices\nNo,name,Site,cost,Max %,protein,fat,ash,Note,\n# old\n1,oats,N,200,90,10,5,1,dry,x\n\
                 ,PULSES,N\n2,peas,N,300,,22,,2\n3,rye,S,1,,1,1,1\n4,,N,5,,5,5,5\n5,Average,N,250,,16,3,1";
    let model = format!("materials from \"t.csv\" {{ where Site = N; ignore No }}\n{RATION}");
    let case = case(&model, &[("t.csv", table)]);
    let model = case.load("model").unwrap();
    let [report] = model.tables() else {
        panic!("one table");
    };
    let columns: Vec<String> = (report.columns.iter())
        .map(|column| format!("{}: {}", column.heading, column.role))
        .collect();
    assert_eq!(
        columns.join(", "),
        "No: unused, name: name, Site: layout, cost: cost, Max %: limit, protein: attribute, fat: unused, \
         ash: attribute, Note: unused, (column J): unused"
    );
    let skipped: Vec<usize> = report.skipped_rows.iter().map(|row| row.number).collect();
    assert_eq!(
        (report.header_row, report.rows_read, &skipped[..]),
        (Some(2), 2, &[1, 3, 5, 7, 8, 9][..])
    );
    case.0
        .line("check model.blend --tables")
        .exits(0)
        .prints("`peas` has no number")
        .prints("row 7 (rye)");
    case.edit("model.blend", "protein >=", "fibre >=");
    assert_eq!(case.load("model").unwrap_err().tables().len(), 1);
    case.0
        .line("check model.blend --tables")
        .exits(1)
        .prints("max fraction")
        .says("unknown name");
}

#[test]
fn the_report_names_the_sheets_that_are_not_read() {
    let path = project_path("tests/fixtures/faults/init-fails-on-whole-workbook/t.xlsx");
    let text = format!("materials from \"{path}\" {{ sheet Foods }}\n{RATION}");
    assert_eq!(
        Model::parse(&text).unwrap().tables()[0].other_sheets,
        ["Runs"]
    );
    let run = Folder::with_model(&text).line("check model.blend --tables");
    run.exits(0).prints("Sheets that no statement reads: Runs.");
}
