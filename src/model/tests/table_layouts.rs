//! Tables as people lay them out, and the settings that say what their columns are.

use super::{errors, load, load_with_table, meaning, valid};
use crate::model::{Loaded, TableFile, TableFiles, load_text_with};
use std::path::Path;

const PRODUCT: &str = "product mix { volume = 1; direct oats, beans; protein >= 15 } minimize cost";

fn materials(settings: &str, table: impl AsRef<[u8]>) -> Loaded {
    load_with_table(
        format!("materials from \"t\" {{ {settings} }} {PRODUCT}"),
        table,
    )
}

fn codes(loaded: &Loaded) -> Vec<&'static str> {
    loaded.diagnostics.iter().map(|found| found.code).collect()
}

fn with_tables(model: &str, tables: &[(&str, &str)]) -> Loaded {
    let file = |text: &str| TableFile {
        bytes: text.as_bytes().into(),
        is_plain_csv: false,
    };
    let files: TableFiles = tables
        .iter()
        .map(|(name, text)| (name.to_string(), file(text)))
        .collect();
    load_text_with(Path::new("model.blend"), model, &[], &files)
}

#[test]
fn every_layout_means_what_the_blocks_do() {
    let expected = meaning(&valid(load(&format!(
        "material oats {{ cost = 200; fraction <= 60% }} material beans {{ cost = 400 }}
         attribute protein = 10*oats + 30*beans {PRODUCT}"
    ))));
    for (settings, table) in [
        (
            "",
            "Foods,Price/ Serving,Size,Protein g,maxPercent\noats,$200 ,1 Cup,10,60\nbeans,$400,2 Oz,30,",
        ),
        (
            "",
            "name,Cost,Price,protein,max fraction\noats,,200,10,0.6\nbeans,,400,30,",
        ),
        (
            "",
            ",€/t,protein,Max %\noats,200,10,60\nbeans,400,30,no limit",
        ),
        (
            "",
            "\"\",\"Feed\",\"Preis\",\"protein\",\"max_inclusion\"\n1,oats,200,10,0.6\n2,beans,400,30,NA",
        ),
        (
            "",
            "Code,Feed,Group,cost,protein,Max (g/kg)\n,GRAINS\nA1,oats,g,200,10,600\nPULSES\nB1,beans,p,400,30,\n,* as fed",
        ),
        (
            "",
            "Feed,Cost,Analysis,,Limits\n,,Protein,Fat,Max %\noats,200,10,,60\nbeans,400,30,2,",
        ),
        (
            "",
            "Feed,Cost,Analysis,,\n,,Protein,Fat,Max inclusion\noats,200,10,,0.6\nbeans,400,30,2,",
        ),
        (
            "",
            "Feed,Cost,Protein,Max inclusion\nunit,€/t,%,%\noats,200,10,60\nbeans,400,30,",
        ),
        (
            "",
            "name,cost,protein,max fraction\noats,200 €/t,10 g,0.6\nbeans,400 €/t,30 g,\noats,200 €/t,10 g,0.6",
        ),
        (
            "",
            "| name | cost | protein | max fraction |\n|---|--:|---|---|\n| oats | 200 | 10 | 60% |\n| beans | 400 | 30 | |",
        ),
        (
            "",
            "name    cost  protein  max_fraction\noats    200   10       0.6\nbeans   400   30       -\n",
        ),
        (
            "transposed",
            "Matrix\n\n,oats,beans\ncost,200,400\nAnalysis\nprotein,10,30\nmax fraction,0.6,",
        ),
        (
            "transposed",
            "Group;Nutrient;Unit;oats;beans\nx;Price;€;200;400\nx;Protein;%;10;30\ny;Max inclusion;%;60;",
        ),
        (
            "transposed; \"Sort\" as name; CP as protein",
            "Sort,oats,beans\nFarm,n,s\ncost,200,400\nCP,10,30\nmax fraction,0.6,",
        ),
        (
            "\"B\" as name; C as cost * 1000; \"D\" as protein / 10; UB as max fraction / 100",
            "name,B,C,D,UB\nx,oats,0.2,100,60\ny,beans,0.4,300,",
        ),
        (
            "\"ask\" as 400; \"high\" as 30; empty as 10",
            "name,cost,protein,max fraction\noats,200,,0.6\nbeans,ask,high,",
        ),
    ] {
        let loaded = materials(settings, table);
        assert_eq!(
            codes(&loaded),
            [""; 0],
            "{table}\n{:#?}",
            loaded.diagnostics
        );
        assert_eq!(meaning(&valid(loaded)), expected, "{table}");
    }
}

#[test]
fn what_the_model_does_not_use_refuses_nothing() {
    let rows = [
        "rye,,9,,",
        "rye,ask,high,-1,",
        "rye,1,2,,\nrye,3,4,,",
        "rye,1,5,2,3,4",
        "rye,\"1,234\",1,,",
        "rye,,1,500,",
        ",5,5,,",
        "Average,300,20,,",
        "mix,1,1,,",
        "protein,1,1,,",
    ];
    for row in rows {
        let table = format!(
            "name,cost,protein,min usage,fat\noats,200,10,,0.5\n{row}\nbeans,400,30,,trace"
        );
        let model = valid(materials("", &table));
        assert_eq!(model.limits.len(), 2, "{table}");
        assert_eq!(model.attributes.len(), 1, "{table}");
    }
    for heading in [
        "oats",
        "mix",
        "fat",
        "Protein (% DM)",
        "Max moisture",
        "Availability",
    ] {
        let table = format!("name,cost,protein,fat,{heading}\noats,200,10,1,2\nbeans,400,30,1,2");
        assert_eq!(valid(materials("", &table)).limits.len(), 2, "{table}");
    }
}

#[test]
fn what_it_uses_is_never_guessed() {
    for (table, code) in [
        (
            "name,cost,protein\noats,200,\nbeans,400,30",
            "table-empty-cell",
        ),
        (
            "name,cost,protein\noats,200,10 g\nbeans,400,30 mg",
            "table-not-a-number",
        ),
        (
            "name,cost,protein\noats,200,10\nbeans,400,30\noats,210,10",
            "table-duplicate",
        ),
        (
            "name,cost,protein,Max\noats,200,10,60\nbeans,400,30,80",
            "table-header",
        ),
        (
            "name,cost,protein,max fraction\noats,200,10,0.5\nbeans,400,30,\nrye,1,1,20",
            "table-bad-value",
        ),
        (
            "Nutrient,oats,beans\nprice,200,400\nprotein,10,30",
            "table-header",
        ),
        (
            "name,Freight cost,protein\noats,200,10\nbeans,400,30",
            "table-header",
        ),
        ("name cost protein\noats 200 10\nbeans 30", "table-header"),
    ] {
        let loaded = materials("", table);
        let found = errors(&loaded);
        assert!(
            !found.is_empty() && found.iter().all(|found| *found == code),
            "{table}: {found:?}"
        );
    }
    for settings in [
        "\"Fat\" as fat",
        "cost as name; cost as fat",
        "protein as max moisture",
        "encoding \"morse\"",
    ] {
        let loaded = materials(settings, "name,cost,protein\noats,200,10\nbeans,400,30");
        assert_eq!(errors(&loaded), ["table-setting"], "{settings}");
    }
}

#[test]
fn a_table_below_the_table_gives_no_materials() {
    let table = "name,cost,protein\noats,200,10\nbeans,400,30\n\nNutrient,Min,Max\nfat,2,5";
    let loaded = load_with_table(
        "materials from \"t\" product mix { volume = 1; direct all } minimize cost",
        table,
    );
    assert_eq!(codes(&loaded), ["table-row-skipped"]);
    assert_eq!(valid(loaded).materials.len(), 2);
}

#[test]
fn a_block_fills_an_empty_cell() {
    let model =
        format!("materials from \"t\" material oats {{ cost = 200; protein = 10 }} {PRODUCT}");
    let model = valid(load_with_table(
        model,
        "name,cost,protein\noats,,\nbeans,400,30",
    ));
    assert_eq!(model.materials[0].cost, 200.0);
    assert_eq!(model.attributes[0].polynomial.value(&[1.0, 0.0]), 10.0);
}

const MATERIALS: (&str, &str) = (
    "m",
    "name,cost,Crude Protein (%),Vitamin A\noats,200,10,1\nbeans,400,30,2",
);

#[test]
fn a_table_of_products_means_what_their_blocks_do() {
    let limits = |products: &str, table: &str| {
        let loaded = with_tables(
            &format!("materials from \"m\" {products} maximize profit"),
            &[MATERIALS, ("p", table)],
        );
        assert_eq!(
            codes(&loaded),
            [""; 0],
            "{table}\n{:#?}",
            loaded.diagnostics
        );
        let model = valid(loaded);
        let limit = |limit: &crate::model::Limit| {
            let quantity = model.quantities[limit.expression.variables().next().unwrap() as usize];
            format!(
                "{quantity:?} {:?} {} {:?}",
                limit.relation, limit.bound, limit.when_made
            )
        };
        let prices = model
            .products
            .iter()
            .map(|product| format!("{} {}", product.name, product.price));
        let mut all: Vec<String> = model.limits.iter().map(limit).chain(prices).collect();
        all.sort();
        all
    };
    let expected = limits(
        "product a, b { direct all; cost <= 390 }
         product a { price = 300; volume = 5; crude_protein >= 18; oats <= 70% }
         product b { volume <= 9; crude_protein >= 12; vitamin_a >= 1.5 }",
        "",
    );
    let rows = "a,300,5,,18,70,\nb,0,,9,12,,1.5";
    for (settings, table) in [
        ("", format!("name,price,volume,max volume,min crude protein,max oats (%),min vitamin A\n{rows}")),
        ("", format!("Product,Selling price (€/t),Volume (t),Volume max,Crude Protein % (min),Oats ≤ [%],Vitamin A min.\nPIGS\n{rows}")),
        ("Sale as price; T as volume; CP as min crude_protein; O as max oats / 100", format!("Feed,Sale,T,max_volume,CP,O,minVitaminA\n{rows}")),
        ("transposed", ",a,b\nprice,300,0\nvolume,5,\nmax volume,,9\nmin crude_protein,18,12\nmax oats,70%,\nmin Vitamin A,,1.5".to_owned()),
    ] {
        let products = format!("products from \"p\" {{ {settings}; direct all; cost <= 390 }}");
        assert_eq!(limits(&products, &table), expected, "{table}");
    }
}

#[test]
fn no_limit_in_a_table_of_products_is_lost_or_misread_without_a_word() {
    for (heading, cell, code) in [
        ("min fibre", "3", "unknown-name"),
        ("crude protein", "18", "table-unclear-column"),
        ("min crude protein", "18%", "table-percent-limit"),
        ("min crude protein (g/kg)", "180", "table-units-differ"),
        ("min crude protein", "high", "table-not-a-number"),
        ("max oats", "70", "table-bad-value"),
    ] {
        let model = "materials from \"m\" products from \"p\" { direct all } minimize cost";
        let table = format!("name,volume,{heading}\na,5,{cell}");
        assert_eq!(
            codes(&with_tables(model, &[MATERIALS, ("p", &table)])),
            [code],
            "{table}"
        );
    }
}

#[test]
fn the_limits_of_a_row_that_is_left_out_do_not_bind() {
    let model = "materials from \"t\" product mix { volume = 1; direct all but rye } minimize cost";
    let model = valid(load_with_table(
        model,
        "name,cost,min fraction\noats,200,\nrye,100,5%",
    ));
    assert_eq!(model.limits.len(), 1);
}
