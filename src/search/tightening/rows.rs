//! From the bounds of a decomposition to rows in the products' priced values L_j.
//!
//! - L_j ≥ β_j, the bound of the product's own tree.
//! - For a pair or a triple, a higher bound on the sum that holds if all choose one pool.
//! - For a set with more products than pools, some must share (the pigeonhole principle), so the sum is
//!   at least that of the cheapest split into groups. These rows have no binaries, and so carry most of
//!   the cost of sharing into a pure LP.
//!
//! No row covers all products that count: that would merely state the bound on the objective.

use crate::algebra::{Interval, proven_sum};
use crate::network::ProductId;
use crate::search::decomposition::{Proven, ProvenBlock, least_split};
use crate::search::state::Search;
use crate::stage::{PricedValues, SumBound, Tightening};

/// A verified recipe may miss each limit by 1e-6. So every row is loosened by this share of its size.
pub const MARGIN: f64 = 1e-4;
/// A block gets rows for this many pairs and triples for each of its products.
const GROUPS_PER_PRODUCT: usize = 4;
/// A pigeonhole row leaves out at most this many products of its block.
const MOST_LEFT_OUT: u32 = 2;

/// One L_j.
#[derive(Clone, Copy)]
struct Value {
    /// Its lower end has been lowered by the margin.
    range: Interval,
    margin: f64,
}

struct Rows<'a> {
    search: &'a Search<'a>,
    /// For each product, unless it gets no L_j.
    values: Vec<Option<Value>>,
    /// How many products have a priced value that may vary.
    varying: usize,
}

/// `cutoff` is an objective above which recipes may be cut off.
pub fn add_rows(tightening: &mut Tightening, search: &Search, proven: &Proven, cutoff: f64) {
    let (structure, products) = (search.structure, proven.singles.len());
    let priced = PricedValues::new(search.problem, &proven.prices);
    let polynomials: Vec<_> = (0..products).map(|product| priced.of(product)).collect();
    let varying = (polynomials.iter())
        .filter(|value| value.as_ref().is_none_or(|value| value.degree() > 0))
        .count();
    if varying < 2 {
        return;
    }
    // objective ≥ constant + Σ L_j, so within the cutoff no L_j is further above β_j than `room`.
    let charges =
        (structure.links.iter().zip(&proven.prices)).map(|(link, price)| -price * link.bound);
    let constant = charges.chain(structure.separable_constant);
    let room = cutoff - proven_sum(constant.chain(proven.singles.iter().copied()));
    let margin = |bound: f64| MARGIN * bound.abs().max(search.objective_size() / products as f64);
    let margins: f64 = proven.singles.iter().map(|&bound| margin(bound)).sum();
    let value = |product: ProductId| {
        let polynomial = polynomials[product].as_ref().filter(|it| it.degree() > 0)?;
        let bound = Some(proven.singles[product]).filter(|bound| bound.is_finite())?;
        let (reach, margin) = (polynomial.range(&search.program.bounds), margin(bound));
        let upper = (reach.upper + margin).min(bound + room + margins);
        let range = Interval::new(bound - margin, upper.max(bound + margin));
        range.is_finite().then_some(Value { range, margin })
    };
    let rows = Rows {
        search,
        values: (0..products).map(value).collect(),
        varying,
    };
    tightening.prices.clone_from(&proven.prices);
    for (product, value) in rows.values.iter().enumerate() {
        let ends = value.map(|value| (product, value.range.lower, value.range.upper));
        tightening.values.extend(ends);
    }
    for block in &proven.blocks {
        // Whatever the volumes are, since a product that is not made is in no group.
        let bounds: Vec<f64> = block
            .made
            .iter()
            .map(|&set| block.set_bounds[set])
            .collect();
        tightening.sums.extend(rows.pigeonholes(block, &bounds));
        tightening.sums.extend(rows.groups(block, &bounds));
    }
}

/// The positions of a set's bits.
fn members(set: usize) -> impl Iterator<Item = usize> {
    (0..usize::BITS as usize).filter(move |member| set >> member & 1 == 1)
}

impl Rows<'_> {
    /// The row for a bound on a set of the block, and what it gains over the β_j. `None` if that is
    /// nothing, or if the row cannot or must not be written.
    fn sum(&self, block: &ProvenBlock, set: usize, bound: f64) -> Option<(SumBound, f64)> {
        let products: Vec<ProductId> = members(set).map(|member| block.products[member]).collect();
        let values: Vec<Value> =
            (products.iter().map(|&j| self.values[j])).collect::<Option<_>>()?;
        let margin: f64 = values.iter().map(|value| value.margin).sum();
        let reach = (values.iter()).fold(Interval::point(0.0), |sum, value| sum + value.range);
        // An infinite bound means that the set cannot share a pool. A finite bound just above the reachable values has
        // the same effect.
        let bound = (bound - margin).min(reach.upper + margin);
        let (gain, pool) = (bound - reach.lower, None);
        (gain > margin && products.len() < self.varying).then_some((
            SumBound {
                products,
                bound,
                pool,
            },
            gain,
        ))
    }

    fn pigeonholes(&self, block: &ProvenBlock, bounds: &[f64]) -> Vec<SumBound> {
        let size = block.products.len() as u32;
        let is_wanted = |set: &usize| {
            set.count_ones() as usize > block.pools && size - set.count_ones() <= MOST_LEFT_OUT
        };
        let row = |set: usize| {
            // In ascending order, the subsets of a set are numbered as those of a smaller block are.
            let subsets = (0..=set).filter(|subset| subset & !set == 0);
            let within: Vec<f64> = subsets.map(|subset| bounds[subset]).collect();
            Some(self.sum(block, set, least_split(&within, block.pools).1)?.0)
        };
        (0..bounds.len())
            .filter(is_wanted)
            .filter_map(row)
            .collect()
    }

    /// The pairs and triples that gain most, with a row for each pool that they could share. A triple
    /// is ranked by what it gains beyond its best pair.
    fn groups(&self, block: &ProvenBlock, bounds: &[f64]) -> Vec<SumBound> {
        let gain = |set: usize| self.sum(block, set, bounds[set]).map_or(0.0, |row| row.1);
        let ranked = |set: usize| {
            let (row, own) = self.sum(block, set, bounds[set])?;
            let smaller = members(set).map(|member| gain(set ^ 1 << member));
            let beyond = own - smaller.fold(0.0, f64::max);
            (beyond > 0.01 * own).then_some((row, beyond))
        };
        let sets = (0..bounds.len()).filter(|set| matches!(set.count_ones(), 2 | 3));
        let mut rows: Vec<(SumBound, f64)> = sets.filter_map(ranked).collect();
        rows.sort_by(|a, b| b.1.total_cmp(&a.1));
        rows.truncate(GROUPS_PER_PRODUCT * block.products.len());
        let routes = &self.search.structure.network.products;
        let mut all = Vec::new();
        for (row, _) in rows {
            let pools = routes[row.products[0]].pools.iter();
            let common =
                pools.filter(|pool| row.products.iter().all(|&j| routes[j].pools.contains(pool)));
            all.extend(common.map(|&pool| SumBound {
                pool: Some(pool),
                ..row.clone()
            }));
        }
        all
    }
}
