//! The pieces of HTML that every page uses. All text passes through `escaped`.

use crate::report::table::{Cell, Table, Tone, printable};

const STYLE: &str = include_str!("style.css");

/// Text that stays text, in an element or in a quoted attribute.
pub fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in printable(text).chars() {
        match character {
            '&' => safe += "&amp;",
            '<' => safe += "&lt;",
            '>' => safe += "&gt;",
            '"' => safe += "&quot;",
            '\'' => safe += "&#39;",
            _ => safe.push(character),
        }
    }
    safe
}

/// A whole page. Its policy forbids scripts and every request.
pub fn document(title: &str, subtitle: &str, body: &str) -> String {
    let (title, subtitle) = (escaped(title), escaped(subtitle));
    let version = env!("CARGO_PKG_VERSION");
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" \
         content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
         <header><h1>{title}</h1><p>{subtitle}</p></header>\n{body}\
         <footer>blendc {version}</footer>\n</body>\n</html>\n"
    )
}

/// Nothing, if there is no content.
pub fn section(title: &str, content: &str) -> String {
    if content.is_empty() {
        return String::new();
    }
    let title = escaped(title);
    format!("<section>\n<h2>{title}</h2>\n{content}</section>\n")
}

pub fn note(text: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", escaped(text))
}

/// Content that opens on a click.
pub fn folded(summary: &str, content: &str) -> String {
    let summary = escaped(summary);
    format!("<details><summary>{summary}</summary>\n{content}</details>\n")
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
pub fn table(table: &Table) -> String {
    const OPEN_ROWS: usize = 12;
    if table.rows.is_empty() {
        return String::new();
    }
    let mut html = if table.rows.len() > 2 * OPEN_ROWS && table.group.is_none() {
        let (first, rest) = table.rows.split_at(OPEN_ROWS);
        grid(table, first) + &folded(&format!("{} more", rest.len()), &grid(table, rest))
    } else {
        grid(table, &table.rows)
    };
    html.extend(table.notes.iter().map(|text| note(text)));
    html
}

pub fn table_section(content: &Table) -> String {
    section(&content.title, &table(content))
}

/// Sections that share a row where they fit.
pub fn side_by_side(tables: &[Table]) -> String {
    let sections: String = tables.iter().map(table_section).collect();
    format!("<div class=\"row\">\n{sections}</div>\n")
}

fn grid(table: &Table, rows: &[Vec<Cell>]) -> String {
    let alignment = |is_number| if is_number { "number" } else { "text" };
    let mut html = String::from("<div class=\"scroll\"><table>\n<tr>");
    for (column, name) in table.header.iter().enumerate() {
        let class = alignment(table.rows.iter().any(|row| row[column].is_number));
        html += &format!("<th class=\"{class}\">{}</th>", escaped(name));
    }
    html += "</tr>\n";
    for row in rows {
        html += "<tr>";
        for cell in row {
            let (alignment, tone) = (alignment(cell.is_number), class(cell.tone));
            html += &format!(
                "<td class=\"{alignment} {tone}\">{}</td>",
                escaped(&cell.text)
            );
        }
        html += "</tr>\n";
    }
    html + "</table></div>\n"
}

/// Coloured squares, each with its meaning.
pub fn legend<'a>(entries: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    let items = entries.map(|(colour, name)| {
        format!(
            "<li><i style=\"background:{colour}\"></i>{}</li>",
            escaped(name)
        )
    });
    format!("<ul class=\"legend\">{}</ul>\n", items.collect::<String>())
}

pub fn svg(width: f64, height: f64, description: &str, content: &str) -> String {
    format!(
        "<svg class=\"chart\" viewBox=\"0 0 {width:.0} {height:.0}\" role=\"img\" \
         aria-label=\"{}\">\n{content}</svg>\n",
        escaped(description)
    )
}
