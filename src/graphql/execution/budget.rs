//! Limits on one response's size and work. They are counted while it is made, because a query's
//! text does not tell how long its lists will be.

use std::{
    collections::HashSet,
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    },
};

use async_graphql::Value;

use super::{
    meter::{Meter, Usage},
    response::write_value,
};
use crate::{
    domain::OrgId,
    messages::Message,
    service::{Error, Result, run_off_worker},
};

#[derive(Clone, Copy)]
pub struct Limits {
    pub response_values: usize,
    pub response_bytes: usize,
    /// Changes or activities in one mutation.
    pub batch: usize,
}

/// Work is measured in steps of about 0.05 microseconds. A request may use this many for each value
/// that its response is allowed, since a count or a filter visits many nodes for one value.
const STEPS_PER_VALUE: usize = 20;

/// What a request may compute on an async worker: about a millisecond of each.
const ON_WORKER: Usage = Usage { values: 30_000, bytes: 1 << 20, steps: 30_000 };

pub struct Budget {
    limits: Limits,
    values: AtomicUsize,
    bytes: AtomicUsize,
    steps: AtomicUsize,
    has_looked_up: AtomicBool,
    /// What the last write cost. It is charged when another starts.
    last_write_steps: AtomicUsize,
    /// The fields that have read a whole table, each with the organization that it was for.
    tables_read: Mutex<HashSet<(&'static str, Option<OrgId>)>>,
}

impl Budget {
    /// The cost of one database statement.
    pub const STEPS_PER_STATEMENT: usize = 8_000;
    /// The cost of finding one organization. Those that are asked for together share a statement.
    const STEPS_PER_LOOKUP: usize = 2_000;
    /// The cost of passing a node in a traversal.
    pub const STEPS_PER_VISIT: usize = 3;
    /// What it costs to compare one node's texts, or to load or build it.
    pub const STEPS_PER_NODE: usize = 20;
    /// What a report costs for each node in the tree.
    pub const STEPS_PER_REPORTED_NODE: usize = 4 * Self::STEPS_PER_NODE;
    const STEPS_PER_ROW: usize = 150;
    const STEPS_PER_SEARCHED_ROW: usize = 10;
    const STEPS_PER_REPEATED_TABLE: usize = 200_000;

    /// What it costs to look for this text in one node.
    pub fn steps_per_search(text: &str) -> usize {
        const BYTES_OF_USUAL_TEXT: usize = 64;
        Self::STEPS_PER_NODE * text.len().div_ceil(BYTES_OF_USUAL_TEXT)
    }

    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            values: 0.into(),
            bytes: 0.into(),
            steps: 0.into(),
            has_looked_up: false.into(),
            last_write_steps: 0.into(),
            tables_read: Mutex::default(),
        }
    }

    /// Counts a finished value. Lists and written JSON inside it are skipped, since they count
    /// themselves.
    pub fn count(&self, value: &Value) -> Result<()> {
        let (values, bytes) = measure(value, &mut Vec::new());
        self.add(values, bytes)
    }

    pub fn add(&self, values: usize, bytes: usize) -> Result<()> {
        self.values.fetch_add(values, Relaxed);
        self.bytes.fetch_add(bytes, Relaxed);
        self.check()
    }

    pub fn spend(&self, steps: usize) -> Result<()> {
        self.steps.fetch_add(steps, Relaxed);
        self.check()
    }

    /// The first lookup is free, since nearly every request needs one however low the limit is.
    pub fn spend_on_lookup(&self) -> Result<()> {
        self.spend(if self.has_looked_up.swap(true, Relaxed) { Self::STEPS_PER_LOOKUP } else { 0 })
    }

    /// Notes a write that has been made. It counts only against the request's later mutations, since
    /// this one must still give its payload.
    pub fn note_write(&self, rows: usize) {
        let steps = Self::STEPS_PER_STATEMENT + rows * Self::STEPS_PER_NODE;
        self.last_write_steps.store(steps, Relaxed);
    }

    pub fn spend_on_last_write(&self) -> Result<()> {
        self.spend(self.last_write_steps.swap(0, Relaxed))
    }

    /// Counts rows that a field has had to read.
    pub fn spend_on_rows(&self, rows: usize) -> Result<()> {
        self.spend_capped(rows.saturating_mul(Self::STEPS_PER_ROW))
    }

    /// Counts rows that the database has searched, and those of them that it has given.
    pub fn spend_on_search(&self, searched: usize, read: usize) -> Result<()> {
        let steps = searched * Self::STEPS_PER_SEARCHED_ROW;
        self.spend_capped(steps.saturating_add(read.saturating_mul(Self::STEPS_PER_ROW)))
    }

    /// Counts a field that has read a table, or one organization's part of it. No client needs the
    /// same one twice, so a repeat costs much even if the table is small.
    pub fn spend_on_table(
        &self,
        field: &'static str,
        organization: Option<OrgId>,
        rows: usize,
    ) -> Result<()> {
        let mut tables_read = self.tables_read.lock().unwrap_or_else(PoisonError::into_inner);
        if !tables_read.insert((field, organization)) {
            self.steps.fetch_add(Self::STEPS_PER_REPEATED_TABLE, Relaxed);
        }
        self.spend_on_rows(rows)
    }

    /// Charges at most a quarter of the budget, so that any single field works on the largest
    /// organization.
    pub fn spend_capped(&self, steps: usize) -> Result<()> {
        self.spend(steps.min(self.max_steps() / 4))
    }

    /// Starts over, for the next response of a stream.
    pub fn reset(&self) {
        [&self.values, &self.bytes, &self.steps].iter().for_each(|used| used.store(0, Relaxed));
    }

    fn max_steps(&self) -> usize {
        self.limits.response_values.saturating_mul(STEPS_PER_VALUE)
    }

    /// Runs work that has no effects, and charges what its meter has counted.
    pub fn compute<T>(&self, work: impl Fn(&Meter) -> Result<T>) -> Result<T> {
        let (result, meter) = self.run_metered(work);
        self.charge(&meter).and(result)
    }

    /// As [`Self::compute`], but work that gives up by itself is not charged. Other work takes its
    /// place.
    pub fn try_compute<T>(&self, work: impl Fn(&Meter) -> Option<T>) -> Result<Option<T>> {
        match self.run_metered(work) {
            (None, meter) if !meter.is_spent() => Ok(None),
            (result, meter) => self.charge(&meter).map(|()| result),
        }
    }

    /// The work starts on the async worker. If it turns out to be long, it starts over off it.
    fn run_metered<T>(&self, work: impl Fn(&Meter) -> T) -> (T, Meter) {
        let [values, bytes, steps] =
            [&self.values, &self.bytes, &self.steps].map(|n| n.load(Relaxed));
        let left_of =
            |all: Usage| all.combine(Usage { values, bytes, steps }, usize::saturating_sub);
        let Limits { response_values, response_bytes, .. } = self.limits;
        let left = left_of(Usage {
            values: response_values,
            bytes: response_bytes,
            steps: self.max_steps(),
        });
        let run = |allowed| {
            let meter = Meter::new(allowed);
            (work(&meter), meter)
        };
        let on_worker = left.combine(left_of(ON_WORKER), usize::min);
        match run(on_worker) {
            (_, meter) if meter.is_spent() && on_worker != left => run_off_worker(|| run(left)),
            finished => finished,
        }
    }

    fn charge(&self, meter: &Meter) -> Result<()> {
        let Usage { values, bytes, steps } = meter.used();
        self.steps.fetch_add(steps, Relaxed);
        self.add(values, bytes)
    }

    /// Whether a mutation with this many changes or activities may start.
    pub fn check_batch(&self, length: usize) -> Result<()> {
        let max_entries = self.limits.batch;
        if length > max_entries {
            let message = Message::ListTooLong { length, limit: max_entries };
            return Err(Error::limit(message));
        }
        Ok(())
    }

    pub fn check(&self) -> Result<()> {
        let Limits { response_values, response_bytes, .. } = self.limits;
        let message = if self.values.load(Relaxed) > response_values {
            Message::TooManyValues { limit: response_values }
        } else if self.bytes.load(Relaxed) > response_bytes {
            Message::ResponseTooLarge { mib: response_bytes >> 20 }
        } else if self.steps.load(Relaxed) > self.max_steps() {
            Message::TooMuchWork
        } else {
            return Ok(());
        };
        Err(Error::limit(message))
    }
}

/// The number of values, and the bytes of JSON. Both are exactly what the direct path counts.
fn measure(value: &Value, scratch: &mut Vec<u8>) -> (usize, usize) {
    match value {
        Value::Object(fields) => {
            let braces_and_commas = fields.len().max(1) + 1;
            fields.iter().fold((1, braces_and_commas), |(values, bytes), (key, value)| {
                let (more_values, more_bytes) = measure(value, scratch);
                (values + more_values, bytes + key.len() + r#""":"#.len() + more_bytes)
            })
        }
        Value::List(_) | Value::Binary(_) => (1, 0),
        scalar => {
            scratch.clear();
            write_value(scratch, scalar);
            (1, scratch.len())
        }
    }
}
