//! A response's JSON as it is sent: compressed and tagged, if the client has use for that.

use std::io::Write;

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD as BASE64};
use bytes::Bytes;
use flate2::{Compression, write::GzEncoder};
use sha2::{Digest, Sha256};

use crate::service::run_off_worker_if;

/// A smaller body fits in one packet anyway.
pub const MIN_COMPRESSED_BYTES: usize = 1024;
/// Compressing this much takes a millisecond or two.
const MAX_BYTES_ON_WORKER: usize = 256 * 1024;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Format {
    pub accepts_gzip: bool,
    pub needs_tag: bool,
}

#[derive(Clone)]
pub struct Body {
    pub bytes: Bytes,
    pub is_gzip: bool,
    /// A hash of the JSON, in URL-safe characters. Every server gives the same.
    pub tag: Option<Bytes>,
}

impl Body {
    pub fn new(json: Bytes, format: Format) -> Self {
        let is_gzip = format.accepts_gzip && json.len() > MIN_COMPRESSED_BYTES;
        let is_slow = (is_gzip || format.needs_tag) && json.len() > MAX_BYTES_ON_WORKER;
        run_off_worker_if(is_slow, || {
            let tag = format.needs_tag.then(|| BASE64.encode(&Sha256::digest(&json)[..18]).into());
            match is_gzip.then(|| compress(&json)) {
                Some(Ok(gzip)) => Self { bytes: gzip.into(), is_gzip, tag },
                _ => Self { bytes: json, is_gzip: false, tag },
            }
        })
    }
}

fn compress(json: &[u8]) -> std::io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::with_capacity(json.len() / 3), Compression::fast());
    encoder.write_all(json)?;
    encoder.finish()
}
