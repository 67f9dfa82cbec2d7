//! Counting work, and asking whether to stop.

use super::terms::Effort;

/// `Effort::stop` is asked after this much work, which takes about a millisecond.
const POLL_SPACING: u64 = 500_000;

pub struct Stopped;

pub struct Meter<'a> {
    work: u64,
    next_poll: u64,
    effort: Effort<'a>,
}

impl<'a> Meter<'a> {
    pub fn new(effort: Effort<'a>) -> Self {
        Self {
            work: 0,
            next_poll: 0,
            effort,
        }
    }

    /// Counts work, in units of about one entry of a sparse row or column.
    pub fn add(&mut self, work: usize) {
        self.work += work as u64;
    }

    /// On the scale of `Simplex::work`, whose unit takes about 1.5 ns.
    pub fn work(&self) -> u64 {
        self.work * 3 / 4
    }

    /// The check inside a factorisation, whose work is lost if it is interrupted. It ignores the work
    /// limit, and asks `stop` only once the solve has run for `POLL_SPACING`.
    pub fn poll(&mut self) -> Result<(), Stopped> {
        if self.work < POLL_SPACING {
            Ok(())
        } else {
            self.ask()
        }
    }

    fn ask(&mut self) -> Result<(), Stopped> {
        if self.work >= self.next_poll {
            if (self.effort.stop)() {
                return Err(Stopped);
            }
            self.next_poll = self.work + POLL_SPACING;
        }
        Ok(())
    }

    /// The check before a pivot, of both the work limit and `stop`.
    pub fn check(&mut self) -> Result<(), Stopped> {
        if self.work() > self.effort.most_work {
            return Err(Stopped);
        }
        self.ask()
    }
}
