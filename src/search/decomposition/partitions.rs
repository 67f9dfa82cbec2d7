//! A bound that accounts for the sharing of pools, by dynamic programming over set partitions.
//!
//! With more products than pools, every recipe splits the products into groups that share a pool. A group's objective
//! is at least the sum of bounds on any disjoint subsets of it, so the least such sum over all splits is a bound. A
//! set of products is written as bits.

pub type Set = usize;

pub fn members(set: Set) -> impl Iterator<Item = usize> {
    (0..Set::BITS as usize - set.leading_zeros() as usize)
        .filter(move |member| set >> member & 1 == 1)
}

/// The subsets of a set, from itself down to the empty one.
pub fn subsets(set: Set) -> impl Iterator<Item = Set> {
    std::iter::successors(Some(set), move |&subset| {
        subset.checked_sub(1).map(|less| less & set)
    })
}

/// A bound for every set, given bounds on single products and on some larger sets.
pub fn bounds_of_sets(singles: &[f64], known: &[(Set, f64)]) -> Vec<f64> {
    let mut bounds = vec![0.0; 1 << singles.len()];
    for set in 1..bounds.len() {
        let (first, rest) = (set.trailing_zeros() as usize, set & (set - 1));
        let holding_first = known
            .iter()
            .filter(|&&(subset, _)| subset & !set == 0 && subset >> first & 1 == 1);
        bounds[set] = holding_first
            .fold(singles[first] + bounds[rest], |best, &(subset, bound)| {
                best.max(bound + bounds[set ^ subset])
            });
        // Each of k products is in k − 1 of the subsets that lack one product.
        if set.count_ones() > 2 {
            let sum: f64 = members(set).map(|member| bounds[set ^ 1 << member]).sum();
            bounds[set] = bounds[set].max(sum / f64::from(set.count_ones() - 1));
        }
    }
    bounds
}

/// For every set, its subset with the least bound that lacks only `optional` members.
pub fn cheapest_subsets(bounds: &[f64], optional: Set) -> Vec<Set> {
    let mut cheapest: Vec<Set> = (0..bounds.len()).collect();
    for set in 1..bounds.len() {
        for member in members(set & optional) {
            let without = cheapest[set ^ 1 << member];
            if bounds[without] < bounds[cheapest[set]] {
                cheapest[set] = without;
            }
        }
    }
    cheapest
}

/// The split of all products into at most `groups` sets whose bounds have the least sum, and that sum.
pub fn least_split(bounds: &[f64], groups: usize) -> (Vec<Set>, f64) {
    let all = bounds.len() - 1;
    // The group that holds a set's first member, tried in every way.
    let best_group = |set: Set, rest: &[f64]| {
        let first = set & set.wrapping_neg();
        let sums = subsets(set ^ first).map(|others| {
            (
                others | first,
                bounds[others | first] + rest[set ^ (others | first)],
            )
        });
        sums.fold((set, f64::INFINITY), |best, other| {
            if other.1 < best.1 { other } else { best }
        })
    };
    // Table k holds the least sum with k + 1 groups. The first product's group is chosen last, so
    // the tables need only the sets without it.
    let mut tables = vec![bounds.to_vec()];
    while tables.len() + 1 < groups {
        let last = &tables[tables.len() - 1];
        tables.push(
            (0..=all)
                .map(|set| {
                    if set & 1 == 0 {
                        best_group(set, last).1
                    } else {
                        f64::INFINITY
                    }
                })
                .collect(),
        );
    }
    let (mut split, mut left) = (Vec::new(), all);
    for table in tables.iter().rev().take(groups - 1) {
        let group = best_group(left, table).0;
        split.push(group);
        left ^= group;
    }
    split.push(left);
    split.retain(|&group| group != 0);
    let sum = split.iter().map(|&group| bounds[group]).sum();
    (split, sum)
}

/// For every set, the probability that it is a group of a random split into at most `groups` sets, if
/// a split's probability is proportional to the product of its sets' `weights`. The empty set weighs 1.
pub fn marginals(weights: &[f64], groups: usize) -> Vec<f64> {
    let all = weights.len() - 1;
    // The sum over the splits of a set, by the group that holds its first member.
    let sum_over_splits = |set: Set, rest: &[f64]| -> f64 {
        let first = set & set.wrapping_neg();
        let splits =
            subsets(set ^ first).map(|others| weights[others | first] * rest[set ^ first ^ others]);
        splits.sum()
    };
    let mut sums: Vec<f64> = (0..=all).map(|set| f64::from(set == 0)).collect();
    for count in 1..groups {
        sums = match count {
            1 => weights.to_vec(),
            _ => (0..=all).map(|set| sum_over_splits(set, &sums)).collect(),
        };
    }
    let total = sum_over_splits(all, &sums);
    (0..=all)
        .map(|set| weights[set] * sums[all ^ set] / total)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::{bounds_of_sets, least_split, marginals};

    #[test]
    fn a_marginal_is_the_weight_of_the_splits_that_have_the_set() {
        // Into two groups, three products split as 012, 0|12, 1|02 and 2|01.
        let weights = [1.0, 1.0, 1.0, 2.0, 1.0, 3.0, 4.0, 1.0];
        let expected = [0.4, 0.3, 0.2, 0.2, 0.3, 0.4, 0.1];
        for (found, expected) in marginals(&weights, 2)[1..].iter().zip(expected) {
            assert!((found - expected).abs() < 1e-12, "{found} for {expected}");
        }
    }

    #[test]
    fn the_least_split_is_the_least_of_all_assignments() {
        let mut random = fastrand::Rng::with_seed(8);
        for _ in 0..200 {
            let (products, groups) = (random.u32(1..7), random.usize(1..5));
            let bounds: Vec<f64> = (0..1 << products)
                .map(|set| if set == 0 { 0.0 } else { random.f64() })
                .collect();
            let sum = |code: usize| -> f64 {
                let set = |group| {
                    (0..products)
                        .filter(|&product| code / groups.pow(product) % groups == group)
                        .map(|product| 1 << product)
                        .sum::<usize>()
                };
                (0..groups).map(|group| bounds[set(group)]).sum()
            };
            let least = (0..groups.pow(products))
                .map(sum)
                .fold(f64::INFINITY, f64::min);
            assert!((least_split(&bounds, groups).1 - least).abs() < 1e-12);
        }
    }

    #[test]
    fn three_products_share_half_of_what_their_pairs_lose() {
        let bounds = bounds_of_sets(
            &[1.0, 1.0, 1.0, 5.0],
            &[(0b011, 4.0), (0b101, 4.0), (0b110, 4.0)],
        );
        assert_eq!(
            (bounds[0b0011], bounds[0b0111], bounds[0b1111]),
            (4.0, 6.0, 11.0)
        );
    }
}
