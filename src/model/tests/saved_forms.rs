use super::{encodings, errors, load, load_with_table, meaning, valid};
use std::io::Write;

const CLEAN: &str = "# Prüfung
material \"Säure 50%\", öl { cost = 2.5e-1; fraction <= 90% }
attribute q = 3*öl^2 - \"Säure 50%\"/2
product mix {
    direct öl, \"Säure 50%\"
    volume = 1
    q >= -1
}
minimize cost
";

#[test]
fn every_saved_form_gives_the_clean_model() {
    let expected = meaning(&valid(load(CLEAN)));
    let pasted = [
        ("<=", "≤"),
        (">=", "≥"),
        ("-", "−"),
        ("-", "–"),
        ("*", "×"),
        ("^", "**"),
        ("^2", "²"),
        ("    ", "\t"),
        ("\"Säure 50%\"", "“Säure 50%”"),
        ("\"Säure 50%\"", "„Säure 50%“"),
        ("cost", "co\u{200b}st"),
    ];
    let pasted = pasted.map(|(plain, fancy)| CLEAN.replace(plain, fancy).into_bytes());
    for (index, form) in encodings(CLEAN).into_iter().chain(pasted).enumerate() {
        assert_eq!(
            meaning(&valid(load_with_table(form, ""))),
            expected,
            "form {index}"
        );
    }
}

#[test]
fn blender_scenes_are_recognised_however_they_are_packed() {
    let scene = b"BLENDER-v279REND\0\0\0\x48";
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(scene).unwrap();
    for bytes in [
        scene.to_vec(),
        gzip.finish().unwrap(),
        vec![0x28, 0xb5, 0x2f, 0xfd, 0, 0],
    ] {
        assert_eq!(errors(&load_with_table(bytes, "")), ["blender-scene"]);
    }
}

#[test]
fn utf16_that_is_cut_off_is_refused() {
    assert_eq!(errors(&load_with_table(b"\xff\xfem\0a", "")), ["not-text"]);
}
