//! What one thread brings to its work.

use super::recipes::Descent;
use crate::relax::Relaxation;
use std::sync::atomic::AtomicUsize;

pub struct Tools<'a> {
    pub relaxation: Relaxation,
    pub descent: Descent,
    /// The bytes in the open boxes of all trees.
    pub memory: &'a AtomicUsize,
}

impl<'a> Tools<'a> {
    pub fn new(seed: u64, memory: &'a AtomicUsize) -> Self {
        Self {
            relaxation: Relaxation::default(),
            descent: Descent::new(seed),
            memory,
        }
    }

    pub fn work(&self) -> u64 {
        self.relaxation.work() + self.descent.work()
    }
}
