//! A compressed sparse matrix. A line is a row (CSR) or a column (CSC), as its user chooses.

/// Packed into 12 bytes, since memory bandwidth limits most loops over entries.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
struct Entry {
    position: u32,
    value: f64,
}

#[derive(Clone, Debug)]
pub struct SparseLines {
    starts: Vec<usize>,
    entries: Vec<Entry>,
}

impl Default for SparseLines {
    fn default() -> Self {
        Self {
            starts: vec![0],
            entries: Vec::new(),
        }
    }
}

impl SparseLines {
    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.entries.clear();
    }

    /// Adds an entry to the line that is being written.
    #[inline(always)]
    pub fn push(&mut self, position: u32, value: f64) {
        self.entries.push(Entry { position, value });
    }

    /// Adds those of `entries` that are marked, without a branch that could be mispredicted.
    #[inline(always)]
    pub fn push_marked(&mut self, entries: impl ExactSizeIterator<Item = (u32, f64, bool)>) {
        let mut end = self.entries.len();
        self.entries.resize(end + entries.len(), Entry::default());
        let buffer = &mut self.entries[..];
        for (position, value, is_marked) in entries {
            buffer[end] = Entry { position, value };
            end += usize::from(is_marked);
        }
        self.entries.truncate(end);
    }

    #[inline(always)]
    pub fn end_line(&mut self) {
        self.starts.push(self.entries.len());
    }

    /// Keeps the first `lines` lines.
    pub fn truncate(&mut self, lines: usize) {
        self.starts.truncate(lines + 1);
        self.entries.truncate(self.starts[lines]);
    }

    #[inline(always)]
    pub fn extend(&mut self, entries: impl Iterator<Item = (u32, f64)>) {
        self.entries
            .extend(entries.map(|(position, value)| Entry { position, value }));
    }

    pub fn line_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    fn slice(&self, line: usize) -> &[Entry] {
        let end = self.starts[line + 1];
        &self.entries[self.starts[line]..end]
    }

    #[inline(always)]
    pub fn line(&self, line: usize) -> impl ExactSizeIterator<Item = (u32, f64)> + '_ {
        self.slice(line).iter().map(|e| (e.position, e.value))
    }

    /// `target += factor * line`. Returns the line's length.
    #[inline(always)]
    pub fn add_line_to(&self, line: usize, factor: f64, target: &mut [f64]) -> usize {
        self.add_line_to_lanes(line, [factor], target.as_chunks_mut().0)
    }

    /// As `add_line_to`, for several interleaved vectors at once.
    #[inline(always)]
    pub fn add_line_to_lanes<const N: usize>(
        &self,
        line: usize,
        factors: [f64; N],
        target: &mut [[f64; N]],
    ) -> usize {
        let entries = self.slice(line);
        for &Entry { position, value } in entries {
            let lanes = &mut target[position as usize];
            *lanes = std::array::from_fn(|lane| lanes[lane] + factors[lane] * value);
        }
        entries.len()
    }

    #[inline(always)]
    pub fn dot(&self, line: usize, dense: &[f64]) -> f64 {
        self.dot_lanes::<1>(line, dense.as_chunks().0)[0]
    }

    /// Two accumulators alternate, so that no addition waits for the one before.
    #[inline(always)]
    pub fn dot_lanes<const N: usize>(&self, line: usize, dense: &[[f64; N]]) -> [f64; N] {
        let add = |sum: [f64; N], entry: Entry| -> [f64; N] {
            let lanes = dense[entry.position as usize];
            std::array::from_fn(|lane| sum[lane] + entry.value * lanes[lane])
        };
        let (pairs, rest) = self.slice(line).as_chunks::<2>();
        let (mut even, mut odd) = ([0.0; N], [0.0; N]);
        for &[first, second] in pairs {
            (even, odd) = (add(even, first), add(odd, second));
        }
        if let &[last] = rest {
            even = add(even, last);
        }
        std::array::from_fn(|lane| even[lane] + odd[lane])
    }

    /// Becomes the transpose of `other`, with `lines` lines.
    pub fn transpose_from(&mut self, other: &Self, lines: usize) {
        self.starts.clear();
        self.starts.resize(lines + 2, 0);
        self.entries.resize(other.entry_count(), Entry::default());
        let (starts, entries) = (&mut self.starts[..], &mut self.entries[..]);
        for entry in &other.entries {
            starts[entry.position as usize + 2] += 1;
        }
        let mut sum = 0;
        for start in starts.iter_mut() {
            sum += *start;
            *start = sum;
        }
        for line in 0..other.line_count() {
            let position = line as u32;
            for (other_position, value) in other.line(line) {
                let next = &mut starts[other_position as usize + 1];
                entries[*next] = Entry { position, value };
                *next += 1;
            }
        }
        self.starts.pop();
    }
}
