//! A request as every transport carries it.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::persisted;
use crate::messages::Message;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    /// May be left out if `extensions` names a persisted query.
    pub query: Option<String>,
    pub operation_name: Option<String>,
    /// Parsed only once its size is known.
    pub variables: Option<Box<RawValue>>,
    pub extensions: Option<Box<RawValue>>,
}

impl Params {
    /// The error says what is wrong with the request's shape.
    pub fn parse(json: &[u8]) -> Result<Self, Message> {
        if !json.trim_ascii_start().starts_with(b"{") {
            return Err(Message::RequestNotAnObject);
        }
        let params = serde_json::from_slice::<Self>(json);
        params.map_err(|cause| Message::RequestInvalid { cause: cause.to_string() })?.validate()
    }

    pub fn validate(self) -> Result<Self, Message> {
        for (name, value) in [("variables", &self.variables), ("extensions", &self.extensions)] {
            if value.as_ref().is_some_and(|value| !value.get().starts_with('{')) {
                return Err(Message::ParameterNotAnObject { name });
            }
        }
        if self.query.is_none() && self.persisted_hash().is_none() {
            return Err(Message::QueryMissing);
        }
        Ok(self)
    }

    pub(super) fn persisted_hash(&self) -> Option<String> {
        persisted::read_hash(self.extensions.as_deref())
    }
}
