//! Names the attributes of all tables, and converts those that differ in unit.

use super::setup::{Refusal, Setup};
use crate::table::advice::{self, likeness, written};
use crate::table::column::Column;
use crate::table::heading::fold;
use crate::table::materials::{Draft, possible_limits};
use crate::table::units::Measure;
use crate::table::words::{COST, LEAST, NUTRIENTS, element_name};
use crate::table::{Bound, Spellings};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

/// The attributes of the tables that have been added so far.
pub struct Attributes {
    /// No attribute may have one of these names.
    materials: FxHashSet<String>,
    /// By folded name. The costs and the limits on usage are here too, for their units.
    known: IndexMap<String, Known>,
}

struct Known {
    name: String,
    /// The heading of its first column. `None` for the costs and limits.
    title: Option<String>,
    measure: Measure,
    /// By the folded name of the material.
    values: FxHashMap<String, f64>,
}

impl Attributes {
    pub fn new(materials: FxHashSet<String>) -> Self {
        Self {
            materials,
            known: IndexMap::new(),
        }
    }

    pub fn has_material(&self, name: &str) -> bool {
        let folded = fold(name);
        !self.known.contains_key(&folded)
            && self
                .materials
                .iter()
                .any(|material| fold(material) == folded)
    }

    /// The name of the attribute whose column has this heading.
    pub fn headed(&self, heading: &str) -> Option<&str> {
        let found = self
            .known
            .values()
            .find(|known| known.title.as_deref() == Some(heading));
        found.map(|known| &*known.name)
    }

    /// The one attribute that a name most resembles, as `Crude protein` does `CP`, with its unit.
    pub fn resembling(&self, name: &str) -> Option<(&str, &Measure)> {
        // Only some ranks of `likeness` are safe: a small difference in spelling, or one word in common, would match
        // `Vitamin A` with `Vitamin C`.
        let is_safe = |rank: &usize| [0, 2, 3].contains(rank);
        let rank = |known: &Known| {
            let title = known.title.as_deref().filter(|_| !fold(name).is_empty())?;
            let is_protein = |name: &str| ["cp", "protein"].contains(&&*fold(name));
            let ranks = [
                likeness(name, title),
                likeness(&known.name, name),
                (is_protein(name) && is_protein(&known.name)).then_some(3),
            ];
            (fold(name) == fold(&known.name)).then_some(0).or(ranks
                .into_iter()
                .flatten()
                .filter(is_safe)
                .min()
                .map(|rank| rank + 1))
        };
        let mut ranked: Vec<(usize, &Known)> = self
            .known
            .values()
            .filter_map(|known| Some((rank(known)?, known)))
            .collect();
        ranked.sort_by_key(|ranked| ranked.0);
        match ranked[..] {
            [(best, _), (next, _), ..] if best == next => None,
            _ => ranked
                .first()
                .map(|(_, known)| (&*known.name, &known.measure)),
        }
    }

    /// Gives the table the `as` lines that its attributes need.
    pub fn add<'f>(&mut self, setup: &Setup<'f>) -> Result<Setup<'f>, Refusal> {
        let mut next = setup.clone();
        setup.with_draft(|draft| {
            if let Some(costs) = &draft.costs {
                self.state(&mut next, costs, "cost", false);
            }
            for limits in draft.limits.iter().filter(|limits| limits.bound.is_usage()) {
                self.state(&mut next, &limits.column, limits.bound.words(), false);
            }
            let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
            for column in &draft.others {
                *counts.entry(&column.heading.bare).or_default() += 1;
            }
            let mut taken = FxHashSet::default();
            for column in draft.others.iter().filter(|column| column.holds_numbers()) {
                let limit = possible_limits(column).first();
                let offer = limit.and_then(|&limit| as_limit(column, limit));
                next.possible_limits
                    .extend(offer.map(|line| (line, column.title.clone())));
                if limit != Some(&Bound::MaxUsage)
                    && !column.heading.bare.is_empty()
                    && !COST.contains(&&*column.heading.stem)
                {
                    self.add_column(
                        &mut next,
                        draft,
                        column,
                        counts[&*column.heading.bare] == 1,
                        &mut taken,
                    );
                }
            }
        })?;
        Ok(next)
    }

    /// `is_alone` tells that no other heading differs from the column's only in its unit. `taken` are
    /// the folded names of the table's earlier columns.
    fn add_column(
        &mut self,
        setup: &mut Setup,
        draft: &Draft,
        column: &Column,
        is_alone: bool,
        taken: &mut FxHashSet<String>,
    ) {
        let mut name = match () {
            () if column.title.parse::<f64>().is_ok() => column.title.clone(),
            () if is_alone => advice::plain_name(&column.heading),
            () => full_name(&column.title),
        };
        name = self
            .known
            .get(&fold(&name))
            .map_or(name, |earlier| earlier.name.clone());
        if self.materials.contains(&name) {
            name = advice::other_name(&column.heading);
        }
        let value = |row: usize| draft.log.read(column, row)?.ok();
        let values = draft
            .rows
            .iter()
            .filter_map(|row| Some((&*row.name.text, value(row.position)?)));
        let values: Vec<(&str, f64)> = values.collect();
        let (stem, measure, mut rival) = (name.clone(), column.added_measure(), None);
        for number in 2.. {
            let earlier = self
                .known
                .get(&fold(&name))
                .filter(|_| !taken.contains(&fold(&name)));
            let clash = earlier.and_then(|earlier| earlier.clash(&measure, &values));
            if clash.is_none() && !self.materials.contains(&name) && taken.insert(fold(&name)) {
                break;
            }
            rival = rival.or(clash);
            name = format!("{stem}_{number}");
        }
        let mut spellings = Spellings::default();
        spellings.add(&name);
        let is_found = is_alone
            && !self.materials.contains(&column.title)
            && spellings.find(&column.title, &column.heading).is_some();
        let factor = self.state(setup, column, &written(&name), !is_found && rival.is_none());
        if let Some(cause) = rival {
            setup.add_in_doubt(
                advice::alias(&column.title, &written(&name)),
                format!("kept apart from `{stem}` of an earlier table, {cause}"),
            );
        }
        if let Some(known) = self.known.get_mut(&fold(&name)) {
            known.name.clone_from(&name);
            known.title.get_or_insert(column.title.clone());
            known.values.extend(
                values
                    .into_iter()
                    .map(|(material, value)| (fold(material), factor * value)),
            );
        }
        setup.attributes.push(name);
    }

    /// Adds the `as` line of a column, if it needs one or a factor. Returns the factor.
    fn state(
        &mut self,
        setup: &mut Setup,
        column: &Column,
        meaning: &str,
        needs_line: bool,
    ) -> f64 {
        let measure = column.added_measure();
        let known = self.known.entry(fold(meaning)).or_insert(Known {
            name: meaning.to_owned(),
            title: None,
            measure: measure.clone(),
            values: FxHashMap::default(),
        });
        let line = advice::alias(&column.title, meaning);
        let factor = measure
            .factor_to(&known.measure)
            .filter(|_| measure.contradicts(&known.measure));
        if let Some(factor) = factor {
            setup.settings.retain(|earlier| earlier.text != line);
            setup.add_with_remark(
                format!("{line} {}", advice::factor(factor)),
                "in the unit of the earlier table".to_owned(),
            );
        } else if needs_line {
            setup.add(line);
        }
        if known.measure.is_empty() {
            known.measure = measure;
        }
        factor.unwrap_or(1.0)
    }
}

impl Known {
    /// Why a column with this unit and these values cannot be the same attribute, if it cannot.
    fn clash(&self, measure: &Measure, values: &[(&str, f64)]) -> Option<String> {
        let factor = match measure.factor_to(&self.measure) {
            _ if !measure.contradicts(&self.measure) => 1.0,
            Some(factor) => factor,
            None => return Some("which has another unit".to_owned()),
        };
        values.iter().find_map(|&(material, value)| {
            let earlier = *self.values.get(&fold(material))?;
            (earlier != factor * value)
                .then(|| format!("which has {earlier} for `{material}`, where this has {value}"))
        })
    }
}

/// The setting that makes the column a limit on each material, unless it is one on a quality, as `Si max` is.
fn as_limit(column: &Column, limit: Bound) -> Option<String> {
    let heading = &column.heading;
    let limit = match (heading.has_word(LEAST), limit.is_usage()) {
        (true, true) => Bound::MinUsage,
        (true, false) => Bound::MinFraction,
        (false, _) => limit,
    };
    let is_on_a_quality = heading.has_word(NUTRIENTS)
        || heading
            .words
            .iter()
            .any(|word| element_name(word).is_some());
    let is_in_percent = !limit.is_usage() && !heading.in_percent && column.largest() > 1.0;
    let meaning = format!(
        "{}{}",
        limit.words(),
        if is_in_percent { " / 100" } else { "" }
    );
    (limit.is_usage() || !is_on_a_quality).then(|| advice::alias(&column.title, &meaning))
}

/// With the unit, for headings that differ in nothing else.
fn full_name(title: &str) -> String {
    let words = title
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}
