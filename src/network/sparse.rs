//! A vector of numbers of which nearly all are 0.

use std::ops::{Index, IndexMut};

/// Indexed by material or by pool. An index without an entry reads as 0.
#[derive(Clone, Debug, Default)]
pub struct SparseVector {
    /// In ascending order of index. A value may be 0.
    entries: Vec<(usize, f64)>,
}

impl SparseVector {
    /// The entries other than 0, in ascending order of index.
    pub fn nonzeros(&self) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.entries.iter().copied().filter(|entry| entry.1 != 0.0)
    }

    /// The values other than 0, in ascending order of index.
    pub fn values(&self) -> impl Iterator<Item = f64> + Clone + '_ {
        self.nonzeros().map(|(_, value)| value)
    }

    /// At least the values other than 0.
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        self.entries.iter_mut().map(|(_, value)| value)
    }

    pub fn is_zero(&self) -> bool {
        self.nonzeros().next().is_none()
    }

    /// Never −0, which `Iterator::sum` gives for no terms.
    pub fn sum(&self) -> f64 {
        self.values().fold(0.0, |sum, value| sum + value)
    }

    pub fn clear(&mut self) {
        self.entries.clear();
    }

    pub fn swap(&mut self, a: usize, b: usize) {
        (self[a], self[b]) = (self[b], self[a]);
    }

    /// Adds `factor` times another vector.
    pub fn add_scaled(&mut self, factor: f64, other: &Self) {
        let mut sum = Vec::with_capacity(self.entries.len().max(other.entries.len()));
        let mut rest = self.entries.iter().copied().peekable();
        for (index, value) in other.nonzeros() {
            sum.extend(std::iter::from_fn(|| rest.next_if(|entry| entry.0 < index)));
            let before = rest
                .next_if(|entry| entry.0 == index)
                .map_or(0.0, |entry| entry.1);
            sum.push((index, before + factor * value));
        }
        sum.extend(rest);
        self.entries = sum;
    }

    pub fn to_dense(&self, length: usize) -> Vec<f64> {
        let mut dense = vec![0.0; length];
        self.nonzeros()
            .for_each(|(index, value)| dense[index] = value);
        dense
    }

    /// Calls `read` with all the values in a slice. `zeros` is the room for them, and is left as it was.
    pub fn with_dense<T>(&self, zeros: &mut [f64], read: impl FnOnce(&[f64]) -> T) -> T {
        self.nonzeros()
            .for_each(|(index, value)| zeros[index] = value);
        let result = read(zeros);
        self.nonzeros().for_each(|(index, _)| zeros[index] = 0.0);
        result
    }

    fn position(&self, index: usize) -> Result<usize, usize> {
        self.entries.binary_search_by_key(&index, |entry| entry.0)
    }
}

impl Index<usize> for SparseVector {
    type Output = f64;

    fn index(&self, index: usize) -> &f64 {
        self.position(index).map_or(&0.0, |at| &self.entries[at].1)
    }
}

/// Makes the entry if there is none, which is fastest in ascending order of index.
impl IndexMut<usize> for SparseVector {
    fn index_mut(&mut self, index: usize) -> &mut f64 {
        let at = self.position(index).unwrap_or_else(|at| {
            self.entries.insert(at, (index, 0.0));
            at
        });
        &mut self.entries[at].1
    }
}

impl PartialEq for SparseVector {
    fn eq(&self, other: &Self) -> bool {
        self.nonzeros().eq(other.nonzeros())
    }
}

/// From all the values, in order.
impl FromIterator<f64> for SparseVector {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let entries = values.into_iter().enumerate();
        Self {
            entries: entries.filter(|entry| entry.1 != 0.0).collect(),
        }
    }
}
