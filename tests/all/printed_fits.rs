//! Fits are read as statistics programs print them.

mod other_programs;

use crate::support::{Folder, assert_close, files_below, read_project_file};
use crate::workbooks::{fault, optimum};
use blendc::Model;

/// At resin 50%, filler 30% and oil 20%, where `resin*filler` is 0.15 and the cubic term 0.03.
fn load(table: &str, settings: &str, attribute: &str) -> Result<Model, blendc::Error> {
    let folder = Folder::with_model(&format!(
        "material resin, filler, oil, \"PEG 400\" {{ cost = 1 }}
         attributes from \"t\" {{ {settings} }}
         product glue {{ volume = 1; direct resin, filler, oil, \"PEG 400\"
                         resin = 50%; filler = 30%; oil = 20% }}
         maximize glue.{attribute}"
    ));
    folder.write("t", table);
    Model::load(folder.path("model.blend"))
}

fn value(table: &str, settings: &str, attribute: &str) -> Result<f64, String> {
    optimum(load(table, settings, attribute))
}

#[test]
fn the_known_faults_of_fits_are_mended() {
    for name in ["model", "r"] {
        let cost = fault(&format!("row-numbers-read-as-terms/{name}"));
        assert_close(cost.unwrap(), 2.909830, 1e-3);
    }
    for name in ["dx", "md", "q", "r"] {
        assert_close(
            fault(&format!("printed-fits-refused/{name}")).unwrap(),
            3.5,
            1e-9,
        );
    }
    let file = |name| {
        read_project_file(&format!(
            "tests/fixtures/faults/pseudo-title-skipped/{name}"
        ))
    };
    let folder = Folder::with_model(&file("model.blend"));
    folder.write("fit.tsv", file("fit.tsv"));
    folder
        .line("solve model.blend")
        .exits(1)
        .says("{ pseudo a = 40%");
    let stated =
        file("model.blend").replace("B = filler", "B = filler; pseudo resin = 40%, filler = 10%");
    folder.write("model.blend", stated);
    assert_close(
        optimum(Model::load(folder.path("model.blend"))).unwrap(),
        4.25,
        1e-9,
    );
}

/// R 4.2 and statsmodels printed these files, of one fit but for the singular one.
#[test]
fn what_r_and_statsmodels_print_is_read() {
    let files = files_below("tests/fixtures/fits/printed");
    assert!(files.len() >= 15);
    for file in files {
        let (attribute, expected) = match file.rsplit('/').next().unwrap() {
            "r-singular.txt" => ("Estimate", 33.6672),
            "r-coef.csv" => ("x", 34.8605),
            "statsmodels-params.csv" => ("\"0\"", 34.8605),
            name if name.starts_with("r-") || name.contains("params") => ("Estimate", 34.8605),
            _ => ("coef", 34.8605),
        };
        let found = value(&read_project_file(&file), "", attribute);
        assert!(
            found.as_ref().is_ok_and(|it| (it - expected).abs() < 1e-3),
            "{file}: {found:?}"
        );
    }
}

const MINITAB: &str = "Regression for Mixtures: strength versus resin, filler, oil

Estimated Regression Coefficients for strength (component proportions)

Term             Coef  SE Coef  T-Value  P-Value   VIF
resin           50.00    1.200        *        *  1.96
filler          10.00    1.100        *        *  1.96
PEG 400            20    1.100        *        *  1.96
resin*filler   -20.00    5.100    -3.92    0.004  1.98

Model Summary

      S    R-sq  R-sq(adj)    PRESS  R-sq(pred)
1.23456  98.10%     96.20%  31.2000      90.10%
";

const DESIGN_EXPERT: &str = "Coefficients in Terms of Coded Factors
Component\tCoefficient Estimate\tdf\tStandard Error\t95% CI Low\t95% CI High\tVIF
A-resin\t99.00\t1\t1.2\t96.1\t101.9\t1.5
B-filler\t7.00\t1\t1.2\t4.1\t9.9\t1.5

The coefficient estimate is the expected change in the response.

Final Equation in Terms of L_Pseudo Components
strength\t=
+99.00\tA
+7.00\tB

Final Equation in Terms of Real Components
strength\t=
+50.00\tresin
+10.00\tfiller
-20.00\tresin * filler

Final Equation in Terms of Actual Components
strength\t=
+0.5\tresin
+0.1\tfiller
";

#[test]
fn what_other_programs_print_is_read() {
    for (table, attribute) in [
        (MINITAB, "Coef"),
        (DESIGN_EXPERT, "strength"),
        (&DESIGN_EXPERT.replace('\t', "   "), "strength"),
        (
            "\tstrength\t =\n\t+10\n\t+40\t * resin\n\t-10\t * oil\n\t-20\t * resin * filler",
            "strength",
        ),
        (
            "strength = +10,0\n  +40,0 * resin\n  -10,0 * oil\n  -20,0 * resin * filler\n",
            "strength",
        ),
        ("gloss =\n1 * oil\n\nstrength =\n50 * resin\n", "strength"),
        (
            "Parameter Estimates\nTerm\t \tEstimate\tStd Error\tt Ratio\tProb>|t|
resin(Mixture)\t \t56\t1.2\t41.67\t<.0001*\nresin*filler\t \t-20\t5.1\t-3.92\t0.0040*",
            "Estimate",
        ),
        (
            "Parameter Estimates
Term                    Estimate  Std Error  t Ratio  Prob>|t|
resin(Mixture)  Biased        56        1.2    41.67    <.0001*
resin*filler                 -20        5.1    -3.92    0.0040*",
            "Estimate",
        ),
        (
            "Term          Effect    Coef  SE Coef\nConstant               28.00    1.200
resin*filler   -40.0  -20.00    5.100",
            "Coef",
        ),
        (
            "Some notes.\n\nTerm | strength | gloss\n:--|--:|--:\n**resin** | 56 | 1
`resin*filler` | -10 | 2\nfiller\\*oil | -25 | 3\n\nMore notes.\n",
            "strength",
        ),
        ("feature,strength\nresin,56\nresin*filler,-20\n", "strength"),
        (
            ",index,name,strength\n0,4,resin,56\n1,7,resin*filler,-20\n",
            "strength",
        ),
    ] {
        let found = value(table, "", attribute);
        assert!(
            found.as_ref().is_ok_and(|it| (it - 25.0).abs() < 1e-6),
            "{table}: {found:?}"
        );
    }
}

#[test]
fn no_term_is_lost_or_made_up() {
    let broken = MINITAB.replace(
        "PEG 400            20    1.100        *        *  1.96",
        "\noil",
    );
    for (table, code) in [
        (broken.as_str(), "table-empty-cell"),
        (
            "term,Coef\nresin,1\n\nInteractions,\nresin*oil,2\n",
            "table-empty-cell",
        ),
        (&MINITAB.repeat(2), "table-duplicate"),
        (",Coef\n0,50\n1,10\n", "table-header"),
        ("term,Coef\n1,50\n2,10\n", "table-term"),
    ] {
        assert_eq!(value(table, "", "Coef"), Err(code.into()), "{table}");
    }
}

#[test]
fn a_title_and_the_model_must_agree_on_the_variables() {
    let pseudo = "pseudo resin = 40%";
    let table = |title: &str| format!("{title}\nterm,strength\nresin,60\n");
    for (title, settings, expected) in [
        ("Coefficients (pseudocomponents)", "", None),
        ("# in pseudo-components", "", None),
        ("Coefficients in Terms of Coded Factors", "", None),
        ("Mixture Component Coding is L_Pseudo", pseudo, Some(10.0)),
        ("Mixture Component Coding is U_Pseudo", pseudo, None),
        ("In Terms of Real Components", pseudo, None),
        ("In Terms of Real Components", "in percent", None),
        ("In Terms of Actual Components", "in percent", Some(3000.0)),
        ("Pseudo R-squared 0.9", "", Some(30.0)),
    ] {
        match (value(&table(title), settings, "strength"), expected) {
            (Ok(found), Some(expected)) => assert_close(found, expected, 1e-6),
            (found, _) => assert_eq!(
                (found, expected),
                (Err("table-coding".into()), None),
                "{title}"
            ),
        }
    }
    let warns = |settings| {
        let model = load(
            &table("In Terms of Actual Components"),
            settings,
            "strength",
        )
        .unwrap();
        model
            .warnings()
            .iter()
            .any(|it| it.code() == "table-coding")
    };
    assert!(warns("") && !warns("total = 100%"));
}
