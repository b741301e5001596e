//! Speaks the protocol directly, as another program's client or worker would.

use std::time::Duration;

use dustcart_core::Engine;
use dustcart_core::campaign::{Limit, Settings};
use dustcart_core::model::Rounding;
use dustcart_core::unit::{SEARCH_VERSION, Watch};
use dustcart_proto::dial::{Client, Dialer};
use dustcart_proto::v1::coordinator_message::Kind as Told;
use dustcart_proto::v1::worker_message::Kind;
use dustcart_proto::v1::{Assignment, CoordinatorMessage, Hello, Job, Report, Submission, WorkerMessage, report};
use dustcart_proto::{Bytes, Message, PROTOCOL_VERSION, chunks, opaque};
use tokio::sync::mpsc;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Status, Streaming};

use crate::rig::Rig;

pub fn dial(rig: &Rig) -> Client {
    Dialer::new(&rig.url(), None, None).unwrap().client()
}

pub fn engine(rig: &Rig, input: &str) -> Engine {
    Engine::new(dustcart_formats::read(&rig.path(input), Rounding::Nearest).unwrap().problem).unwrap()
}

/// It has no attachment.
pub fn submission(engine: &Engine, effort: u64) -> Submission {
    let settings = Some((&Settings::new(Limit::Effort(effort))).into());
    Submission { problem: Some(engine.problem().into()), settings, ..Submission::default() }
}

pub async fn submit(rig: &Rig, submission: &Submission, key: &str) -> Result<Job, Status> {
    let pieces = chunks::upload(submission.encode_to_vec().into(), key.into(), 0.0);
    Ok(dial(rig).submit_job(tokio_stream::iter(pieces)).await?.into_inner())
}

pub fn hello(name: &str) -> Hello {
    Hello {
        protocol_version: PROTOCOL_VERSION,
        search_version: SEARCH_VERSION,
        name: name.into(),
        slots: 1,
        ..Hello::default()
    }
}

/// What a real worker would report.
pub fn outcome(engine: &Engine, assignment: &Assignment) -> Bytes {
    struct Clockless;
    impl Watch for Clockless {
        fn elapsed(&self) -> Duration {
            Duration::ZERO
        }

        fn is_interrupted(&self) -> bool {
            false
        }
    }
    opaque::pack(&engine.run(&opaque::unpack(&assignment.unit).unwrap(), &Clockless))
}

/// A worker that does only what its test says. It sends no heartbeat.
pub struct StandIn {
    outbox: mpsc::UnboundedSender<WorkerMessage>,
    inbox: Streaming<CoordinatorMessage>,
}

impl StandIn {
    pub async fn join(mut client: Client, hello: Hello) -> Result<Self, Status> {
        let (outbox, messages) = mpsc::unbounded_channel();
        outbox.send(WorkerMessage { kind: Some(Kind::Hello(hello)) }).unwrap();
        Ok(Self { inbox: client.work(UnboundedReceiverStream::new(messages)).await?.into_inner(), outbox })
    }

    pub async fn next(&mut self) -> Told {
        let message = tokio::time::timeout(Duration::from_secs(240), self.inbox.message()).await;
        message.unwrap().unwrap().unwrap().kind.unwrap()
    }

    pub async fn assignment(&mut self) -> Assignment {
        loop {
            if let Told::Assignment(assignment) = self.next().await {
                return assignment;
            }
        }
    }

    pub fn report(&self, lease: u64, outcome: Bytes) {
        let report = Report { lease, result: Some(report::Result::Outcome(outcome)) };
        self.outbox.send(WorkerMessage { kind: Some(Kind::Report(report)) }).unwrap();
    }
}
