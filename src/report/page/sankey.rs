//! Lays out a flow network whose nodes have their columns, by Sugiyama's steps: pass long links
//! through lanes, and order each column to reduce crossings.

use super::layers::{Link, Role};
use rustc_hash::FxHashMap;

/// The height of the largest flow through a column, unless many sinks make the picture taller anyway.
const FLOW_HEIGHT: f64 = 260.0;
/// The least height of a source's or sink's place, which the label beside it needs.
const LINE_HEIGHT: f64 = 12.0;
const SPACING: f64 = 6.0;
/// Rounds of the barycentre heuristic. The order has mostly settled after two.
const SWEEPS: usize = 4;

/// A node's bar, or a lane: the room in a column for one node's links that pass it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    pub column: usize,
    pub top: f64,
    pub amount: f64,
}

/// The upper edge of a link in each column that it touches.
#[derive(Clone, Debug)]
pub enum Course {
    Forward(Vec<f64>),
    /// It closes a loop, and touches only its ends.
    Back {
        leaves: f64,
        arrives: f64,
    },
}

pub struct Layout {
    /// The nodes, and then the lanes.
    pub places: Vec<Place>,
    /// For each link.
    pub courses: Vec<Course>,
    /// Pixels for a unit of flow.
    pub scale: f64,
    pub height: f64,
}

impl Layout {
    /// Each inner node gets `headroom` above its bar, for a label.
    pub fn new(roles: &[Role], columns: &[usize], links: &[Link], headroom: f64) -> Self {
        let (places, routes) = routed(columns, links);
        let mut stacks = vec![Vec::new(); columns.iter().max().map_or(0, |last| last + 1)];
        for (id, place) in places.iter().enumerate() {
            stacks[place.column].push(id);
        }
        let flow = |stack: &Vec<usize>| stack.iter().map(|&id| places[id].amount).sum();
        let sinks = stacks.last().map_or(0, Vec::len) as f64;
        let mut layout = Self {
            scale: FLOW_HEIGHT.max(0.7 * LINE_HEIGHT * sinks)
                / stacks.iter().map(flow).fold(0.0, f64::max),
            places,
            courses: Vec::new(),
            height: 0.0,
        };
        let margins: Vec<(f64, f64)> = (0..layout.places.len())
            .map(|id| match roles.get(id) {
                None => (1.0, 1.0),
                Some(Role::Inner) => (headroom + SPACING / 2.0, SPACING / 2.0),
                Some(Role::Source | Role::Sink) => {
                    let margin = ((LINE_HEIGHT - layout.thickness(id)).max(0.0) + SPACING) / 2.0;
                    (margin, margin)
                }
            })
            .collect();
        let heights = stacks.iter().map(|stack| layout.room(stack, &margins));
        layout.height = heights.fold(0.0, f64::max);
        layout.untangle(&mut stacks, &margins, links, &routes);
        layout.courses = layout.ports(links, &routes);
        layout
    }

    pub fn thickness(&self, place: usize) -> f64 {
        self.places[place].amount * self.scale
    }

    fn room(&self, stack: &[usize], margins: &[(f64, f64)]) -> f64 {
        let room = |&id: &usize| margins[id].0 + self.thickness(id) + margins[id].1;
        stack.iter().map(room).sum()
    }

    /// Spreads a column's places over the whole height.
    fn spread(&mut self, stack: &[usize], margins: &[(f64, f64)]) {
        let spare = (self.height - self.room(stack, margins)) / stack.len() as f64;
        let mut y = spare / 2.0;
        for &id in stack {
            self.places[id].top = y + margins[id].0;
            y = self.places[id].top + self.thickness(id) + margins[id].1 + spare;
        }
    }

    /// Sorts each column by the mean height of its neighbours in the column before, and then in the
    /// column after, weighted by flow.
    fn untangle(
        &mut self,
        stacks: &mut [Vec<usize>],
        margins: &[(f64, f64)],
        links: &[Link],
        routes: &[Vec<usize>],
    ) {
        let mut neighbours = vec![[Vec::new(), Vec::new()]; self.places.len()];
        for (link, route) in links.iter().zip(routes) {
            for hop in route.windows(2) {
                neighbours[hop[1]][0].push((hop[0], link.amount));
                neighbours[hop[0]][1].push((hop[1], link.amount));
            }
        }
        stacks.iter().for_each(|stack| self.spread(stack, margins));
        let rightwards = (1..stacks.len()).map(|column| (column, 0));
        let leftwards = (0..stacks.len() - 1).rev().map(|column| (column, 1));
        let round = leftwards.chain(rightwards);
        for (column, side) in std::iter::repeat_n(round, SWEEPS).flatten() {
            let middle = |id: usize| self.places[id].top + self.thickness(id) / 2.0;
            // In whole pixels, so that rounding does not shuffle places with the same neighbours.
            stacks[column].sort_by_cached_key(|&id| {
                let others = neighbours[id][side].iter();
                let flow: f64 = others.clone().map(|other| other.1).sum();
                let moment: f64 = others.map(|&(other, flow)| flow * middle(other)).sum();
                let centre = if flow > 0.0 {
                    moment / flow
                } else {
                    middle(id)
                };
                (centre + 0.25) as i64
            });
            self.spread(&stacks[column], margins);
        }
    }

    /// Stacks the links on each side of each place, in the order of the places at their other ends.
    /// Those that close loops lie lowest, since they run beneath the picture.
    fn ports(&self, links: &[Link], routes: &[Vec<usize>]) -> Vec<Course> {
        let height = |&place: &usize| self.places[place].top.to_bits();
        let stack = |ends: &dyn Fn(usize) -> Vec<usize>, key: &dyn Fn(&[usize]) -> Vec<u64>| {
            let mut order: Vec<usize> = (0..links.len()).collect();
            order.sort_by_cached_key(|&id| (routes[id].is_empty(), key(&routes[id])));
            let mut free: Vec<f64> = self.places.iter().map(|place| place.top).collect();
            let mut tops = vec![Vec::new(); links.len()];
            for id in order {
                for place in ends(id) {
                    tops[id].push(free[place]);
                    free[place] += links[id].amount * self.scale;
                }
            }
            tops
        };
        let leaving = stack(
            &|id| match routes[id].split_last() {
                Some((_, before)) => before.to_vec(),
                None => vec![links[id].from],
            },
            &|route| route.iter().map(height).collect(),
        );
        let arriving = stack(&|id| vec![links[id].to], &|route| {
            route.iter().rev().map(height).collect()
        });
        let ends = leaving.into_iter().zip(arriving).zip(routes);
        ends.map(|((leaving, arriving), route)| match route[..] {
            [] => Course::Back {
                leaves: leaving[0],
                arrives: arriving[0],
            },
            _ => Course::Forward([leaving, arriving].concat()),
        })
        .collect()
    }
}

/// The places, and for each link those that it touches; none for a link that closes a loop.
fn routed(columns: &[usize], links: &[Link]) -> (Vec<Place>, Vec<Vec<usize>>) {
    let place_in = |column| Place {
        column,
        ..Place::default()
    };
    let mut places: Vec<Place> = columns.iter().copied().map(place_in).collect();
    let (mut lanes, mut routes) = (FxHashMap::default(), Vec::new());
    for link in links {
        places[link.to].amount += link.amount;
        let (first, last) = (columns[link.from], columns[link.to]);
        if first == 0 {
            places[link.from].amount += link.amount;
        }
        let mut route = Vec::new();
        if first < last {
            route.push(link.from);
            for column in first + 1..last {
                let lane = *lanes.entry((link.from, column)).or_insert_with(|| {
                    places.push(place_in(column));
                    places.len() - 1
                });
                places[lane].amount += link.amount;
                route.push(lane);
            }
            route.push(link.to);
        }
        routes.push(route);
    }
    (places, routes)
}

#[cfg(test)]
mod tests {
    use super::super::layers::Role::{Inner, Sink, Source};
    use super::super::layers::{Link, columns};
    use super::{Course, Layout};

    #[test]
    fn the_small_link_of_a_loop_runs_back_and_no_link_passes_behind_a_node() {
        let roles = [Source, Source, Inner, Inner, Inner, Sink];
        let links = [
            (0, 4, 8.0),
            (1, 2, 1.0),
            (4, 3, 10.0),
            (3, 2, 10.0),
            (2, 4, 2.0),
            (2, 5, 9.0),
            (0, 5, 3.0),
        ]
        .map(|(from, to, amount)| Link { from, to, amount });
        let columns = columns(&roles, &links);
        assert_eq!(columns, [0, 0, 3, 2, 1, 4]);
        let layout = Layout::new(&roles, &columns, &links, 14.0);
        for (link, course) in links.iter().zip(&layout.courses) {
            let Course::Forward(tops) = course else {
                assert_eq!((link.from, link.to), (2, 4));
                continue;
            };
            for (column, &top) in (columns[link.from]..).zip(tops) {
                for node in (0..roles.len()).filter(|&node| columns[node] == column) {
                    let bar = layout.places[node].top;
                    let overlap = (top + link.amount * layout.scale)
                        .min(bar + layout.thickness(node))
                        - top.max(bar);
                    let is_end = node == link.from || node == link.to;
                    let expected = f64::from(is_end) * link.amount * layout.scale;
                    assert!((overlap.max(0.0) - expected).abs() < 1e-9, "{link:?}");
                }
            }
        }
    }
}
