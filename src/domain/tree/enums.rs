//! A node's type and status. Both are stored as words in `snake_case`.

use serde::{Deserialize, Serialize};
use strum::{EnumString, IntoStaticStr, VariantArray};

use crate::messages::Language;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[derive(Serialize, Deserialize, EnumString, IntoStaticStr, VariantArray)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum NodeType {
    Federation,
    NationalAssociation,
    Region,
    District,
    LocalChapter,
    Group,
}

/// In order from least to most hidden. A node's effective status is the greatest among itself and
/// its ancestors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[derive(Serialize, Deserialize, EnumString, IntoStaticStr)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum NodeStatus {
    Active,
    Inactive,
    Archived,
}

impl NodeType {
    pub fn label(self, language: Language) -> &'static str {
        let (norwegian, english) = match self {
            Self::Federation => ("forbund", "federation"),
            Self::NationalAssociation => ("landsforening", "national association"),
            Self::Region => ("region", "region"),
            Self::District => ("distrikt", "district"),
            Self::LocalChapter => ("lokallag", "local chapter"),
            Self::Group => ("gruppe", "group"),
        };
        match language {
            Language::Nb => norwegian,
            Language::En => english,
        }
    }
}
