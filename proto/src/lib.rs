//! The cluster's protocol: generated messages, checked conversions, and how to dial a coordinator.
//!
//! This crate is internal; the stable interface is the `.proto` files.

pub mod chunks;
mod convert;
pub mod dial;
pub mod opaque;
mod part_limits;
mod token;

pub use convert::{Malformed, Order, decode};
pub use prost::Message;
pub use prost::bytes::Bytes;
use sha2::{Digest, Sha256};
pub use token::Token;

/// Package `dustcart.v1`.
pub mod v1 {
    tonic::include_proto!("dustcart.v1");
}

/// For gRPC reflection.
pub const DESCRIPTORS: &[u8] = tonic::include_file_descriptor_set!("descriptors");

/// Rises when a message gains a field that an older coordinator must not ignore.
pub const PROTOCOL_VERSION: u32 = 4;

/// The largest single message. It bounds a unit, an outcome, and what one peer can make another hold.
pub const MAX_MESSAGE_BYTES: usize = 16 << 20;

/// The most units that one worker runs at once: more than any machine's cores, and it bounds the worker's outbox.
pub const MAX_SLOTS: u32 = 4096;

/// A refusal has this key among its metadata if too many jobs are running, so that waiting will help.
pub const TOO_MANY_JOBS: &str = "dustcart-too-many-jobs";

/// Names content: a problem, a request key or a token.
pub fn hash(content: &[u8]) -> [u8; 32] {
    Sha256::digest(content).into()
}

/// Differs from call to call and from process to process. It is no secret.
pub fn unique_key() -> String {
    use std::hash::{BuildHasher, RandomState};
    let half = || RandomState::new().hash_one(std::time::SystemTime::now());
    format!("{:016x}{:016x}", half(), half())
}

/// The text that a caught panic carried.
pub fn panic_message(payload: &(dyn std::any::Any + Send)) -> String {
    let text = payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref().copied());
    format!("a bug was hit ({}); please report it", text.unwrap_or("no message"))
}
