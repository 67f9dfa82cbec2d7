//! Finding the nonzeros of a dense vector, and its largest entry.
//!
//! Which entries are zero is as good as random, and a mispredicted branch costs as much as ten
//! entries. So vectors are padded to a multiple of `BLOCK`, and lists are written without branches.

pub const BLOCK: usize = 8;
/// Entries below this are rounding noise, and skipping them keeps the solves sparse.
pub const DROP_TOLERANCE: f64 = 1e-14;

pub fn padded(length: usize) -> usize {
    length.next_multiple_of(BLOCK)
}

/// A list of positions in a buffer that never shrinks.
#[derive(Default)]
pub struct Positions {
    buffer: Vec<u32>,
    length: usize,
}

impl Positions {
    pub fn list(&self) -> &[u32] {
        &self.buffer[..self.length]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        self.list().iter().map(|&position| position as usize)
    }

    /// Becomes those of `candidates` that are marked.
    #[inline(always)]
    pub fn select(&mut self, candidates: impl ExactSizeIterator<Item = (usize, bool)>) {
        let buffer = self.reserve(candidates.len());
        let mut length = 0;
        for (position, is_marked) in candidates {
            buffer[length] = position as u32;
            length += usize::from(is_marked);
        }
        self.length = length;
    }

    /// Becomes the positions in `blocks` that `marks` picks.
    #[inline(always)]
    pub fn select_in(&mut self, blocks: &Self, marks: impl Fn(usize) -> [bool; BLOCK]) {
        let buffer = self.reserve(BLOCK * blocks.length);
        let mut length = 0;
        for block in blocks.iter() {
            let (window, mut count) = (&mut buffer[length..length + BLOCK], 0);
            for (offset, is_marked) in marks(block).into_iter().enumerate() {
                window[count % BLOCK] = (BLOCK * block + offset) as u32;
                count += usize::from(is_marked);
            }
            length += count;
        }
        self.length = length;
    }

    /// Becomes the blocks in which some entry's `bits` are not all 0.
    #[inline(always)]
    pub fn select_blocks<T>(&mut self, vector: &[T], bits: impl Fn(&T) -> u64) {
        let is_used =
            |block: &[T; BLOCK]| block.iter().fold(0, |all, entry| all | bits(entry)) << 1 != 0;
        self.select(vector.as_chunks().0.iter().map(is_used).enumerate());
    }

    fn reserve(&mut self, length: usize) -> &mut [u32] {
        if self.buffer.len() < length {
            self.buffer.resize(length, 0);
        }
        &mut self.buffer
    }
}

/// The positions at which a vector exceeds `DROP_TOLERANCE` in magnitude.
#[derive(Default)]
pub struct Support {
    blocks: Positions,
    pub positions: Positions,
}

impl Support {
    /// Returns the work done.
    #[inline(always)]
    pub fn find<T>(&mut self, vector: &[T], value: impl Fn(&T) -> f64) -> usize {
        self.blocks
            .select_blocks(vector, |entry| value(entry).to_bits());
        let blocks = vector.as_chunks::<BLOCK>().0;
        self.positions.select_in(&self.blocks, |block| {
            let block = &blocks[block];
            std::array::from_fn(|offset| value(&block[offset]).abs() > DROP_TOLERANCE)
        });
        2 * blocks.len() + 4 * self.blocks.length
    }
}

/// A pricing score whose low 32 bits are replaced by its position, so that a plain maximum finds the
/// best candidate. It is 0 for a variable that is no candidate.
#[inline(always)]
pub fn tagged_score(score: f64, is_candidate: bool, position: usize) -> f64 {
    let score = smaller(larger(score, f64::MIN_POSITIVE), f64::MAX);
    let bits = score.to_bits() & !u64::from(u32::MAX) | position as u64;
    f64::from_bits(bits & u64::from(is_candidate).wrapping_neg())
}

/// The position in the largest of `scores`, if there is a candidate.
pub fn best_scored(scores: &[f64]) -> Option<usize> {
    let mut best = [0.0; BLOCK];
    for block in scores.as_chunks::<BLOCK>().0 {
        best = std::array::from_fn(|offset| larger(block[offset], best[offset]));
    }
    let best = best.into_iter().fold(0.0, larger);
    (best > 0.0).then_some(best.to_bits() as u32 as usize)
}

/// One instruction, where `f64::max` takes several to pass over a NaN in `b`.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
