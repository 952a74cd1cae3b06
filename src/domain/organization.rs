//! A tenant, its revisions and its users.

use chrono::{DateTime, Utc};

use super::{Collator, OrgId, Problem, UserId, rules, text};
use crate::messages::{Message, quote};

#[derive(Clone, Debug, PartialEq)]
pub struct Organization {
    pub id: OrgId,
    pub slug: String,
    pub name: String,
    pub locale: String,
    pub revision: Revision,
    pub created_at: DateTime<Utc>,
}

/// A point in an organization's history.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Revision {
    pub number: i32,
    /// Random. After a backup is restored the numbers are used again, but the tokens differ.
    pub token: i64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct User {
    pub id: UserId,
    pub subject: String,
    pub profile: Profile,
}

/// What a token says about its user.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile {
    pub name: Option<String>,
    pub email: Option<String>,
}

impl Profile {
    pub fn is_empty(&self) -> bool {
        self.name.is_none() && self.email.is_none()
    }

    /// This profile, with what it lacks taken from an older one.
    pub fn or(&self, older: Option<&Self>) -> Self {
        Self {
            name: self.name.clone().or_else(|| older?.name.clone()),
            email: self.email.clone().or_else(|| older?.email.clone()),
        }
    }
}

impl Organization {
    /// Cleans the name, and lists what is wrong with the values that a client chooses.
    pub fn clean_and_check(&mut self) -> Vec<Problem> {
        self.name = text::clean(&self.name);
        let checks = [
            check_slug(&self.slug),
            rules::name_not_blank(&self.name)
                .and_then(|()| text::check_single_line("name", &self.name)),
            Collator::new(&self.locale).map(drop),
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
