//! `blendc compile --tighten`.

use crate::support::Folder;

/// Four products want different things of two pools, and share a budget.
const MODEL: &str = "material a { cost = 1 } material b { cost = 2 } material c { cost = 3 }
attribute foam = 8*a*b + c
attribute shine = 9*b*c - 4*a*b*c
attribute body = 7*a*c + b
pool p, q { inputs a, b, c }
product w, x, y, z { from one of p, q; volume = 1 }
require cost <= 8
maximize w.foam + x.shine + y.body + z.foam + z.body
";

#[test]
fn the_bytes_repeat_and_the_file_says_that_it_is_tightened() {
    let folder = Folder::with_model(MODEL);
    for name in ["a", "b"] {
        let line = format!("compile model.blend --stage exact --tighten 0.2 -o {name}.lp");
        folder.line(&line).exits(0).says("A search of 0.2 s");
    }
    assert_eq!(folder.read("a.lp"), folder.read("b.lp"));
    assert!(folder.read("a.lp").contains("sharing_"));
    assert_eq!(folder.read("a.lp.side.json"), folder.read("b.lp.side.json"));
    assert_eq!(folder.read_json("a.lp.side.json")["tighten"], 0.2);
}

#[test]
fn a_solver_gets_a_better_bound_and_its_solution_is_read_with_all_rows_checked() {
    let folder = Folder::with_model(MODEL);
    let solved = folder.line("solve model.blend --gap 0.02 -o best.json --json");
    let best = solved.exits(0).json()["objective"].as_f64().unwrap();
    let bound = |options: &str| {
        let line = format!("compile model.blend -o m.mps --start best.json {options}");
        assert!(
            !folder
                .line(&line)
                .exits(0)
                .stderr
                .contains("start-outside-stage")
        );
        folder.tool("cbc m.mps solve solution m.sol");
        let read = folder
            .line("read model.blend m.mps m.sol --json")
            .exits(0)
            .json();
        assert_eq!(read["solution"]["meets_rows"], true);
        read["solution"]["objective"].as_f64().unwrap()
    };
    let plain = bound("--tighten 0");
    for options in ["--tighten 0.3", "--tighten 0.3 --at best.json"] {
        let tightened = bound(options);
        assert!(
            best - 1e-6 <= tightened && tightened < plain - 0.01,
            "{best} {tightened} {plain}"
        );
    }

    // A damaged proof is not used, and the point is still checked against the model.
    let mut side = folder.read_json("m.mps.side.json");
    side["proof"]["values"][0][0] = 99.into();
    folder.write("m.mps.side.json", side.to_string());
    folder
        .line("read model.blend m.mps m.sol")
        .exits(0)
        .says("rows-not-checked");
}

#[test]
fn tight_searches_briefly_by_itself_only_where_volumes_are_free() {
    let free = (MODEL.replace(
        "volume = 1",
        "price = 3; volume <= 1; foam >= 1.2; shine >= 0.3",
    ))
    .replace("w.foam + x.shine + y.body + z.foam + z.body", "profit");
    for (text, options, is_tightened) in [
        (MODEL, "", false),
        (&free, "", true),
        (&free, " --tighten 0", false),
    ] {
        let folder = Folder::with_model(text);
        folder
            .line(&format!("compile model.blend -o m.mps{options}"))
            .exits(0);
        assert_eq!(
            folder.read_json("m.mps.side.json")["tighten"] == 2.0,
            is_tightened
        );
    }
}

#[test]
fn it_applies_to_three_stages_and_is_refused_for_the_others() {
    let folder = Folder::with_model(MODEL);
    let refused = folder.line("compile model.blend --stage lap --tighten 1 -o m.mps");
    refused.exits(2).says("`tight`, `piecewise` and `exact`");
    folder
        .line("compile model.blend --tighten -1 -o m.mps")
        .exits(2);
    folder
        .line("compile model.blend --stage all --tighten 0.05 -o all")
        .exits(0);
    for name in ["tight", "piecewise", "exact", "mccormick", "nlap", "lap-1"] {
        let side = folder.read_json(&format!("all/{name}.mps.side.json"));
        let is_tightened = ["tight", "piecewise", "exact"].contains(&name);
        assert_eq!(side["tighten"] == 0.05, is_tightened, "{name}");
    }
}
