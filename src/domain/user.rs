//! Who is behind a subject: a person, an API key, or the stand-in of someone who was erased.

use chrono::{DateTime, Utc};
use uuid::Uuid;

use super::{UserId, text};

const KEY_PREFIX: &str = "orgtree-key:";
const ERASED_PREFIX: &str = "orgtree-erased:";

#[derive(Clone, Debug, PartialEq)]
pub struct User {
    pub id: UserId,
    pub subject: String,
    pub profile: Profile,
}

/// A user as one organization knows her.
#[derive(Clone, Debug)]
pub struct KnownUser {
    pub user: User,
    pub has_used_it: bool,
    /// Kept only for an API key.
    pub last_used_at: Option<DateTime<Utc>>,
}

/// What a token says about its user.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile {
    pub name: Option<String>,
    pub email: Option<String>,
}

impl Profile {
    /// This profile, with what it lacks taken from an older one.
    pub fn or(&self, older: Option<&Self>) -> Self {
        Self {
            name: self.name.clone().or_else(|| older?.name.clone()),
            email: self.email.clone().or_else(|| older?.email.clone()),
        }
    }
}

/// The subject tells it. No token may have that of a key or a stand-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UserKind {
    Person,
    ApiKey,
    Erased,
}

impl UserKind {
    pub fn of(subject: &str) -> Self {
        let has =
            |prefix| subject.strip_prefix(prefix).is_some_and(|id| Uuid::try_parse(id).is_ok());
        match (has(KEY_PREFIX), has(ERASED_PREFIX)) {
            (true, _) => Self::ApiKey,
            (_, true) => Self::Erased,
            _ => Self::Person,
        }
    }
}

impl User {
    pub fn subject_of_key(id: Uuid) -> String {
        format!("{KEY_PREFIX}{id}")
    }

    pub fn subject_of_stand_in(id: Uuid) -> String {
        format!("{ERASED_PREFIX}{id}")
    }

    /// The subject, the name and the email address.
    pub fn texts(&self) -> [Option<&str>; 3] {
        [Some(&self.subject), self.profile.name.as_deref(), self.profile.email.as_deref()]
    }

    /// Whether the text has one of [`Self::texts`] as whole words, whatever its case and accents.
    pub fn is_named_in(&self, text: &str) -> bool {
        let text = text::fold_for_search(text);
        self.texts().into_iter().flatten().map(text::fold_for_search).any(|own| {
            text.match_indices(&own).any(|(start, _)| {
                !text[..start].ends_with(char::is_alphanumeric)
                    && !text[start + own.len()..].starts_with(char::is_alphanumeric)
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_subjects_that_the_server_makes_are_not_a_persons() {
        assert_eq!(UserKind::of(&User::subject_of_key(Uuid::max())), UserKind::ApiKey);
        assert_eq!(UserKind::of(&User::subject_of_stand_in(Uuid::max())), UserKind::Erased);
        for subject in ["kari", "orgtree-key:sync", &Uuid::max().to_string()] {
            assert_eq!(UserKind::of(subject), UserKind::Person);
        }
    }

    #[test]
    fn a_user_is_named_by_whole_words() {
        let profile =
            Profile { name: Some("Åse Bø".into()), email: Some("ase@example.org".into()) };
        let user = User { id: UserId(Uuid::nil()), subject: "ola".into(), profile };
        for text in ["Til ÅSE BØ, leder", "<Ase@example.org>", "ola"] {
            assert!(user.is_named_in(text), "{text}");
        }
        for text in ["Åse Bøe", "Sola lokallag", ""] {
            assert!(!user.is_named_in(text), "{text}");
        }
    }
}
