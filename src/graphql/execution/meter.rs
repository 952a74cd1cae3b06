//! Counts one synchronous piece of work, and tells it when to stop.

use std::cell::Cell;

/// An amount of each thing that a request's budget limits.
#[derive(Clone, Copy, PartialEq)]
pub struct Usage {
    pub values: usize,
    pub bytes: usize,
    pub steps: usize,
}

impl Usage {
    pub fn combine(self, other: Self, combine: fn(usize, usize) -> usize) -> Self {
        Self {
            values: combine(self.values, other.values),
            bytes: combine(self.bytes, other.bytes),
            steps: combine(self.steps, other.steps),
        }
    }
}

/// `Budget::compute` makes one, and discards the result of work that has spent it.
pub struct Meter {
    allowed: Usage,
    values: Cell<usize>,
    bytes: Cell<usize>,
    steps: Cell<usize>,
}

impl Meter {
    pub(super) fn new(allowed: Usage) -> Self {
        Self { allowed, values: 0.into(), bytes: 0.into(), steps: 0.into() }
    }

    /// Charges `steps` for each item that is taken, and ends early once the meter is spent.
    pub fn visit<T>(
        &self,
        items: impl Iterator<Item = T>,
        steps: usize,
    ) -> impl Iterator<Item = T> {
        items.take_while(move |_| {
            self.spend(steps);
            self.steps.get() <= self.allowed.steps
        })
    }

    pub fn spend(&self, steps: usize) {
        self.steps.update(|used| used + steps);
    }

    pub fn add_values(&self, values: usize) {
        self.values.update(|used| used + values);
    }

    pub fn set_bytes(&self, bytes: usize) {
        self.bytes.set(bytes);
    }

    pub fn allowed_bytes(&self) -> usize {
        self.allowed.bytes
    }

    pub fn is_spent(&self) -> bool {
        let (used, allowed) = (self.used(), self.allowed);
        used.values > allowed.values || used.bytes > allowed.bytes || used.steps > allowed.steps
    }

    pub(super) fn used(&self) -> Usage {
        Usage { values: self.values.get(), bytes: self.bytes.get(), steps: self.steps.get() }
    }
}
