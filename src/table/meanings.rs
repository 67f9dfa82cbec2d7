//! `ignore` and `as`, applied to the columns that they name.

use super::advice;
use super::cells::Log;
use super::column::{Column, Meaning};
use super::heading::{Heading, fold};
use super::request::Request;
use crate::diagnostic::{ColumnRole, Diagnostic, Span, closest, shorten};
use crate::syntax::{Alias, Name};

/// The title of a first column that has none.
pub const UNTITLED: &str = "(first column)";

pub fn titles(columns: &[Column]) -> Vec<&str> {
    columns.iter().map(|column| column.title.as_str()).collect()
}

/// The positions of the titles that a setting names, with or without their unit.
fn find_all(titles: &[&str], name: Name) -> Vec<usize> {
    let passing = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..titles.len())
            .filter(|&position| test(titles[position]))
            .collect()
    };
    let (exact, folded) = (passing(&|title| title == name.text), fold(name.text));
    if !exact.is_empty() {
        return exact;
    }
    passing(&|title| fold(title) == folded || Heading::new(title).stem == folded)
}

/// The position of the one title that a setting names.
pub fn find_one(titles: &[&str], name: Name, request: &Request) -> Result<usize, Diagnostic> {
    match find_all(titles, name)[..] {
        [position] => Ok(position),
        [] => {
            let (message, hint) = no_such_column(titles, name, request);
            Err(Diagnostic::error("table-setting", message)
                .at(name.span, "no such heading")
                .hint(hint))
        }
        ref several => {
            let message = format!("several columns are called `{}`", shorten(name.text));
            let choices = advice::listed(several.iter().map(|&position| titles[position]));
            Err(Diagnostic::error("table-setting", message)
                .at(name.span, "which one?")
                .hint(format!("write one of {choices}")))
        }
    }
}

fn no_such_column(titles: &[&str], name: Name, request: &Request) -> (String, String) {
    let message = format!(
        "`{}` has no column `{}`",
        request.path.display(),
        shorten(name.text)
    );
    let hint = match closest(name.text, titles.iter().copied()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("it has {}", advice::listed(titles.iter().copied())),
    };
    (message, hint)
}

/// Removes the columns that `names` name, and takes those out of `names`.
pub fn drop_ignored(columns: &mut Vec<Column>, names: &mut Vec<Name>, log: &mut Log) {
    names.retain(|&name| {
        let positions = find_all(&titles(columns), name);
        for &position in positions.iter().rev() {
            log.describe(
                &columns.remove(position),
                ColumnRole::Unused,
                "`ignore` names it",
            );
        }
        positions.is_empty()
    });
}

pub fn nothing_to_ignore(columns: &[Column], name: Name, request: &Request) -> Diagnostic {
    let (message, hint) = no_such_column(&titles(columns), name, request);
    Diagnostic::warning("table-no-such-column", message)
        .at(name.span, "nothing to ignore")
        .hint(hint)
}

pub fn apply(
    columns: &mut [Column],
    alias: &Alias,
    span: Span,
    request: &Request,
) -> Result<(), Diagnostic> {
    let column = &mut columns[find_one(&titles(columns), alias.heading, request)?];
    let meaning = Meaning {
        end: alias.end,
        name: alias.name.text.to_owned(),
        scale: alias.scale,
        span,
    };
    if let Some(earlier) = column.meaning.replace(meaning) {
        return Err(
            Diagnostic::error("table-setting", "a column has only one meaning")
                .at(span, "again")
                .at(earlier.span, "first here"),
        );
    }
    // A name in quotes is that of an attribute, whatever it says.
    let is_word = !alias.name.quoted || alias.end.is_some();
    let said = format!(
        "{}{}",
        alias.end.map_or("", |end| end.word()),
        alias.name.text
    );
    column.heading.stem = if is_word { fold(&said) } else { String::new() };
    Ok(())
}

/// Several columns `as name` make one name together, as `Alfalfa` and `Hay` make `Alfalfa Hay`.
pub fn join_names(columns: &mut Vec<Column>, log: &mut Log) {
    let Some(first) = columns.iter().position(Column::is_said_to_be_names) else {
        return;
    };
    let others: Vec<Column> = columns
        .extract_if(first + 1.., |column| column.is_said_to_be_names())
        .collect();
    for other in others {
        log.describe(&other, ColumnRole::Name, "");
        for (name, part) in columns[first].cells.iter_mut().zip(other.cells) {
            match (name, part) {
                (Some(name), Some(part)) => name.text = format!("{} {}", name.text, part.text),
                (name @ None, part) => *name = part,
                (Some(_), None) => {}
            }
        }
    }
}
