//! A program as a function of its free variables alone: values and gradients by the chain rule.

use crate::algebra::{Polynomial, Var};
use crate::program::{Definition, Program};
use crate::simplex::SparseLines;

#[derive(Clone, Copy)]
enum Source {
    Fixed,
    /// A free variable, with its column.
    Free(u32),
    /// A defined variable, with its line of `Tangent::gradients`.
    Defined(u32),
}

/// A column is a free variable's change, as a share of its range.
pub struct Tangent<'a> {
    program: &'a Program,
    pub free: Vec<Var>,
    sources: Vec<Source>,
    pub definitions: Vec<(Var, Definition)>,
    /// The gradients of the defined variables, at the current point.
    gradients: SparseLines,
    /// A dense accumulator, which is all zero between calls.
    by_variable: Vec<f64>,
    by_column: Vec<f64>,
    touched: Vec<Var>,
    pub work: u64,
}

impl<'a> Tangent<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut sources = vec![Source::Fixed; program.roles.len()];
        let definitions = program.definitions();
        for (line, &(var, _)) in (0..).zip(&definitions) {
            sources[var as usize] = Source::Defined(line);
        }
        let mut free = Vec::new();
        for (var, source) in sources.iter_mut().enumerate() {
            if matches!(source, Source::Fixed) && !program.bounds[var].is_point() {
                *source = Source::Free(free.len() as u32);
                free.push(var as Var);
            }
        }
        let (by_variable, by_column) = (vec![0.0; sources.len()], vec![0.0; free.len()]);
        Self {
            program,
            free,
            sources,
            definitions,
            gradients: SparseLines::default(),
            by_variable,
            by_column,
            touched: Vec::new(),
            work: 0,
        }
    }

    pub fn is_defined(&self, var: Var) -> bool {
        matches!(self.sources[var as usize], Source::Defined(_))
    }

    /// Must be called before `gradient` at a new point.
    pub fn move_to(&mut self, point: &[f64]) {
        self.gradients.clear();
        let mut entries = Vec::new();
        for position in 0..self.definitions.len() {
            match self.definitions[position] {
                (var, Definition::Row(row)) => self.chain(
                    &self.program.rows[row].polynomial,
                    Some(var),
                    point,
                    &mut entries,
                ),
                (_, Definition::Function(applied)) => {
                    let slope = applied.tangent(point[applied.operand as usize]).1;
                    self.chain(
                        &Polynomial::variable(applied.operand).scaled(slope),
                        None,
                        point,
                        &mut entries,
                    );
                }
            }
            entries
                .iter()
                .for_each(|&(column, slope)| self.gradients.push(column, slope));
            self.gradients.end_line();
        }
    }

    pub fn gradient(
        &mut self,
        polynomial: &Polynomial,
        point: &[f64],
        entries: &mut Vec<(u32, f64)>,
    ) {
        self.chain(polynomial, None, point, entries);
    }

    fn chain(
        &mut self,
        polynomial: &Polynomial,
        skipped: Option<Var>,
        point: &[f64],
        entries: &mut Vec<(u32, f64)>,
    ) {
        polynomial.gradient(point, |var, slope| {
            if self.by_variable[var as usize] == 0.0 && slope != 0.0 {
                self.touched.push(var);
            }
            self.by_variable[var as usize] += slope;
        });
        entries.clear();
        let mut add = |column: u32, slope: f64| {
            if self.by_column[column as usize] == 0.0 {
                entries.push((column, 0.0));
            }
            self.by_column[column as usize] += slope;
        };
        for var in self.touched.drain(..) {
            let slope = std::mem::take(&mut self.by_variable[var as usize]);
            match self.sources[var as usize] {
                _ if Some(var) == skipped => {}
                Source::Fixed => {}
                Source::Free(column) => {
                    add(column, slope * self.program.bounds[var as usize].width())
                }
                Source::Defined(line) => self
                    .gradients
                    .line(line as usize)
                    .for_each(|(column, inner)| add(column, slope * inner)),
            }
        }
        // A column whose sum cancelled to 0 on the way is listed twice, and its second listing reads 0.
        entries.retain_mut(|(column, slope)| {
            *slope = std::mem::take(&mut self.by_column[*column as usize]);
            *slope != 0.0
        });
        self.work += 8 * (polynomial.terms().len() + entries.len()) as u64;
    }

    /// The point after a step, with the defined variables moved along their tangents.
    pub fn stepped(&self, point: &[f64], step: &[f64]) -> Vec<f64> {
        let mut moved = point.to_vec();
        for (&var, change) in self.free.iter().zip(step) {
            moved[var as usize] += change * self.program.bounds[var as usize].width();
        }
        for (line, &(var, _)) in self.definitions.iter().enumerate() {
            moved[var as usize] += self.gradients.dot(line, step);
        }
        moved
    }
}
