//! gRPC health for an orchestrator. The empty service name is liveness, which never depends on the
//! coordinator; `ready` says whether the worker is connected.

use std::net::SocketAddr;

use tonic::transport::Server;
use tonic::transport::server::TcpIncoming;
use tonic_health::ServingStatus;
use tonic_health::server::{HealthReporter, health_reporter};

pub struct Probe(HealthReporter);

impl Probe {
    pub async fn start(address: Option<SocketAddr>) -> Result<Self, String> {
        let (reporter, service) = health_reporter();
        let probe = Self(reporter);
        probe.set_ready(false).await;
        if let Some(address) = address {
            let refused = |error| format!("cannot listen on {address}: {error}; choose another --health");
            let incoming = TcpIncoming::bind(address).map_err(refused)?;
            tracing::info!(address = %incoming.local_addr().map_err(refused)?, "answering health checks");
            tokio::spawn(Server::builder().add_service(service).serve_with_incoming(incoming));
        }
        Ok(probe)
    }

    pub async fn set_ready(&self, is_ready: bool) {
        let status = if is_ready { ServingStatus::Serving } else { ServingStatus::NotServing };
        self.0.set_service_status("ready", status).await;
    }
}
