//! Text whose cells are set apart by spaces, as a console shows them, or by Markdown's bars.

use super::coded_process::CodedProcess;
use super::headings::{self, Role, is_console_header, is_footer, is_programs_header, is_rule};
use super::line::Line;
use super::section::basis_in;
use crate::table::grid::{MAX_CELLS, Row};
use crate::table::number::Readings;
use std::ops::Range;

/// The rows of the text, if it has such a table. Each other line is a row of one cell.
pub fn printed_rows(text: &str, file: u32) -> Option<Vec<Row>> {
    let mut lines = Vec::new();
    let mut offset = 0;
    for (text, number) in text.split('\n').zip(1..) {
        if !text.trim().is_empty() {
            lines.push(Line {
                number,
                offset,
                text,
                file,
            });
        }
        offset += text.len() + 1;
        if lines.len() > MAX_CELLS / 100 {
            return None;
        }
    }
    let (mut rows, mut next, mut found) = (Vec::new(), 0, false);
    let mut prose_start = None;
    while next < lines.len() {
        let rest = &lines[next..];
        let in_markdown = markdown(rest);
        let is_markdown = in_markdown.is_some();
        let table = in_markdown
            .or_else(|| aligned(rest))
            .or_else(|| equation(rest))
            .or_else(|| (next == 0).then(|| series(rest))?)
            .or_else(|| named_vector(rest, next == 0));
        found |= table.is_some();
        let (table, length) = table.unwrap_or_else(|| (vec![rest[0].as_one_cell()], 1));
        rows.extend(table.into_iter().filter(|row| !row.cells.is_empty()));
        next += length;
        if is_markdown {
            prose_start = Some(rows.len());
        }
    }
    // Prose after the last table holds no terms, but it may state their units.
    if let Some(start) = prose_start {
        let prose = rows.split_off(start);
        rows.splice(
            0..0,
            (prose.into_iter())
                .filter(|row| basis_in(row).is_some() || CodedProcess::noted_in(row).is_some()),
        );
    }
    found.then_some(rows)
}

/// Rows, and the number of lines that they take.
type Table = (Vec<Row>, usize);

fn markdown(lines: &[Line]) -> Option<Table> {
    let has_bar = |line: &Line| line.text.contains('|');
    let rule = lines.get(1)?;
    if !(has_bar(&lines[0]) && has_bar(rule) && is_rule(rule.text)) {
        return None;
    }
    let length = lines.iter().take_while(|line| has_bar(line)).count();
    let row = |line: &Line| {
        // The bars of `P>|t|` are seldom escaped.
        let masked = ["\\|", "|t|", "|z|"]
            .iter()
            .fold(line.text.to_owned(), |text, bars| {
                let stand_in = "_".repeat(bars.len());
                match bars.starts_with('|') {
                    true => text.replace(&format!(">{bars}"), &format!(">{stand_in}")),
                    false => text.replace(bars, &stand_in),
                }
            });
        let bars = masked.match_indices('|').map(|bar| bar.0);
        let mut start = 0;
        let cells = bars
            .chain([masked.len()])
            .map(|end| std::mem::replace(&mut start, end + 1)..end);
        let mut row = line.row(cells.skip(usize::from(masked.trim_start().starts_with('|'))));
        for cell in &mut row.cells {
            let bold = cell
                .text
                .strip_prefix("**")
                .and_then(|it| it.strip_suffix("**"));
            let code = cell
                .text
                .strip_prefix('`')
                .and_then(|it| it.strip_suffix('`'));
            let inner = bold
                .or(code)
                .filter(|it| !it.is_empty() && !it.contains('`'));
            cell.text = inner.unwrap_or(&cell.text).replace('\\', "");
        }
        row
    };
    let rows = lines[..length].iter().filter(|line| !is_rule(line.text));
    Some((rows.map(row).collect(), length))
}

/// The tables of R, statsmodels, Minitab, JMP and Design-Expert. Only their terms and coefficients
/// are kept.
fn aligned(lines: &[Line]) -> Option<Table> {
    let header = &lines[0];
    let mut headings = header.headings();
    let role = |range: &Range<usize>| headings::role(&header.text[range.clone()]);
    let is_title = header.text.trim_end().ends_with(':');
    if header.text.contains([',', ';', '\t'])
        || is_title
        || !is_console_header(headings.iter().map(|range| &header.text[range.clone()]))
    {
        return None;
    }
    headings.retain(|range| role(range) != Some(Role::Term));
    let position = (headings.iter()).position(|range| role(range) == Some(Role::Coefficient))?;
    let under =
        |heading: &Range<usize>| header.column_of(heading.start)..header.column_of(heading.end);
    let (first, wanted) = (under(&headings[0]), under(&headings[position]));
    let entry = |line: &Line| {
        let words = line.words();
        let figures = words
            .iter()
            .rev()
            .take_while(|word| line.is_figure(word))
            .count();
        let mut start = ((words.len() - figures).max(1)..words.len())
            .find(|&index| line.is_number(&words[index]))?;
        // A name may end in a number, as `PEG 400` does.
        while start + 1 < words.len()
            && words[start].start == words[start - 1].end + 1
            && line.text[words[start].clone()]
                .bytes()
                .all(|byte| byte.is_ascii_digit())
            && (line.column_of(words[start].end) < first.start
                && words[start + 1].start > words[start].end + 1
                || words[start..]
                    .iter()
                    .filter(|word| line.is_number(word))
                    .count()
                    > headings.len())
        {
            start += 1;
        }
        let values = &words[start..];
        let overlaps = |word: &&Range<usize>| {
            line.column_of(word.start) < wanted.end && line.column_of(word.end) > wanted.start
        };
        let value = match position == 0 || values.len() >= headings.len() {
            true => values.get(position),
            false => values.iter().find(overlaps),
        }?;
        // JMP's remarks on terms that the others determine.
        let term = line.text[..words[start].start].trim_end();
        let term = term.trim_end_matches(" Biased").trim_end_matches(" Zeroed");
        let is_left_out = values.iter().all(|word| &line.text[word.clone()] == "NA");
        Some(line.row(match is_left_out {
            true => [0..0, 0..0],
            false => [0..term.len(), value.clone()],
        }))
    };
    let mut rows = vec![header.row([0..0, headings[position].clone()])];
    let mut length = 1;
    for (index, line) in lines.iter().enumerate().skip(1) {
        if is_rule(line.text) && rows.len() == 1 {
            continue;
        }
        // R goes on with the columns for which the console had no room.
        let is_header =
            (line.headings().into_iter()).all(|it| headings::role(&line.text[it]).is_some());
        if is_header && rows.len() > 1 {
            let same_terms = lines[index..].iter().take_while(|line| !is_rule(line.text));
            if !is_programs_header(line.headings().into_iter().map(|it| &line.text[it])) {
                length = index + same_terms.take(rows.len()).count();
            }
            break;
        }
        match entry(line).filter(|_| !is_footer(line.text.trim())) {
            Some(row) => rows.push(row),
            None if rows.len() == 1 => return None,
            None if is_rule(line.text) || is_footer(line.text.trim()) || is_header => break,
            None => rows.push(line.as_one_cell()),
        }
        length = index + 1;
    }
    (rows.len() > 1).then_some((rows, length))
}

/// Design-Expert's `strength =`, and below it a line such as `+50.00 * resin` for each term.
fn equation(lines: &[Line]) -> Option<Table> {
    let is_plain = |line: &Line| !line.text.contains(['\t', ';']);
    let entry = |line: &Line| {
        let value = (line.words().into_iter().next()).filter(|word| line.is_number(word))?;
        is_plain(line).then(|| line.row([value.clone(), value.end..line.text.len()]))
    };
    let (_, after) = lines[0].text.split_once('=')?;
    if !is_plain(&lines[0]) || !(after.trim().is_empty() || Readings::of(after.trim()).is_some()) {
        return None;
    }
    let entries = lines[1..].iter().map_while(entry);
    let rows: Vec<Row> = std::iter::once(lines[0].as_one_cell())
        .chain(entries)
        .collect();
    let length = rows.len();
    (length > 1).then_some((rows, length))
}

/// statsmodels' `params`: a term and a coefficient on each line, and then their type.
fn series(lines: &[Line]) -> Option<Table> {
    let (_, body) = lines
        .split_last()
        .filter(|(last, _)| last.text.contains("dtype: float"))?;
    let entry = |line: &Line| {
        let value = line.words().pop().unwrap_or_default();
        line.row([0..value.start, value])
    };
    let rows = std::iter::once(body.first()?.header()).chain(body.iter().map(entry));
    Some((rows.collect(), lines.len()))
}

/// R's `coef(fit)`: lines of terms, each above a line of coefficients, flush right in columns.
fn named_vector(lines: &[Line], is_first: bool) -> Option<Table> {
    let has_title = lines[0].text.trim() == "Coefficients:";
    let mut length = usize::from(has_title);
    let mut rows = vec![lines[0].header()];
    while let Some([terms, values]) = lines
        .get(length..length + 2)
        .filter(|_| has_title || is_first)
    {
        let words = values.words();
        if !words.iter().all(|word| values.is_number(word)) || terms.text.contains('\t') {
            break;
        }
        let mut start = 0;
        for word in words {
            let (end, _) = (terms.text.char_indices().chain([(terms.text.len(), ' ')]))
                .nth(values.column_of(word.end))
                .filter(|&(end, next)| next == ' ' && !terms.text[..end].ends_with(' '))?;
            let is_left_out = &values.text[word.clone()] == "NA";
            let mut row = values.row([0..0, word]);
            row.cells
                .splice(0..0, terms.row(std::iter::once(start..end)).cells);
            rows.extend((!is_left_out).then_some(row));
            start = end;
        }
        length += 2;
    }
    (rows.len() > 1).then_some((rows, length))
}
