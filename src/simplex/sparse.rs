//! A sparse matrix, stored line by line.

#[derive(Clone, Debug)]
pub struct SparseLines {
    starts: Vec<usize>,
    positions: Vec<u32>,
    values: Vec<f64>,
}

impl Default for SparseLines {
    fn default() -> Self {
        Self {
            starts: vec![0],
            positions: Vec::new(),
            values: Vec::new(),
        }
    }
}

impl SparseLines {
    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.positions.clear();
        self.values.clear();
    }

    /// Adds an entry to the line that is being written.
    pub fn push(&mut self, position: u32, value: f64) {
        self.positions.push(position);
        self.values.push(value);
    }

    pub fn end_line(&mut self) {
        self.starts.push(self.positions.len());
    }

    pub fn line_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entry_count(&self) -> usize {
        self.positions.len()
    }

    #[inline(always)]
    pub fn line(&self, line: usize) -> impl ExactSizeIterator<Item = (u32, f64)> + '_ {
        let entries = self.starts[line]..self.starts[line + 1];
        self.positions[entries.clone()]
            .iter()
            .copied()
            .zip(self.values[entries].iter().copied())
    }

    /// `target += factor * line`.
    #[inline(always)]
    pub fn add_line_to(&self, line: usize, factor: f64, target: &mut [f64]) {
        for (position, value) in self.line(line) {
            target[position as usize] += factor * value;
        }
    }

    #[inline(always)]
    pub fn dot(&self, line: usize, dense: &[f64]) -> f64 {
        self.line(line)
            .map(|(position, value)| value * dense[position as usize])
            .sum()
    }

    /// Becomes the transpose of `other`, with `lines` lines. `other`'s line `k` is position `name(k)`.
    pub fn transpose_from(&mut self, other: &Self, lines: usize, name: impl Fn(usize) -> u32) {
        self.starts.clear();
        self.starts.resize(lines + 2, 0);
        for &position in &other.positions {
            self.starts[position as usize + 2] += 1;
        }
        for line in 2..lines + 2 {
            self.starts[line] += self.starts[line - 1];
        }
        self.positions.resize(other.entry_count(), 0);
        self.values.resize(other.entry_count(), 0.0);
        for line in 0..other.line_count() {
            let name = name(line);
            for (position, value) in other.line(line) {
                let next = &mut self.starts[position as usize + 1];
                self.positions[*next] = name;
                self.values[*next] = value;
                *next += 1;
            }
        }
        self.starts.pop();
    }
}
