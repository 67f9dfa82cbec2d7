//! The settings that say which columns have the names, costs and limits, and how cells are read.

use super::setup::{Refusal, Setup};
use crate::table::advice::{self, quoted};
use crate::table::column::Column;
use crate::table::materials::{Bound, Draft, LimitColumn};
use crate::table::names::candidates;
use crate::table::number::Readings;
use crate::table::units::Unit;
use crate::table::words::{COST, NAME};
use indexmap::IndexSet;

/// So many different texts such as `<0.05` get a line each.
const MOST_SUBSTITUTES: usize = 8;

impl Setup<'_> {
    /// `known` tells whether another table has a name.
    pub fn with_names(&self, known: &dyn Fn(&str) -> bool) -> Result<Self, Refusal> {
        let mut named = self.clone();
        self.with_columns(|columns| {
            let all = &columns.remaining;
            if all.iter().any(Column::is_said_to_be_names) {
                return Ok(());
            }
            let headed: Vec<&Column> = NAME
                .iter()
                .flat_map(|name| {
                    all.iter()
                        .filter(move |column| column.heading.stem == *name)
                })
                .collect();
            let inferred: Vec<&Column> = candidates(all, &columns.log)
                .into_iter()
                .map(|position| &all[position])
                .collect();
            let in_words = headed.iter().filter(|column| !column.is_mostly_numbers());
            let choices = || {
                in_words
                    .clone()
                    .chain(&inferred)
                    .chain(&headed)
                    .copied()
                    .chain(all)
            };
            let shared = |column: &&Column| column.texts().filter(|text| known(text)).count();
            let can_name =
                |column: &&Column| !column.is_mostly_numbers() || column.heading.is_identifier();
            let joining = choices()
                .filter(can_name)
                .rev()
                .max_by_key(shared)
                .filter(|column| shared(column) > 0);
            let Some(names) = joining.or_else(|| {
                choices().find(|column| {
                    can_name(column) || headed.iter().any(|other| std::ptr::eq(*other, *column))
                })
            }) else {
                return Ok(());
            };
            let line = advice::alias(&names.title, "name");
            let is_headed = |column: &Column| std::ptr::eq(column, names);
            let rivals: Vec<&str> = inferred
                .iter()
                .filter(|column| !is_headed(column))
                .map(|column| column.title.as_str())
                .collect();
            match headed[..] {
                [only] if is_headed(only) => {}
                [] if joining.is_none() && !rivals.is_empty() => {
                    named.add_in_doubt(line, format!("if not, {}", advice::listed(rivals)))
                }
                _ => named.add(line),
            }
            Ok(())
        })?;
        let mut priced = named.clone();
        named.with_columns(|columns| {
            let headed = |name| {
                columns.remaining.iter().filter(move |column| {
                    column.heading.stem == name && column.texts().next().is_some()
                })
            };
            let same = COST
                .iter()
                .map(|name| headed(*name).collect::<Vec<_>>())
                .find(|same| !same.is_empty());
            if let Some(same @ [_, _, ..]) = same.as_deref() {
                priced.choose_cost(same.iter().map(|column| column.title.as_str()));
            }
            Ok(())
        })?;
        Ok(priced)
    }

    fn choose_cost<'t>(&mut self, mut titles: impl Iterator<Item = &'t str>) {
        let line = advice::alias(titles.next().unwrap_or_default(), "cost");
        match advice::listed(titles) {
            others if others.is_empty() => {
                self.add_in_doubt(line, "the only column that speaks of money".to_owned())
            }
            others => self.add_in_doubt(line, format!("if not, {others}")),
        }
    }

    /// Adds what says which columns are costs and limits, and how cells are read.
    pub fn with_roles(&self) -> Result<Self, Refusal> {
        let mut next = self.clone();
        self.with_draft(|draft| {
            match &draft.costs {
                Some(costs) if costs.texts().next().is_some() && !costs.has_numbers() => {
                    let cause = costs.why_no_numbers().unwrap_or_default();
                    next.settings
                        .retain(|setting| setting.text != advice::alias(&costs.title, "cost"));
                    next.add_in_doubt(
                        advice::ignore(&costs.title),
                        format!("it cannot be the cost, as {cause}"),
                    )
                }
                Some(costs)
                    if costs.meaning.is_none() && !COST.contains(&costs.heading.stem.as_str()) =>
                {
                    next.add(advice::alias(&costs.title, "cost"))
                }
                None if draft.speaks_of_money => {
                    next.choose_cost(draft.possible_costs.iter().map(String::as_str))
                }
                _ => {}
            }
            next.explain_limits(draft);
            let filing = draft.others.iter().filter(|column| {
                column.has_numbers()
                    && (column.heading.is_identifier() || numbers_the_rows(column, draft))
            });
            let titles: Vec<String> = filing.map(|column| quoted(&column.title)).collect();
            if !titles.is_empty() {
                next.add(format!("ignore {}", titles.join(", ")));
            }
            next.explain_cells(draft);
        })?;
        Ok(next)
    }

    /// Ignores the columns of limits, for a table whose limits cannot be read or admit no blend.
    pub fn ignore_limits(&mut self, cause: &str) {
        let titles = self.with_draft(|draft| {
            draft
                .limits
                .iter()
                .map(|limits| quoted(&limits.column.title))
                .collect::<Vec<_>>()
        });
        let titles = titles.unwrap_or_default();
        if !titles.is_empty() {
            self.settings.retain(|line| {
                !titles
                    .iter()
                    .any(|title| line.text.starts_with(&format!("{title} as ")))
            });
            self.add_in_doubt(format!("ignore {}", titles.join(", ")), cause.to_owned());
        }
    }

    /// A table has one column for each kind of limit. Of several, the one with the shortest heading is
    /// the general one: `Max inclusion`, and not `Max inclusion hens`.
    fn explain_limits(&mut self, draft: &Draft) {
        let clear = draft
            .limits
            .iter()
            .map(|limits| (&limits.column, limits.bound.words()));
        let unclear = draft.unclear.iter().map(|(column, meanings)| {
            let bound = Bound::ALL
                .into_iter()
                .find(|bound| meanings[0].starts_with(bound.words()));
            (column, bound.map_or("", Bound::words))
        });
        let all: Vec<(&Column, &str)> = clear.chain(unclear).collect();
        for (position, &(column, kind)) in all.iter().enumerate() {
            let same_kind = all
                .iter()
                .filter(|other| other.1 == kind)
                .map(|other| other.0);
            let general = same_kind
                .min_by_key(|other| other.heading.words.len())
                .unwrap_or(column);
            if general.id != column.id {
                let remark = format!(
                    "`{}` is the {kind}; to use this column instead, swap the two",
                    general.title
                );
                self.add_in_doubt(advice::ignore(&column.title), remark);
            } else if let Some(limits) = draft.limits.get(position) {
                self.explain_limit(limits);
            } else {
                let meanings = &draft.unclear[position - draft.limits.len()].1;
                let others: String = meanings[1..]
                    .iter()
                    .map(|other| format!("`as {other}`, or "))
                    .collect();
                self.add_in_doubt(
                    advice::alias(&column.title, &meanings[0]),
                    format!("if not, {others}`ignore` it"),
                );
            }
        }
    }

    fn explain_limit(&mut self, LimitColumn { bound, column }: &LimitColumn) {
        let (heading, end) = (&column.heading, bound.end());
        let in_shares = heading.in_percent
            || matches!(heading.unit, Some(Unit::Share(_)))
            || column.has_percent_signs();
        let mut line = |meaning: &str, remark: &str| {
            self.add_in_doubt(advice::alias(&column.title, meaning), remark.to_owned())
        };
        if bound.is_usage() && in_shares {
            line(
                Bound::fraction(end).words(),
                "its unit is that of a share of each product",
            );
        } else if !bound.is_usage() && !in_shares && heading.unit == Some(Unit::Amount) {
            line(
                Bound::usage(end).words(),
                "its unit is that of a total amount",
            );
        } else if !bound.is_usage() && !in_shares && column.largest() > 1.0 {
            line(
                &format!("{} / 100", bound.words()),
                "its numbers are taken for percentages",
            );
        } else if !bound.headings().contains(&heading.stem) {
            self.add(advice::alias(&column.title, bound.words()));
        }
    }

    fn explain_cells(&mut self, draft: &Draft) {
        let limits = draft
            .limits
            .iter()
            .map(|limits| &limits.column)
            .chain(draft.unclear.iter().map(|unclear| &unclear.0));
        let qualities = || {
            draft
                .others
                .iter()
                .filter(|column| column.holds_numbers() && !column.heading.is_identifier())
        };
        let ambiguous = draft.costs.iter().chain(limits).chain(qualities()).find_map(|column| {
            let is_ambiguous = |&row: &usize| matches!(draft.log.read(column, row), Some(Err(error)) if error.code == "table-ambiguous-number");
            Some((column.mark, &column.filled((0..column.cells.len()).find(is_ambiguous)?)?.text))
        });
        if let Some((mark, text)) = ambiguous {
            // Without other evidence, a lone mark that three digits follow is more likely a thousands separator.
            let is_point = mark.map_or(text.contains(','), |mark| mark == '.');
            let (line, separator) = if is_point {
                ("decimal point", ',')
            } else {
                ("decimal comma", '.')
            };
            let remark = format!("so {text} is {}", text.replace(separator, ""));
            match mark {
                Some(_) => self.add_with_remark(line.to_owned(), remark),
                None => self.add_in_doubt(line.to_owned(), remark),
            }
        }
        let substitutes: IndexSet<String> = qualities()
            .flat_map(Column::texts)
            .filter_map(advice::substitute)
            .collect();
        substitutes
            .into_iter()
            .take(MOST_SUBSTITUTES)
            .for_each(|line| self.add(line));
        let is_unread =
            |text: &&str| advice::substitute(text).is_none() && Readings::of(text).is_none();
        let stand_ins: IndexSet<String> = qualities()
            .flat_map(Column::texts)
            .filter(is_unread)
            .map(advice::stand_in)
            .collect();
        if stand_ins.len() <= MOST_SUBSTITUTES {
            self.stand_ins = stand_ins.into_iter().collect();
        }
    }
}

/// Integers that rise from row to row, to the left of the names.
fn numbers_the_rows(column: &Column, draft: &Draft) -> bool {
    let numbers: Option<Vec<u64>> = column.texts().map(|text| text.parse().ok()).collect();
    let rises = |numbers: Vec<u64>| numbers.len() > 3 && numbers.is_sorted_by(|a, b| a < b);
    column.span < draft.names.span && numbers.is_some_and(rises)
}
