//! One port for the service, gRPC health and reflection, and `/metrics`.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::http::header;
use axum::middleware;
use axum::response::IntoResponse;
use dustcart_proto::dial::causes;
use dustcart_proto::v1::coordinator_server::CoordinatorServer;
use dustcart_proto::v1::{Job, JobState};
use dustcart_proto::{DESCRIPTORS, MAX_MESSAGE_BYTES};
use thiserror::Error;
use tokio::sync::watch;
use tonic::service::Routes;
use tonic::transport::Server;
use tonic::transport::server::TcpIncoming;
use tonic_health::server::{HealthReporter, HealthService};
use tracing::{info, warn};

use crate::guard::guard;
use crate::metrics::{self, Metrics};
use crate::scheduler::Handle;
use crate::secrets::{Tls, Tokens, follow, usable_tls};
use crate::service::Service;
use crate::shared::Shared;
use crate::store::{Store, StoreError};
use crate::{Config, runner};

/// A connection that answers no ping is closed, which frees its streams' places; but never before
/// a worker's lease has run out.
const PING: Duration = Duration::from_secs(20);
/// A worker needs its own stream and a few downloads; this keeps one peer from taking every place.
const STREAMS_ON_A_CONNECTION: u32 = 64;
/// What a peer may send before it must wait for an answer. The default, a megabyte, slows a city's upload from far away.
const WINDOW_BYTES: u32 = 4 << 20;
/// Open files wanted beyond one for each worker: for watchers, other clients, probes and the store.
const SPARE_FILES: u64 = 4096;

#[derive(Debug, Error)]
pub enum StartError {
    /// The options contradict each other, or name something unusable.
    #[error("{0}")]
    Options(String),
    /// The address or the state folder cannot be had.
    #[error("{0}")]
    Unavailable(String),
}

/// It holds its address and its state folder, and answers once [`Self::serve`] is called.
pub struct Coordinator {
    config: Config,
    tokens: Option<Tokens>,
    tls: Option<Tls>,
    incoming: TcpIncoming,
    store: Store,
    unfinished: Vec<Job>,
}

impl Coordinator {
    /// Needs a `tokio` runtime.
    pub fn bind(mut config: Config) -> Result<Self, StartError> {
        let tokens = config.secrets.tokens().map_err(StartError::Options)?;
        let tls = usable_tls(&*config.secrets).map_err(StartError::Options)?;
        check_exposure(&config, tokens.is_some(), tls.is_some())?;
        let in_state = |error: StoreError| StartError::Unavailable(format!("{}: {error}", config.state.display()));
        let store = Store::open(&config.state, config.limits).map_err(in_state)?;
        let mut unfinished = store.jobs().map_err(in_state)?;
        unfinished.retain(|job| job.state() == JobState::Running);
        let bound = TcpIncoming::bind(config.listen).and_then(|incoming| Ok((incoming.local_addr()?, incoming)));
        let (address, incoming) = bound.map_err(|error| {
            StartError::Unavailable(format!("cannot listen on {}: {error}; choose another --listen", config.listen))
        })?;
        config.listen = address;
        if let Err(error) = rlimit::increase_nofile_limit(config.limits.workers as u64 + SPARE_FILES) {
            warn!(%error, "the limit on open files could not be raised");
        }
        Ok(Self { config, tokens, tls, incoming: incoming.with_nodelay(Some(true)), store, unfinished })
    }

    /// With the port that the system chose, if 0 was asked for.
    pub fn url(&self) -> String {
        format!("{}://{}", if self.tls.is_some() { "https" } else { "http" }, self.config.listen)
    }

    /// Resumes the stored jobs and serves until `stop`, then saves each job's last finished round.
    pub async fn serve(self, stop: impl Future<Output = ()>) -> Result<(), String> {
        let Self { config, tokens, tls, incoming, store, unfinished } = self;
        info!(address = %config.listen, jobs = unfinished.len(), "listening");
        let metrics = Arc::new(Metrics::default());
        let tokens = follow("tokens", tokens, &config.secrets, |secrets| secrets.tokens(), &metrics);
        let tls = follow("certificates", tls, &config.secrets, usable_tls, &metrics);
        let (scheduler, scheduling) = Handle::spawn(config.lease, Arc::clone(&metrics));
        let shared = Arc::new(Shared::new(config, scheduler, metrics, store));
        unfinished.into_iter().for_each(|summary| runner::start(&shared, summary, None));
        let health = HealthReporter::new();
        health.set_serving::<CoordinatorServer<Service>>().await;
        let routes = routes(&shared, tokens, health).map_err(|error| causes(&error))?;

        let ended = tokio::select! {
            served = accept(incoming, routes, tls, shared.config.lease) => served,
            _ = scheduling => Err("the scheduler hit a bug; please report it, and start the coordinator again".into()),
            () = stop => Ok(()),
        };
        info!("stopping");
        for live in shared.live_jobs() {
            // A failure has been logged, and the checkpoint before it stands.
            let _ = runner::save(&shared, &live, live.summary()).await;
        }
        ended
    }
}

fn check_exposure(config: &Config, has_token: bool, has_tls: bool) -> Result<(), StartError> {
    match (config.listen.ip().to_canonical().is_loopback(), has_token) {
        (false, false) if !config.insecure => {
            return Err(StartError::Options(format!(
                "{} can be reached from other machines; give a token (--token-file or DUSTCART_TOKEN), or --insecure",
                config.listen
            )));
        }
        (false, false) => warn!("no token: whoever can connect can read, submit and cancel jobs"),
        (false, true) if !has_tls => {
            warn!("no TLS: the token and the jobs cross the network unencrypted")
        }
        _ => {}
    }
    Ok(())
}

/// New certificates get a new server on the same socket. Open connections are tasks of their own, and go on.
async fn accept(
    mut incoming: TcpIncoming,
    routes: Routes,
    mut tls: watch::Receiver<Option<Tls>>,
    lease: Duration,
) -> Result<(), String> {
    loop {
        let mut server = Server::builder()
            .accept_http1(true)
            .max_concurrent_streams(STREAMS_ON_A_CONNECTION)
            .initial_stream_window_size(WINDOW_BYTES)
            .initial_connection_window_size(WINDOW_BYTES)
            .http2_keepalive_interval(Some(PING))
            .http2_keepalive_timeout(Some(PING.max(lease)));
        if let Some(tls) = &*tls.borrow_and_update() {
            server = tls.secure(server)?;
        }
        tokio::select! {
            served = server.add_routes(routes.clone()).serve_with_incoming(&mut incoming) => {
                return served.map_err(|error| causes(&error));
            }
            Ok(()) = tls.changed() => {}
        }
    }
}

fn routes(
    shared: &Arc<Shared>,
    tokens: watch::Receiver<Option<Tokens>>,
    health: HealthReporter,
) -> Result<Routes, tonic_reflection::server::Error> {
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(DESCRIPTORS)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let service = CoordinatorServer::new(Service::new(Arc::clone(shared))).max_decoding_message_size(MAX_MESSAGE_BYTES);
    let guarded = Routes::new(service)
        .add_service(reflection().build_v1()?)
        .add_service(reflection().build_v1alpha()?)
        .into_axum_router()
        .route("/metrics", axum::routing::get(scrape).with_state(Arc::clone(shared)))
        .layer(middleware::from_fn_with_state(tokens, guard));
    // Added after the guard, because a probe carries no token.
    let health = tonic_health::pb::health_server::HealthServer::new(HealthService::from_health_reporter(health));
    Ok(Routes::from(guarded).add_service(health))
}

async fn scrape(State(shared): State<Arc<Shared>>) -> impl IntoResponse {
    let summaries = shared.live_jobs().into_iter().map(|job| job.summary());
    let running: Vec<Job> = summaries.filter(|job| job.state() == JobState::Running).collect();
    let page = metrics::render(&shared.metrics, shared.scheduler.occupancy().await, &running);
    ([(header::CONTENT_TYPE, metrics::CONTENT_TYPE)], page)
}
