//! The words that name each variable and row after its place in the model.

use super::definition::Program;
use super::role::{Origin, Role};
use crate::algebra::{Monomial, Var};
use crate::network::{Amount, Part, RuleKind};

pub type Label<'a> = smallvec::SmallVec<[&'a str; 6]>;

fn label<'a>(words: &[&'a str]) -> Label<'a> {
    words
        .iter()
        .copied()
        .filter(|word| !word.is_empty())
        .collect()
}

impl Program {
    pub fn variable_label(&self, var: Var) -> Label<'_> {
        let (names, role) = (&self.structure.names, self.roles[var as usize]);
        let owner = role.blend().map_or("", |blend| names.blend(blend));
        let part = |part| match part {
            Part::Material(id) => &*names.materials[id],
            Part::Pool(id) => &*names.pools[id],
        };
        let (material, pool) = (|id| part(Part::Material(id)), |id| part(Part::Pool(id)));
        match role {
            Role::PoolFraction(_, id) | Role::PoolPart(_, id) | Role::Fraction(_, id) => {
                label(&[owner, material(id)])
            }
            Role::Direct(_, id) => label(&[owner, "direct", material(id)]),
            Role::Amount(_, id) => label(&[owner, "amount", material(id)]),
            Role::DirectAmount(_, id) => label(&[owner, "added", material(id)]),
            Role::Present(_, id) => label(&[owner, "has", material(id)]),
            Role::Draw(_, id) | Role::Ratio(_, id) => label(&[owner, "from", pool(id)]),
            Role::DrawAmount(_, id) => label(&[owner, "flow", pool(id)]),
            Role::Share(from, _) => label(&[owner, "from", part(from)]),
            Role::Inflow(from, _) => label(&[owner, "flow", part(from)]),
            Role::Choice(_, id) => label(&[owner, "uses", pool(id)]),
            Role::Volume(_) | Role::PoolVolume(_) => label(&[owner, "volume"]),
            Role::Fees(_) => label(&[owner, "fees"]),
            Role::Made(_) => label(&[owner, "made"]),
            Role::Used(Amount::Usage(id)) => label(&["used", material(id)]),
            Role::Used(Amount::Volume(blend)) => label(&["used", names.blend(blend)]),
            Role::Used(Amount::Flow(from, blend)) => {
                label(&["used", part(from), names.blend(blend)])
            }
            Role::Variable { id, .. } => label(&[owner, &names.variables[id]]),
            Role::Weight { .. } => label(&[owner, "run"]),
            Role::Operand { .. } => label(&[owner, "operand"]),
            Role::Value(_) => {
                let applied = self
                    .applications
                    .binary_search_by_key(&var, |applied| applied.value);
                label(&[
                    owner,
                    applied.map_or("", |at| self.applications[at].function.name()),
                ])
            }
            Role::Auxiliary(_) => label(&[owner, "sum"]),
            Role::Total { quantity, positive } => label(&[
                "total",
                &names.quantities[quantity as usize],
                if positive { "" } else { "negative" },
            ]),
        }
    }

    /// The last factor's owner, and then each factor's own word: `premium_las_las_aes`.
    pub fn monomial_label(&self, monomial: Monomial) -> Label<'_> {
        let mut words = Label::new();
        for &var in monomial.factors().iter().rev() {
            let factor_words = self.variable_label(var);
            if words.is_empty() {
                words = factor_words;
            } else {
                words.extend(factor_words.last().copied());
            }
        }
        words
    }

    pub fn row_label(&self, origin: Origin) -> Label<'_> {
        let names = &self.structure.names;
        let about = |word, var: Var| {
            let mut words = self.variable_label(var);
            words.insert(0, word);
            words
        };
        match origin {
            Origin::Limit(id) => {
                label(&[&names.limits[id].0, &names.limits[id].1, names.limits[id].2])
            }
            Origin::Rule(id) => match self.structure.rules[id] {
                RuleKind::AtMost { blend, .. } => label(&[names.blend(blend), "count"]),
                RuleKind::MinimumDose {
                    blend,
                    ref materials,
                    ..
                } => label(&[names.blend(blend), "dose", &names.materials[materials[0]]]),
                RuleKind::MinimumLot { .. } => label(&["lot"]),
                RuleKind::Within { blend, .. } => label(&[names.blend(blend), "within"]),
            },
            Origin::Defines(var) | Origin::Fixed(var) => about("is", var),
            Origin::Balance(var) => about("balance", var),
            Origin::Domain(var) => about("domain", var),
            Origin::Sum(blend) => label(&[names.blend(blend), "sum"]),
            Origin::OnePool(blend) => label(&[names.blend(blend), "one_pool"]),
            Origin::Switch(var) => about("switch", var),
            Origin::Implied(var) => about("pq", var),
            Origin::Sharing(var) => about("sharing", var),
            Origin::Cutoff => label(&["cutoff"]),
        }
    }
}
