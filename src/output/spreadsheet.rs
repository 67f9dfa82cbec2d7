//! Text in a CSV file that a spreadsheet must not run as a formula.

/// Whether a spreadsheet takes a cell for a formula, once any apostrophes before it are gone.
fn is_formula(cell: &str) -> bool {
    let start = cell.trim_start_matches('\'');
    let start = start.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
    start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// Puts an apostrophe before what would start a formula. Some locales start a cell at each semicolon,
/// whatever the quotes say.
pub fn escape_formulas(text: &str) -> String {
    let escaped = |cell| format!("{}{cell}", if is_formula(cell) { "'" } else { "" });
    text.split(';').map(escaped).collect::<Vec<_>>().join(";")
}

/// The inverse of `escape_formulas`.
pub fn unescape_formulas(text: &str) -> String {
    let cells = text.split(';').map(|cell| {
        let rest = cell.strip_prefix('\'');
        rest.filter(|rest| is_formula(rest)).unwrap_or(cell)
    });
    cells.collect::<Vec<_>>().join(";")
}

#[cfg(test)]
mod tests {
    use super::{escape_formulas, unescape_formulas};

    #[test]
    fn escaping_is_undone_exactly() {
        for (text, escaped) in [
            ("=1+1", "'=1+1"),
            ("a;-b", "a;'-b"),
            ("'=x", "''=x"),
            ("'tis a-b", "'tis a-b"),
        ] {
            assert_eq!(escape_formulas(text), escaped);
            assert_eq!(unescape_formulas(escaped), text);
        }
    }
}
