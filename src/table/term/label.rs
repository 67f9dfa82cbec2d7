//! Design-Expert's labels before a name, as in `A:Water` and `Component 1 A:Water`.

/// What follows the role and number, such as `Component 1`, with which `text` starts.
pub fn after_role<'a>(text: &'a str, role: &str) -> Option<&'a str> {
    let (word, rest) = text.split_once(' ')?;
    let after = rest.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let is_numbered = after.len() < rest.len() && (after.is_empty() || after.starts_with(' '));
    (word.eq_ignore_ascii_case(role) && is_numbered).then(|| after.trim_start())
}

/// The name without its label; `None` if it has no label.
pub fn without_label(text: &str) -> Option<&str> {
    let roles = ["component", "factor", "response"];
    let rest = roles.iter().find_map(|role| after_role(text, role));
    let is_letter = |label: &str| {
        // Hard-to-change factors have small letters, and responses are R1, R2, …
        let label =
            label.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == '\'');
        label.len() == 1 && label.starts_with(|letter: char| letter.is_ascii_alphabetic())
    };
    let lettered =
        (rest.unwrap_or(text).split_once(':')).filter(|(label, _)| is_letter(label.trim()));
    let name = lettered.map(|(_, name)| name.trim_start()).or(rest)?;
    (!name.is_empty()).then_some(name)
}
