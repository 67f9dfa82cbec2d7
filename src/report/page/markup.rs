//! The pieces of HTML that every page uses. Only the style sheet bypasses maud's escaping.

use crate::report::table::{Cell, Table, Tone, printable};
use maud::{DOCTYPE, Markup, PreEscaped, html};

/// A complete page. Its content security policy forbids scripts and every request.
pub fn document(title: &str, subtitle: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE) "\n"
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy"
                    content="default-src 'none'; style-src 'unsafe-inline'";
                title { (title) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                header { h1 { (title) } p { (subtitle) } }
                (body)
                footer { "blendc " (env!("CARGO_PKG_VERSION")) }
            }
        }
    };
    // A name may hold characters that are no markup, but would reorder the text around it.
    page.0.lines().map(|line| printable(line) + "\n").collect()
}

/// The headline figures, each under its name.
pub fn figures<'a>(entries: impl IntoIterator<Item = (&'a str, String)>) -> Markup {
    html! {
        dl.figures { @for (name, value) in entries { div { dt { (name) } dd { (value) } } } }
    }
}

/// A titled section, which is left out if it has no content.
pub fn section(title: &str, content: Markup) -> Markup {
    html! { @if !content.0.is_empty() { section { h2 { (title) } (content) } "\n" } }
}

pub fn note(text: &str) -> Markup {
    html! { p.note { (text) } }
}

/// Content that opens on a click.
pub fn folded(summary: &str, content: Markup) -> Markup {
    html! { details { summary { (summary) } (content) } }
}

pub fn class(tone: Tone) -> &'static str {
    match tone {
        Tone::Plain => "plain",
        Tone::Faint => "faint",
        Tone::Binding => "binding",
        Tone::Broken => "broken",
    }
}

/// A table with its notes, and its rows past the first few folded away.
pub fn table(table: &Table) -> Markup {
    const OPEN_ROWS: usize = 12;
    let is_long = table.rows.len() > 2 * OPEN_ROWS && table.group.is_none();
    let shown = if is_long { OPEN_ROWS } else { table.rows.len() };
    let (first, rest) = table.rows.split_at(shown);
    html! {
        @if !first.is_empty() {
            (grid(table, first))
            @if is_long { (folded(&format!("{} more", rest.len()), grid(table, rest))) }
            @for text in &table.notes { (note(text)) }
        }
    }
}

pub fn table_section(content: &Table) -> Markup {
    section(&content.title, table(content))
}

/// Sections that share a row where they fit.
pub fn side_by_side(tables: &[Table]) -> Markup {
    html! { div.row { @for content in tables { (table_section(content)) } } }
}

fn grid(table: &Table, rows: &[Vec<Cell>]) -> Markup {
    let alignment = |is_number| if is_number { "number" } else { "text" };
    let has_numbers = |column: usize| table.rows.iter().any(|row| row[column].is_number);
    html! {
        div.scroll { table {
            tr {
                @for (column, name) in table.header.iter().enumerate() {
                    th class=(alignment(has_numbers(column))) { (name) }
                }
            }
            @for row in rows {
                tr {
                    @for cell in row {
                        td class={ (alignment(cell.is_number)) " " (class(cell.tone)) } {
                            (cell.text)
                        }
                    }
                }
                "\n"
            }
        } }
    }
}

/// Coloured squares, each with its meaning.
pub fn legend<'a>(entries: impl Iterator<Item = (&'a str, &'a str)>) -> Markup {
    html! {
        ul.legend {
            @for (colour, name) in entries { li { i style={ "background:" (colour) } {} (name) } }
        }
    }
}
