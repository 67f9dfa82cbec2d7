//! Writes the product of a first model, with the limits that it offers.

use super::attributes::Attributes;
use super::inventory::{Inventory, Spread};
use super::script::{Offer, Script, number, wrapped};
use super::setup::Setup;
use super::solver_sheet::Constraint;
use crate::table::advice::{listed, written};

/// `more` adds lines at its end. Returns the materials that it leaves out, as a model writes them.
pub fn product(
    script: &mut Script,
    inventory: &Inventory,
    more: impl FnOnce(&mut Script),
) -> Vec<String> {
    let is_free = |name: &String| {
        !inventory.materials.contains_key(name) && !inventory.ranges.contains_key(name)
    };
    let numbered = (1..).map(|number| format!("blend_{number}"));
    let name = ["blend", "mix"]
        .map(str::to_owned)
        .into_iter()
        .chain(numbered)
        .find(is_free);
    let (mut excluded, usable) = (Vec::new(), inventory.usable().count());
    script.braces(format!("product {}", name.unwrap_or_default()), |script| {
        let volume = format!("volume = {}", number(inventory.volume().unwrap_or(1.0)));
        script.line(
            volume,
            Some("in the unit that the costs are for".to_owned()),
        );
        for (is_faulty, cause) in [
            (false, "without a cost"),
            (true, "listed twice, or with a cell that cannot be read"),
        ] {
            // If no material is usable, none is excluded, so that loading `direct all` reports the reasons.
            let unusable = (inventory.materials.iter()).filter(|(_, material)| {
                usable > 0 && !inventory.is_usable(material) && material.is_faulty == is_faulty
            });
            let names: Vec<&str> = unusable.map(|(name, _)| name.as_str()).collect();
            if !names.is_empty() {
                script.notes.push(format!(
                    "left out, {cause}: {}",
                    listed(names.iter().copied())
                ));
                script.comment(&format!("Left out, {cause}: {}", names.len()));
            }
            excluded.extend(names.into_iter().map(written));
        }
        let used = inventory
            .materials
            .iter()
            .filter(|(_, material)| inventory.is_usable(material));
        script.comment(&format!(
            "The materials: {}",
            listed(used.map(|(name, _)| name.as_str()))
        ));
        let start = if excluded.is_empty() {
            "direct all"
        } else {
            "direct all but"
        };
        script.line(wrapped(start, &excluded), None);
        if !inventory.ranges.is_empty() {
            script.line("", None);
            script.comment(
                "The range that the materials span. To set a limit, remove its `#` and narrow it.",
            );
        }
        for (name, spread) in &inventory.ranges {
            limit(script, name, spread, usable);
        }
        more(script);
    });
    excluded
}

/// Offers the constraints of a sheet that was laid out for a solver.
pub fn constraints(script: &mut Script, setup: &Setup, attributes: &Attributes) {
    if setup.constraints.is_empty() {
        return;
    }
    let place = setup.place();
    script.notes.push(format!(
        "the constraints beside {place} are offered as limits, but not applied"
    ));
    script.line("", None);
    script.comment("The sheet's constraints. A limit here is on one unit of the blend: divide a total by the volume.");
    for Constraint {
        heading,
        comparison,
        bound,
    } in &setup.constraints
    {
        let subject = format!("`{heading} {comparison} {bound}`");
        match attributes.headed(heading) {
            Some(name) => script.offer(
                Offer::Other,
                subject,
                format!("{} {comparison} {bound}", written(name)),
                None,
            ),
            None => script.comment(&format!(
                "Not offered: {subject}, since the materials have no such attribute."
            )),
        }
    }
}

fn limit(script: &mut Script, name: &str, spread: &Spread, usable: usize) {
    let subject = format!("a limit on `{name}`");
    let cause = match &spread.unread {
        Some((error, false)) => Some(error.as_str()),
        _ => (spread.known == 0).then_some("no material in use has a value for it"),
    };
    if let Some(cause) = cause {
        script.comment(&format!("Not offered: {subject}, since {cause}."));
        return script
            .notes
            .push(format!("not offered: {subject}, since {cause}"));
    }
    let end = |value: f64| match spread.has_percent_signs {
        true => format!("{}%", number(100.0 * value)),
        false => number(value),
    };
    let (needs, kind) = match (&spread.unread, spread.has_empty_cells) {
        (None, false) => ("", Offer::Limit),
        (None, true) => (", so it needs `empty as 0`", Offer::LimitAfterCells),
        (Some(_), _) => (
            ", so it needs the settings for cells that are offered above",
            Offer::LimitAfterCells,
        ),
    };
    let heading = (!spread.title.eq_ignore_ascii_case(name)).then(|| spread.title.clone());
    let gaps = (spread.known < usable)
        .then(|| format!("no value for {} of {usable}{needs}", usable - spread.known));
    // A material without a value counts as 0, and the range must admit every blend.
    let (low, high) = match gaps {
        Some(_) => (spread.low.min(0.0), spread.high.max(0.0)),
        None => (spread.low, spread.high),
    };
    let remarks: Vec<String> = heading.into_iter().chain(gaps).collect();
    let text = format!("{} <= {} <= {}", end(low), written(name), end(high));
    script.offer(
        kind,
        subject,
        text,
        (!remarks.is_empty()).then(|| remarks.join("; ")),
    );
}
