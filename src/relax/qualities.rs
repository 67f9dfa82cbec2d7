//! The linear quality limits of each product, written with each material's excess: its quality minus the limit.

use super::lifted::LiftedRow;
use crate::algebra::{Interval, Monomial, Var};
use crate::network::{Blend, Decision, MaterialId, Part, ProductId};
use crate::program::{Origin, ProductBlock, Program, Role};

pub struct Input {
    pub material: MaterialId,
    pub fraction: Var,
    /// The columns of the fraction and of the fraction times the draw; `None` for a fixed fraction.
    pub columns: Option<[u32; 2]>,
}

pub struct Draw {
    pub var: Var,
    /// `None` if the draw is fixed, or some product of it and a fraction has no column.
    pub column: Option<u32>,
    /// The inputs of the pool, whose fractions sum to 1.
    pub inputs: Vec<Input>,
}

/// The inflows of one product: its draws on pools and its direct materials.
#[derive(Default)]
pub struct Feeds {
    pub draws: Vec<Draw>,
    pub direct: Vec<(MaterialId, Var)>,
    /// The variable to which the inflows sum; `None` if they are fractions, which sum to 1.
    pub volume: Option<Var>,
    pub qualities: Vec<Quality>,
}

/// `sign · (row − side) = Σ excess · content − allowance ≤ 0`.
pub struct Quality {
    /// A position in `Lifting::rows`.
    pub row: usize,
    pub sign: f64,
    pub side: f64,
    /// The excess over the limit for each unit, for every material of the network.
    pub excess: Vec<f64>,
    pub allowance: f64,
    /// An upper bound on the magnitudes from which the excesses were computed, which scales their rounding error.
    pub size: f64,
}

impl Feeds {
    pub fn volume_in(&self, bounds: &[Interval]) -> Interval {
        self.volume
            .map_or(Interval::point(1.0), |var| bounds[var as usize])
    }

    fn add_qualities(&mut self, program: &Program, position: usize, row: &LiftedRow) {
        let mut weights = vec![0.0; program.structure.network.materials];
        let mut of_volume = 0.0;
        for &(monomial, c) in program.rows[row.source].polynomial.terms() {
            match (monomial.as_var()).and_then(|var| program.roles[var as usize].material()) {
                Some(material) => weights[material] = c,
                None => of_volume = c,
            }
        }
        let volume = self.volume_in(&program.bounds);
        let sides = [(1.0, row.allowed.upper), (-1.0, row.allowed.lower)];
        for (sign, side) in sides.into_iter().filter(|(_, side)| side.is_finite()) {
            let (per_unit, allowance) = match volume.is_point() && volume.upper > 0.0 {
                true => (side / volume.upper, 0.0),
                false => (0.0, sign * side),
            };
            let largest = weights.iter().fold(0.0, |most: f64, c| most.max(c.abs()));
            self.qualities.push(Quality {
                row: position,
                sign,
                side,
                excess: (weights.iter().map(|c| sign * (c + of_volume - per_unit))).collect(),
                allowance,
                size: largest + of_volume.abs() + per_unit.abs(),
            });
        }
    }
}

/// The inflows of the products that have no nonlinear limit, and draw only on pools whose composition is written in
/// fractions.
pub fn feeds(
    program: &Program,
    rows: &[LiftedRow],
    column: impl Fn(Monomial) -> Option<u32>,
) -> Vec<Feeds> {
    let structure = &program.structure;
    let plain = |product: &ProductBlock| (!product.curved).then(Feeds::default);
    let mut all: Vec<Option<Feeds>> = structure.products.iter().map(plain).collect();
    let pools = program.pool_variables();
    for &role in &program.roles {
        if let Role::Made(product) = role {
            all[product] = None;
        }
    }
    for &(decision, var) in &program.decisions {
        match decision {
            Decision::Amount(part, Blend::Product(j))
            | Decision::Fraction(part, Blend::Product(j)) => match (part, &mut all[j]) {
                (Part::Material(material), Some(feeds)) => feeds.direct.push((material, var)),
                (Part::Pool(pool), Some(feeds)) if !pools[pool].fractions.is_empty() => {
                    feeds
                        .draws
                        .push(draw(program, var, &pools[pool].fractions, &column));
                }
                (_, feeds) => *feeds = None,
            },
            // `decisions` lists a product's volume after its arcs, so the draws are complete by now.
            Decision::Volume(j) => {
                let in_amounts =
                    |draw: &Draw| matches!(program.roles[draw.var as usize], Role::DrawAmount(..));
                if let Some(feeds) = &mut all[j] {
                    feeds.volume = feeds.draws.iter().any(in_amounts).then_some(var);
                }
            }
            _ => {}
        }
    }
    for (position, row) in rows.iter().enumerate() {
        if let Some((product, in_amounts)) = limited_product(program, row.source)
            && let Some(feeds) = &mut all[product]
            && feeds.volume.is_some() == in_amounts
            && feeds.draws.iter().any(|draw| draw.column.is_some())
        {
            feeds.add_qualities(program, position, row);
        }
    }
    let has_both =
        |feeds: &Feeds| !feeds.qualities.is_empty() && feeds.draws.len() + feeds.direct.len() > 1;
    all.into_iter().flatten().filter(has_both).collect()
}

fn draw(
    program: &Program,
    var: Var,
    fractions: &[(MaterialId, Var)],
    column: impl Fn(Monomial) -> Option<u32>,
) -> Draw {
    let input = |&(material, fraction): &(MaterialId, Var)| Input {
        material,
        fraction,
        columns: (column(Monomial::of(fraction)).zip(column(Monomial::product(&[fraction, var]))))
            .map(<[u32; 2]>::from),
    };
    let inputs: Vec<Input> = fractions.iter().map(input).collect();
    let is_known = |input: &Input| {
        input.columns.is_some() || program.bounds[input.fraction as usize].is_point()
    };
    Draw {
        var,
        column: column(Monomial::of(var)).filter(|_| inputs.iter().all(is_known)),
        inputs,
    }
}

/// If the row is a linear limit on one product's contents and volume: that product, and whether its contents are
/// amounts rather than fractions.
fn limited_product(program: &Program, row: usize) -> Option<(ProductId, bool)> {
    let row = &program.rows[row];
    matches!(row.origin, Origin::Limit(_)).then_some(())?;
    let mut owners =
        row.polynomial
            .terms()
            .iter()
            .map(|term| match program.roles[term.0.as_var()? as usize] {
                Role::Amount(product, _) | Role::Volume(product) => Some((product, true)),
                Role::Fraction(product, _) => Some((product, false)),
                _ => None,
            });
    let first = owners.next()?;
    first.filter(|_| owners.all(|owner| owner == first))
}
