//! Gives each node of a flow network a column, so that only links that close loops run backwards.

use crate::network::components;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Source,
    Inner,
    Sink,
}

/// A positive flow between two nodes.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub amount: f64,
}

/// The column of each node. A link that does not lead to a later column lies on a loop.
pub fn columns(roles: &[Role], links: &[Link]) -> Vec<usize> {
    let mut feeders = vec![Vec::new(); roles.len()];
    for link in links.iter().filter(|link| link.from != link.to) {
        feeders[link.to].push(link.from);
    }
    let mut columns = vec![0; roles.len()];
    let mut is_open: Vec<bool> = roles.iter().map(|&role| role == Role::Inner).collect();
    // Nodes are placed in topological order. Placing one of a loop opens it, and the order is found anew.
    while is_open.contains(&true) {
        let open = |from: &Vec<usize>| from.iter().copied().filter(|&node| is_open[node]).collect();
        let awaited: Vec<Vec<usize>> = feeders.iter().map(open).collect();
        for members in components(&awaited) {
            let next = match members[..] {
                [node] if is_open[node] => node,
                [_] => continue,
                _ => entrance(&members, links),
            };
            let before = feeders[next].iter().map(|&node| columns[node]).max();
            (columns[next], is_open[next]) = (before.unwrap_or(0) + 1, false);
            if members.len() > 1 {
                break;
            }
        }
    }
    let last = columns.iter().max().map_or(1, |deepest| deepest + 1);
    let column = |(&role, column)| if role == Role::Sink { last } else { column };
    roles.iter().zip(columns).map(column).collect()
}

/// The member of a loop with the largest net outflow to the other members. Placing it first makes the
/// links that run backwards small ones.
fn entrance(members: &[usize], links: &[Link]) -> usize {
    let position = |node: usize| members.iter().position(|&member| member == node);
    let mut surplus = vec![0.0; members.len()];
    for link in links {
        if let (Some(from), Some(to)) = (position(link.from), position(link.to)) {
            surplus[from] += link.amount;
            surplus[to] -= link.amount;
        }
    }
    let best = members
        .iter()
        .zip(surplus)
        .max_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or(members[0], |best| *best.0)
}

#[cfg(test)]
mod tests {
    use super::Role::{Inner, Sink, Source};
    use super::{Link, columns};

    #[test]
    fn a_small_link_out_of_a_loop_still_runs_forwards() {
        let roles = [Source, Inner, Inner, Inner, Sink];
        let links = [
            (0, 1, 50.0),
            (0, 2, 10.0),
            (2, 3, 30.0),
            (3, 2, 20.0),
            (3, 3, 5.0),
            (3, 1, 1.0),
            (3, 4, 9.0),
            (1, 4, 51.0),
        ]
        .map(|(from, to, amount)| Link { from, to, amount });
        assert_eq!(columns(&roles, &links), [0, 3, 1, 2, 4]);
    }
}
