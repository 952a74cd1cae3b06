//! A tenant and its revisions.

use chrono::{DateTime, Utc};

use super::{Collator, OrgId, Problem, TimeZone, rules, text};
use crate::messages::{Message, quote};

#[derive(Clone, Debug, PartialEq)]
pub struct Organization {
    pub id: OrgId,
    pub slug: String,
    pub name: String,
    pub locale: String,
    pub time_zone: TimeZone,
    pub revision: Revision,
    pub created_at: DateTime<Utc>,
    /// The latest revision that has erased something from the past, or 0. Nodes and events that were
    /// read before it must be read again.
    pub last_erasure: i32,
}

/// A point in an organization's history.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Revision {
    pub number: i32,
    /// Random. After a backup is restored the numbers are used again, but the tokens differ.
    pub token: i64,
}

impl Organization {
    /// Cleans the name, sets the time zone if one is named, and lists what is wrong with the values
    /// that a client chooses.
    pub fn clean_and_check(&mut self, time_zone: Option<&str>) -> Vec<Problem> {
        self.name = text::clean(&self.name);
        let checks = [
            check_slug(&self.slug),
            rules::name_not_blank(&self.name)
                .and_then(|()| text::check_single_line("name", &self.name)),
            Collator::new(&self.locale).map(drop),
            time_zone.map_or(Ok(()), |name| TimeZone::new(name).map(|zone| self.time_zone = zone)),
        ];
        checks.into_iter().filter_map(Result::err).collect()
    }
}

fn check_slug(slug: &str) -> Result<(), Problem> {
    let allowed = |byte: u8| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'-';
    if (1..=63).contains(&slug.len()) && slug.bytes().all(allowed) && !slug.starts_with('-') {
        return Ok(());
    }
    let message = Message::NotASlug { slug: quote(slug) };
    Err(Problem::invalid("slug", message))
}
