//! The tokens and certificates in force, which follow their files while the coordinator runs.

use std::fmt::Debug;
use std::sync::Arc;
use std::time::Duration;

use dustcart_proto::Token;
use dustcart_proto::dial::causes;
use tokio::sync::watch;
use tonic::transport::{Certificate, Identity, Server, ServerTlsConfig};
use tracing::{info, warn};

use crate::metrics::{Count, Metrics};

/// Files are polled, since change events miss NFS and the links that Kubernetes swaps.
const POLL: Duration = Duration::from_secs(1);
/// Many round trips on any network, after which a stalled peer only holds a socket.
const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(10);

/// Where the secrets come from. It is asked again and again, and may block.
pub trait Secrets: Debug + Send + Sync {
    fn tokens(&self) -> Result<Option<Tokens>, String>;
    fn tls(&self) -> Result<Option<Tls>, String>;
}

/// A token in both lists has both powers.
#[derive(Clone, PartialEq)]
pub struct Tokens {
    pub clients: Vec<Token>,
    pub workers: Vec<Token>,
}

/// PEM text.
#[derive(Clone, PartialEq)]
pub struct Tls {
    pub chain: String,
    pub key: String,
    pub client_authority: Option<String>,
}

impl Tls {
    pub(crate) fn secure(&self, server: Server) -> Result<Server, String> {
        let mut tls =
            ServerTlsConfig::new().identity(Identity::from_pem(&self.chain, &self.key)).timeout(HANDSHAKE_TIMEOUT);
        if let Some(authority) = &self.client_authority {
            tls = tls.client_ca_root(Certificate::from_pem(authority));
        }
        server
            .tls_config(tls)
            .map_err(|error| format!("TLS cannot be set up: {}; check the --tls options", causes(&error)))
    }
}

/// A key that does not fit its certificate, as when only one of them has been replaced so far, is an error.
pub fn usable_tls(secrets: &dyn Secrets) -> Result<Option<Tls>, String> {
    secrets.tls()?.map(|tls| tls.secure(Server::builder()).map(|_| tls)).transpose()
}

/// Holds the last value that `read` gave without an error.
pub fn follow<T: PartialEq + Send + Sync + 'static>(
    what: &'static str,
    first: T,
    secrets: &Arc<dyn Secrets>,
    read: fn(&dyn Secrets) -> Result<T, String>,
    metrics: &Arc<Metrics>,
) -> watch::Receiver<T> {
    let ((sender, receiver), secrets, metrics) = (watch::channel(first), Arc::clone(secrets), Arc::clone(metrics));
    // A thread of its own, so that a file system that hangs holds up nothing else.
    std::thread::spawn(move || {
        let mut last_complaint = None;
        while !sender.is_closed() {
            std::thread::sleep(POLL);
            let outcome = read(&*secrets).map(|fresh| {
                if fresh != *sender.borrow() {
                    sender.send_replace(fresh);
                    info!("{what} replaced");
                }
            });
            if let Err(reason) = &outcome {
                metrics.add(Count::SecretErrors, 1);
                if last_complaint.as_ref() != Some(reason) {
                    warn!(reason, "the last usable {what} stay in force");
                }
            }
            last_complaint = outcome.err();
        }
    });
    receiver
}
