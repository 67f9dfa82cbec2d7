//! A minimum-degree order of elimination, in supernodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A neighbour joins a supernode if that widens its front by no more than this share. The explicit
/// zeros cost less than another pass over a large front.
const PADDING: f64 = 0.6;

/// Unknowns that are eliminated together.
pub struct Supernode {
    pub pivots: Vec<u32>,
    /// The later unknowns in which their columns of the factor have entries.
    pub below: Vec<u32>,
}

/// `neighbours` is the sorted adjacency of a symmetric matrix. Unknowns from `first_multiplier` on
/// have negative pivots. Each of them waits for all its neighbours, since its own diagonal entry may be
/// tiny. `None` if a factorisation would take more than `most_flops`.
pub fn supernodes(
    mut neighbours: Vec<Vec<u32>>,
    first_multiplier: u32,
    most_flops: f64,
) -> Option<Vec<Supernode>> {
    let count = neighbours.len();
    let multipliers_of =
        |list: &Vec<u32>| list[list.partition_point(|&other| other < first_multiplier)..].to_vec();
    let multipliers: Vec<Vec<u32>> = neighbours.iter().map(multipliers_of).collect();
    let mut waiting = vec![0; count];
    for &multiplier in multipliers.iter().flatten() {
        waiting[multiplier as usize] += 1;
    }
    let degrees = neighbours.iter().map(Vec::len).zip(0..);
    let mut queue: BinaryHeap<Reverse<(usize, u32)>> = degrees.map(Reverse).collect();
    let (mut is_done, mut in_front) = (vec![false; count], vec![false; count]);
    let (mut supernodes, mut flops) = (Vec::new(), 0.0);
    while let Some(Reverse((degree, first))) = queue.pop() {
        let at = first as usize;
        if is_done[at] || waiting[at] > 0 || degree != neighbours[at].len() {
            continue;
        }
        let may_join = |other: u32| {
            waiting[other as usize] == 0 && (other < first_multiplier) == (first < first_multiplier)
        };
        let (pivots, mut below) = grow(first, &neighbours, may_join, &mut in_front);
        for &pivot in &pivots {
            is_done[pivot as usize] = true;
            neighbours[pivot as usize] = Vec::new();
            for &multiplier in &multipliers[pivot as usize] {
                waiting[multiplier as usize] -= 1;
            }
        }
        below.retain(|&other| !is_done[other as usize]);
        below.sort_unstable();
        flops += flops_of(pivots.len(), below.len());
        if flops > most_flops {
            return None;
        }
        for &other in &below {
            let list = &mut neighbours[other as usize];
            list.retain(|&old| !is_done[old as usize]);
            list.extend(below.iter().filter(|&&new| new != other));
            // A stable sort merges the two sorted runs in linear time.
            list.sort();
            list.dedup();
            queue.push(Reverse((list.len(), other)));
        }
        supernodes.push(Supernode { pivots, below });
    }
    Some(supernodes)
}

/// To factor a supernode's panel, and to update the unknowns below it.
pub fn flops_of(pivots: usize, below: usize) -> f64 {
    let (width, below) = (pivots as f64, below as f64);
    width * (width * width / 3.0 + width * below + below * below)
}

/// The supernode that starts with `first`, and its whole front. `in_front` is all false between calls.
fn grow(
    first: u32,
    neighbours: &[Vec<u32>],
    may_join: impl Fn(u32) -> bool,
    in_front: &mut [bool],
) -> (Vec<u32>, Vec<u32>) {
    let (mut pivots, mut front) = (vec![first], neighbours[first as usize].clone());
    let mut candidates: Vec<u32> = front.iter().copied().filter(|&c| may_join(c)).collect();
    candidates.sort_by_key(|&candidate| neighbours[candidate as usize].len());
    front.push(first);
    front.iter().for_each(|&at| in_front[at as usize] = true);
    let widest = front.len() + (PADDING * front.len() as f64) as usize;
    for candidate in candidates {
        let adjacent = &neighbours[candidate as usize];
        if adjacent.len() >= widest {
            break;
        }
        let is_new = |&&other: &&u32| !in_front[other as usize];
        let new: Vec<u32> = adjacent.iter().filter(is_new).copied().collect();
        if front.len() + new.len() <= widest {
            new.iter().for_each(|&at| in_front[at as usize] = true);
            front.extend(new);
            pivots.push(candidate);
        }
    }
    front.iter().for_each(|&at| in_front[at as usize] = false);
    (pivots, front)
}
