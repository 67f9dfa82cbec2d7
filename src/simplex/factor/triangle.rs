//! A triangular matrix with a unit diagonal, as the steps of solving with it.
//!
//! Most lines have two or three entries, so a loop for each would spend its time on mispredicted
//! branches. The steps of a block of lines run in one loop, unless the vector is zero throughout the block.

use crate::simplex::support::{BLOCK, DROP_TOLERANCE, padded};

/// `vector[target] -= value * vector[source]`.
#[derive(Clone, Copy, Default)]
struct Step {
    source: u32,
    target: u32,
    value: f64,
}

#[derive(Default)]
pub struct Triangle {
    /// In order of their sources. Those past `length` are spare capacity.
    steps: Vec<Step>,
    length: usize,
    starts: Vec<usize>,
}

impl Triangle {
    /// Starts anew, with so many empty lines.
    pub fn reset(&mut self, empty_lines: usize) {
        self.length = 0;
        self.starts.clear();
        self.starts.resize(empty_lines + 1, 0);
    }

    /// Adds the entries whose position is marked to the line that is being written.
    #[inline(always)]
    pub fn extend_marked(
        &mut self,
        entries: impl ExactSizeIterator<Item = (u32, f64)>,
        is_marked: impl Fn(u32) -> bool,
    ) {
        let (source, mut end) = (self.starts.len() as u32 - 1, self.length);
        let buffer = self.reserve(entries.len());
        for (target, value) in entries {
            buffer[end] = Step {
                source,
                target,
                value,
            };
            end += usize::from(is_marked(target));
        }
        self.length = end;
    }

    #[inline(always)]
    fn reserve(&mut self, more: usize) -> &mut [Step] {
        if self.steps.len() < self.length + more {
            self.steps.resize(self.length + more, Step::default());
        }
        &mut self.steps
    }

    #[inline(always)]
    pub fn end_line(&mut self) {
        self.starts.push(self.length);
    }

    /// Pads the lines to a multiple of `BLOCK`, after the last one is written.
    pub fn finish(&mut self) {
        self.starts
            .resize(padded(self.starts.len() - 1) + 1, self.length);
    }

    pub fn entry_count(&self) -> usize {
        self.length
    }

    pub fn erase_line(&mut self, line: usize) {
        for step in &mut self.steps[self.starts[line]..self.starts[line + 1]] {
            step.value = 0.0;
        }
    }

    pub fn transpose_from(&mut self, other: &Self) {
        self.starts.clear();
        self.starts.resize(other.starts.len() + 1, 0);
        self.length = 0;
        self.reserve(other.length);
        self.length = other.length;
        let (starts, steps) = (&mut self.starts[..], &mut self.steps[..]);
        for step in &other.steps[..other.length] {
            starts[step.target as usize + 2] += 1;
        }
        let mut sum = 0;
        for start in starts.iter_mut() {
            sum += *start;
            *start = sum;
        }
        for step in &other.steps[..other.length] {
            let next = &mut starts[step.target as usize + 1];
            steps[*next] = Step {
                source: step.target,
                target: step.source,
                value: step.value,
            };
            *next += 1;
        }
        self.starts.pop();
    }

    /// The steps of one line. Like the solves, it returns the work done.
    pub fn apply_line(&self, line: usize, vector: &mut [[f64; 1]]) -> usize {
        apply(
            self.steps[self.starts[line]..self.starts[line + 1]].iter(),
            vector,
        )
    }

    /// The lines from `first` to the last.
    pub fn solve_forward<const N: usize>(&self, first: usize, vector: &mut [[f64; N]]) -> usize {
        let (mut work, mut start) = (0, self.starts[first]);
        for block in first / BLOCK..self.starts.len() / BLOCK {
            let end = self.starts[BLOCK * (block + 1)];
            if start < end && is_used(vector, block) {
                work += apply(self.steps[start..end].iter(), vector);
            }
            (work, start) = (work + 2 * N, end);
        }
        work
    }

    /// The lines from the last down to the block of `first`.
    pub fn solve_backward<const N: usize>(&self, first: usize, vector: &mut [[f64; N]]) -> usize {
        let (mut work, mut end) = (0, self.length);
        for block in (first / BLOCK..self.starts.len() / BLOCK).rev() {
            let start = self.starts[BLOCK * block];
            if start < end && is_used(vector, block) {
                work += apply(self.steps[start..end].iter().rev(), vector);
            }
            (work, end) = (work + 2 * N, start);
        }
        work
    }
}

#[inline(always)]
fn is_used<const N: usize>(vector: &[[f64; N]], block: usize) -> bool {
    let block = &vector.as_chunks::<BLOCK>().0[block];
    // The bitwise OR of the values has an exponent at least as large as the largest of theirs.
    let bits = block
        .as_flattened()
        .iter()
        .fold(0, |all, value| all | value.to_bits());
    bits << 1 > DROP_TOLERANCE.to_bits() << 1
}

#[inline(always)]
fn apply<'a, const N: usize>(
    steps: impl ExactSizeIterator<Item = &'a Step>,
    vector: &mut [[f64; N]],
) -> usize {
    let count = steps.len();
    for step in steps {
        let source = vector[step.source as usize];
        let target = &mut vector[step.target as usize];
        *target = std::array::from_fn(|lane| target[lane] - step.value * source[lane]);
    }
    8 + count * (3 + N) / 4
}
