//! The dual ratio test, with bound flips and Harris's tolerance.
//!
//! As the dual step grows, reduced costs change sign one after another. Each such variable can flip
//! to its other bound, which uses up some of the leaving variable's infeasibility. The one that
//! would use up the rest enters the basis.

/// How far a reduced cost may stray to the wrong sign, with the largest cost at 1.
pub const DUAL_TOLERANCE: f64 = 1e-10;

#[derive(Clone, Copy)]
pub struct Breakpoint {
    pub variable: u32,
    /// The step at which its reduced cost reaches 0.
    pub step: f64,
    /// The magnitude of its entry in the pivot row.
    pub entry: f64,
    /// The infeasibility that a flip would use up.
    pub relief: f64,
}

/// Reorders `breakpoints`, and returns how many of the first flip, and the entering variable.
/// `None` if even all flips leave more than `tolerance`.
pub fn choose(
    breakpoints: &mut [Breakpoint],
    infeasibility: f64,
    tolerance: f64,
) -> Option<(usize, u32)> {
    // Sort only those within a reach that holds enough relief.
    let mut reach = breakpoints
        .iter()
        .fold(f64::INFINITY, |least, point| least.min(latest(point)));
    let (mut near, mut relief) = (0, 0.0);
    while relief < infeasibility && near < breakpoints.len() {
        reach = reach.max(DUAL_TOLERANCE) * 4.0;
        let mut nearest_left = f64::INFINITY;
        let first = near;
        for position in first..breakpoints.len() {
            let point = breakpoints[position];
            if point.step > reach {
                nearest_left = nearest_left.min(point.step);
            } else {
                relief += point.relief;
                breakpoints.swap(near, position);
                near += 1;
            }
        }
        reach = nearest_left;
    }
    if relief < infeasibility - tolerance || near == 0 {
        return None;
    }
    let near = &mut breakpoints[..near];
    near.sort_unstable_by(|a, b| a.step.total_cmp(&b.step));

    // A group holds breakpoints that are tied within the tolerance; its largest entry stands for it.
    let (mut start, mut left, mut largest) = (0, infeasibility, 0.0f64);
    let mut chosen = (0, near[0].variable);
    while start < near.len() && left > 0.0 {
        let (mut end, mut limit, mut best) = (start, f64::INFINITY, near[start]);
        while end < near.len() && (end == start || near[end].step <= limit) {
            limit = limit.min(latest(&near[end]));
            left -= near[end].relief;
            if near[end].entry > best.entry {
                best = near[end];
            }
            end += 1;
        }
        // A longer step is not worth a much smaller pivot.
        largest = largest.max(best.entry);
        if best.entry >= 0.02 * largest.min(1.0) {
            chosen = (start, best.variable);
        }
        start = end;
    }
    Some(chosen)
}

fn latest(point: &Breakpoint) -> f64 {
    point.step + DUAL_TOLERANCE / point.entry
}
