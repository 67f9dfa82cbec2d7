//! The size of a batch, and the step in which each ingredient is weighed.

use crate::diagnostic::{Diagnostic, closest};
use crate::model::{Attribute, MaterialId, Model, Part, Values};
use crate::network::{Blend, PRESENCE};

/// A batch of more steps than this could not be rounded reliably in double precision.
const MOST_STEPS: f64 = 1e9;

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// The same for every ingredient.
    Uniform(f64),
    /// The name of a linear attribute, whose value for a material is that material's step.
    Attribute(String),
}

pub struct Scale {
    pub size: f64,
    /// The attribute that the steps come from.
    attribute: Option<String>,
    /// For each material; `None` where the attribute gives it no positive value.
    steps: Vec<Option<f64>>,
}

impl Scale {
    pub fn new(model: &Model, size: f64, step: &Step) -> Result<Self, Diagnostic> {
        let check = |what: &str, value: f64| {
            if value.is_finite() && value > 0.0 {
                return Ok(value);
            }
            let message = format!("the {what} of a batch must be a number above 0, not {value}");
            Err(Diagnostic::error("bad-option", message))
        };
        let (attribute, steps) = match step {
            Step::Uniform(step) => (
                None,
                vec![Some(check("step", *step)?); model.materials.len()],
            ),
            Step::Attribute(name) => (Some(name.clone()), attribute_steps(model, name)?),
        };
        Ok(Self {
            size: check("size", size)?,
            attribute,
            steps,
        })
    }

    /// A pool is weighed in the largest step of the materials that it holds.
    pub(super) fn step(&self, part: Part, values: &Values) -> Option<f64> {
        match part {
            Part::Material(material) => {
                self.steps[material].filter(|step| self.size / step <= MOST_STEPS)
            }
            Part::Pool(pool) => (values.blend(Blend::Pool(pool)).composition.nonzeros())
                .filter(|&(_, fraction)| fraction > PRESENCE)
                .filter_map(|(material, _)| self.steps[material])
                .reduce(f64::max),
        }
    }

    /// The error for a material of the recipe that has no usable step.
    pub(super) fn no_step(&self, model: &Model, material: MaterialId) -> Diagnostic {
        let (name, size) = (&model.materials[material].name, self.size);
        if let Some(step) = self.steps[material] {
            let message = format!(
                "the step of `{name}`, {step:e}, is too small: a batch of {size} may have at most {MOST_STEPS:e} steps"
            );
            return Diagnostic::error("batch-step", message);
        }
        let attribute = self.attribute.as_deref().unwrap_or_default();
        let message =
            format!("`{name}` is in the recipe, but `{attribute}` gives it no step above 0");
        Diagnostic::error("batch-step", message)
            .at(model.materials[material].span, "declared here")
            .hint(format!(
                "give it a value of `{attribute}`, in the unit of the batch size"
            ))
    }

    /// An amount as an exact multiple of 10^-13 of the size's leading decimal place, if it is one.
    /// Divisibility is decided in these integers.
    pub(super) fn ticks(&self, amount: f64) -> Option<u64> {
        let ticks = amount * 10f64.powi(13 - self.size.log10().floor() as i32);
        let is_exact = (ticks - ticks.round()).abs() <= 4.0 * f64::EPSILON * ticks;
        (is_exact && ticks < 1e15).then_some(ticks.round() as u64)
    }
}

fn attribute_steps(model: &Model, name: &str) -> Result<Vec<Option<f64>>, Diagnostic> {
    let is_linear =
        |attribute: &&Attribute| !attribute.is_formula && attribute.polynomial.degree() <= 1;
    let Some(attribute) = model.attributes.iter().find(|known| known.name == name) else {
        let names = (model.attributes.iter().filter(is_linear)).map(|known| known.name.as_str());
        let hint = match closest(name, names) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "the step is a number, or a linear attribute such as a column of the table of materials".into(),
        };
        let message = format!("the model has no attribute `{name}` to take the steps from");
        return Err(Diagnostic::error("batch-step", message).hint(hint));
    };
    if !is_linear(&attribute) {
        let message = format!("`{name}` is not linear, so it gives no step to each material");
        return Err(Diagnostic::error("batch-step", message));
    }
    let mut steps = vec![attribute.polynomial.constant_term(); model.materials.len()];
    for (monomial, value) in attribute.polynomial.terms() {
        if let Some(material) = monomial.as_var() {
            steps[material as usize] += value;
        }
    }
    for &material in &attribute.unknown_for {
        steps[material] = 0.0;
    }
    Ok(steps
        .into_iter()
        .map(|step| (step > 0.0).then_some(step))
        .collect())
}
