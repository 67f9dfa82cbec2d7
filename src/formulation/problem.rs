//! A model behind the small interface through which stages and searches see it.

use super::assemble::assemble;
use super::builder::Purpose;
use super::survey::Survey;
use crate::algebra::Interval;
use crate::model::{Model, evaluate};
use crate::network::Recipe;
use crate::program::{Plan, Problem, Program};

pub struct Formulation<'a> {
    /// The model that `program` was built from.
    model: &'a Model,
    /// The model that recipes are checked against.
    checked: &'a Model,
    program: &'a Program,
    survey: Survey,
}

impl<'a> Formulation<'a> {
    /// `program` is what `Program::build` gave for the model.
    pub fn new(model: &'a Model, program: &'a Program) -> Self {
        Self {
            model,
            checked: model,
            program,
            survey: Survey::of(model),
        }
    }

    /// For a model whose limits were widened from those of `checked`.
    pub fn checked_against(self, checked: &'a Model) -> Self {
        Self { checked, ..self }
    }

    /// The program in which each limit's multiplier is its price. `model` may have other costs than
    /// this one's, and further limits on amounts.
    pub fn for_prices(&self, model: &Model, volumes: Vec<Interval>) -> Program {
        let plan = Plan::full(volumes);
        assemble(
            model,
            &Survey::of(model),
            &self.program.structure,
            &plan,
            Purpose::Prices,
        )
    }
}

impl Problem for Formulation<'_> {
    fn program(&self) -> &Program {
        self.program
    }

    fn formulate(&self, plan: &Plan) -> Program {
        assemble(
            self.model,
            &self.survey,
            &self.program.structure,
            plan,
            Purpose::Solving,
        )
    }

    fn verify(&self, recipe: &Recipe) -> Option<f64> {
        let evaluation = evaluate(self.checked, recipe);
        evaluation
            .is_feasible()
            .then(|| self.checked.objective.sense.sign() * evaluation.objective)
    }
}
