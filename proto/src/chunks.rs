//! Sends a large value in pieces, so that no message comes near gRPC's 4 MB default.

use tonic::{Status, Streaming};

use crate::Bytes;
use crate::v1::{Chunk, SubmitJobRequest};

/// Well below the 4 MB that gRPC clients accept in a message by default.
const CHUNK_BYTES: usize = 1 << 20;
/// Protobuf's own limit on a message.
const MOST_BYTES: u64 = i32::MAX as u64;

/// At least one piece. They share the memory of `whole`.
pub fn split(whole: Bytes) -> impl Iterator<Item = Chunk> + Send + 'static {
    (0..whole.len().max(1)).step_by(CHUNK_BYTES).map(move |from| Chunk {
        data: whole.slice(from..whole.len().min(from + CHUNK_BYTES)),
        total_bytes: whole.len() as u64,
    })
}

/// The messages that upload a serialised `Submission`.
pub fn upload(submission: Bytes, request_key: String, seconds_used: f64) -> impl Iterator<Item = SubmitJobRequest> {
    split(submission).map(move |Chunk { data, total_bytes }| SubmitJobRequest {
        protocol_version: crate::PROTOCOL_VERSION,
        request_key: request_key.clone(),
        total_bytes,
        seconds_used,
        data,
        ..Default::default()
    })
}

pub async fn join(mut pieces: Streaming<Chunk>) -> Result<Bytes, Status> {
    let mut whole = Vec::new();
    while let Some(Chunk { data, total_bytes }) = pieces.message().await? {
        whole.extend_from_slice(&data);
        if whole.len() as u64 > total_bytes || total_bytes > MOST_BYTES {
            return Err(Status::data_loss("the coordinator sent more than it announced, or more than 2 GiB"));
        }
        if whole.len() as u64 == total_bytes {
            // Dropping a stream before its end resets it, which a server tolerates only so often.
            pieces.message().await?;
            return Ok(whole.into());
        }
    }
    Err(Status::unavailable("the transfer was cut short"))
}
