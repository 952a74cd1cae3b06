//! What callers are told, in English and Norwegian bokmål.
//!
//! Every layer reports with a [`Message`], which is data. Only the edges (`graphql`, `http`, `cli`
//! and `files`) turn one into words, with a [`Translator`] for their caller.

mod message;
mod quoted;
#[cfg(test)]
mod tests;
mod translator;

pub use self::{
    message::Message,
    quoted::{Quoted, printable, quote, shell_word},
    translator::{Language, OptionStyle, Translator},
};
