//! The plane geometry of a contour plot over a triangle.

use std::collections::{BTreeMap, BTreeSet};

pub type Spot = (f64, f64);

/// A corner of the mesh if the two are the same, and else where a level crosses the edge between them.
type Node = (usize, usize);

/// Values at the corners of small triangles that fill a large one.
pub struct Mesh {
    pub samples: Vec<(Spot, f64)>,
    /// The triangles, all with the same orientation.
    triangles: Vec<[usize; 3]>,
}

impl Mesh {
    /// `sample` gives the place and the value at shares of the three corners.
    pub fn new(steps: usize, sample: impl Fn([f64; 3]) -> (Spot, f64)) -> Self {
        let at = |row: usize, column: usize| row * (row + 1) / 2 + column;
        let (mut samples, mut triangles) = (Vec::new(), Vec::new());
        for row in 0..=steps {
            for column in 0..=row {
                let shares = [steps - row, row - column, column];
                samples.push(sample(shares.map(|it| it as f64 / steps as f64)));
                if row < steps {
                    triangles.push([
                        at(row, column),
                        at(row + 1, column),
                        at(row + 1, column + 1),
                    ]);
                }
                if row < steps && column < row {
                    triangles.push([
                        at(row, column),
                        at(row + 1, column + 1),
                        at(row, column + 1),
                    ]);
                }
            }
        }
        Self { samples, triangles }
    }

    /// The outlines of the region where the value is at least `level`. Each vertex comes with whether it is on the
    /// contour itself. Every triangle adds the edges of its part of the region, and edges that two triangles share
    /// cancel.
    pub fn above(&self, level: f64) -> Vec<Vec<(Spot, bool)>> {
        let is_in = |corner: usize| self.samples[corner].1 >= level;
        let mut sides: BTreeSet<(Node, Node)> = BTreeSet::new();
        for triangle in &self.triangles {
            let mut part = Vec::new();
            for (a, b) in [0, 1, 2].map(|it| (triangle[it], triangle[(it + 1) % 3])) {
                part.extend(is_in(a).then_some((a, a)));
                part.extend((is_in(a) != is_in(b)).then_some((a.min(b), a.max(b))));
            }
            for (&from, &to) in part.iter().zip(part.iter().cycle().skip(1)) {
                if !sides.remove(&(to, from)) {
                    sides.insert((from, to));
                }
            }
        }
        let mut next: BTreeMap<Node, Node> = sides.into_iter().collect();
        let mut outlines = Vec::new();
        while let Some((&start, _)) = next.first_key_value() {
            let (mut node, mut outline) = (start, Vec::new());
            while let Some(following) = next.remove(&node) {
                let ((a, low), (b, high)) = (self.samples[node.0], self.samples[node.1]);
                let along = if node.0 == node.1 {
                    0.0
                } else {
                    (level - low) / (high - low)
                };
                let spot = (a.0 + along * (b.0 - a.0), a.1 + along * (b.1 - a.1));
                outline.push((spot, node.0 != node.1));
                node = following;
            }
            outlines.push(outline);
        }
        outlines
    }
}

/// Positive if `c` lies to the left on the way from `a` to `b`.
fn turn(a: Spot, b: Spot, c: Spot) -> f64 {
    (b.0 - a.0) * (c.1 - a.1) - (b.1 - a.1) * (c.0 - a.0)
}

/// The convex hull, by Andrew's monotone chain. The corners are in anticlockwise order.
pub fn convex_hull(mut spots: Vec<Spot>) -> Vec<Spot> {
    spots.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut hull = Vec::new();
    for _ in 0..2 {
        let mut chain: Vec<Spot> = Vec::new();
        for &spot in &spots {
            while matches!(chain[..], [.., a, b] if turn(a, b, spot) <= 1e-9) {
                chain.pop();
            }
            chain.push(spot);
        }
        chain.pop();
        hull.append(&mut chain);
        spots.reverse();
    }
    hull
}

/// Whether the spot lies at least `margin` inside every side of the hull.
pub fn is_inside(hull: &[Spot], spot: Spot, margin: f64) -> bool {
    let mut sides = hull.iter().zip(hull.iter().cycle().skip(1));
    sides.all(|(&a, &b)| turn(a, b, spot) >= margin * (b.0 - a.0).hypot(b.1 - a.1))
}

#[cfg(test)]
mod tests {
    use super::{Mesh, Spot, convex_hull, is_inside};

    fn area(outline: &[(Spot, bool)]) -> f64 {
        let sides = outline.iter().zip(outline.iter().cycle().skip(1));
        sides
            .map(|((a, _), (b, _))| (a.0 * b.1 - a.1 * b.0) / 2.0)
            .sum()
    }

    #[test]
    fn a_pit_is_a_hole_in_the_region_above_a_level() {
        let mesh = Mesh::new(60, |[_, x, y]| ((x, y), (x - 0.3).hypot(y - 0.3)));
        let outlines = mesh.above(0.2);
        let total: f64 = outlines.iter().map(|outline| area(outline)).sum();
        assert_eq!(outlines.len(), 2);
        assert!(
            (total - (0.5 - std::f64::consts::PI * 0.04)).abs() < 1e-3,
            "{total}"
        );
    }

    #[test]
    fn a_hull_keeps_only_its_corners() {
        let hull = convex_hull(vec![
            (0.0, 0.0),
            (2.0, 0.0),
            (1.0, 0.0),
            (0.0, 2.0),
            (0.5, 0.5),
        ]);
        assert_eq!(hull, [(0.0, 0.0), (2.0, 0.0), (0.0, 2.0)]);
        assert!(is_inside(&hull, (0.5, 0.5), 0.4) && !is_inside(&hull, (0.5, 0.5), 0.6));
    }
}
