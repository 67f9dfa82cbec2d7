//! Plant rules, by a binary for each material or amount that a rule speaks of, and hulls, by a
//! weight for each run.

use super::builder::{Builder, sum_of};
use crate::algebra::{Interval, Monomial, Polynomial, Var};
use crate::diagnostic::Span;
use crate::model::RuleId;
use crate::network::{Amount, Blend, Hull, MaterialId, RuleKind};
use crate::program::{Origin, Role};

impl Builder<'_> {
    pub(super) fn add_rules(&mut self) {
        for (id, rule) in self.model.rules.iter().enumerate() {
            let (origin, span) = (Origin::Rule(id), rule.span);
            match rule.kind {
                RuleKind::AtMost {
                    blend,
                    count,
                    ref materials,
                } => {
                    let present = materials
                        .iter()
                        .filter_map(|&material| self.presence(blend, material, span));
                    let total = sum_of(present.map(|(_, binary)| binary));
                    self.row(total, Interval::at_most(count as f64), origin, span);
                }
                RuleKind::MinimumDose {
                    blend,
                    ref materials,
                    dose,
                } => self.add_dose(id, blend, materials, dose),
                // Σ amounts ≥ least · used, for the binary of each amount.
                RuleKind::MinimumLot { ref amounts, least } => {
                    let reach = |&amount: &Amount| {
                        self.survey.reaches.of_quantity(self.model, amount.into())
                    };
                    if amounts.iter().all(|amount| self.covers(reach(amount))) {
                        let switched: Vec<_> = amounts
                            .iter()
                            .map(|&amount| self.used(amount, span))
                            .collect();
                        let sum: Polynomial = switched
                            .iter()
                            .flat_map(|(amount, _)| amount.scaled_terms(1.0))
                            .collect();
                        for (_, binary) in &switched {
                            self.row(
                                sum.plus(-least, binary),
                                Interval::at_least(0.0),
                                origin,
                                span,
                            );
                        }
                    }
                }
                RuleKind::Within { blend, ref hull } if !self.content(blend).is_empty() => {
                    self.add_hull(id, blend, hull)
                }
                RuleKind::Within { .. } => {}
            }
        }
    }

    /// Σ content ≥ dose · (part sum − largest part sum · (1 − present)), for the binary of each material.
    fn add_dose(&mut self, rule: RuleId, blend: Blend, materials: &[MaterialId], dose: f64) {
        let span = self.model.rules[rule].span;
        let switched: Vec<(Var, Var)> = materials
            .iter()
            .filter_map(|&material| self.presence(blend, material, span))
            .collect();
        if switched.is_empty() {
            return;
        }
        let (mut excess, mut least) = (sum_of(switched.iter().map(|pair| pair.0)), 0.0);
        let largest = self.largest_part_sum(blend);
        if let Blend::Product(j) = blend
            && self.products[j]
                .as_ref()
                .is_some_and(|product| product.in_amounts)
        {
            excess = excess.plus(-dose, &self.part_sum(blend));
            least = -dose * largest;
        }
        for (_, binary) in switched {
            let excess = excess.plus(-dose * largest, &Polynomial::variable(binary));
            self.row(excess, Interval::at_least(least), Origin::Rule(rule), span);
        }
    }

    /// x = Σ weight · run, with weights that have the same sum as the blend's parts. That is linear in amounts too.
    fn add_hull(&mut self, rule: RuleId, blend: Blend, hull: &Hull) {
        let (span, part_sum) = (self.model.rules[rule].span, self.part_sum(blend));
        let (range, margin) = (
            Interval::new(0.0, self.largest_part_sum(blend)),
            self.program.structure.hull_margin,
        );
        let weights: Vec<Var> = (0..hull.runs.len())
            .map(|run| self.variable(Role::Weight { blend, rule, run }, range))
            .collect();
        self.equate(
            &sum_of(weights.iter().copied()),
            &part_sum,
            Origin::Sum(blend),
            span,
        );
        for (position, &material) in hull.materials.iter().enumerate() {
            let mean: Polynomial = (weights.iter().zip(&hull.runs))
                .map(|(&weight, run)| (Monomial::of(weight), run[position]))
                .collect();
            let excess = sum_of(self.content(blend).get(material)).plus(-1.0, &mean);
            if margin == 0.0 {
                self.row(excess, Interval::point(0.0), Origin::Rule(rule), span);
            } else {
                self.row(
                    excess.plus(-margin, &part_sum),
                    Interval::at_most(0.0),
                    Origin::Rule(rule),
                    span,
                );
                self.row(
                    excess.plus(margin, &part_sum),
                    Interval::at_least(0.0),
                    Origin::Rule(rule),
                    span,
                );
            }
        }
    }

    /// The material's variable and its binary; `None` if it has no path into the blend.
    fn presence(&mut self, blend: Blend, material: MaterialId, span: Span) -> Option<(Var, Var)> {
        let content = self.content(blend).get(material)?;
        if let Some(&binary) = self.present.get(&(blend, material)) {
            return Some((content, binary));
        }
        let binary = self.variable(Role::Present(blend, material), Interval::UNIT);
        let range = Interval::new(0.0, self.largest_part_sum(blend));
        self.switch(content, binary, range, Origin::Switch(content), span);
        self.present.insert((blend, material), binary);
        Some((content, binary))
    }
}
