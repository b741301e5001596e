//! How workers and clients reach a coordinator, and what they make of its errors.

use std::error::Error;
use std::fmt::Debug;
use std::sync::Arc;
use std::time::Duration;

use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Channel, ClientTlsConfig, Endpoint};
use tonic::{Code, Request, Status};

use crate::v1::coordinator_client::CoordinatorClient;
use crate::{MAX_MESSAGE_BYTES, Token};

/// Allows for two lost packets, and leaves a second attempt within a client's default wait of ten seconds.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// A coordinator that is frozen or cut off is noticed within twice this.
const PING: Duration = Duration::from_secs(10);

pub type Client = CoordinatorClient<InterceptedService<Channel, Bearer>>;

/// Adds the token to each call.
#[derive(Clone, Debug)]
pub struct Bearer(Option<Token>);

impl Interceptor for Bearer {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(token) = &self.0 {
            request.metadata_mut().insert("authorization", token.header());
        }
        Ok(request)
    }
}

/// Reads the credentials as they are now.
pub trait Renew: Debug + Send + Sync {
    fn renew(&self) -> Option<Dialer>;
}

/// A coordinator's address, and the credentials to show there.
#[derive(Clone, Debug)]
pub struct Dialer {
    url: String,
    endpoint: Endpoint,
    token: Option<Token>,
    source: Option<Arc<dyn Renew>>,
}

impl Dialer {
    /// Without `tls`, an `https` coordinator is checked against the system's authorities.
    pub fn new(url: &str, token: Option<Token>, tls: Option<ClientTlsConfig>) -> Result<Self, String> {
        if url.contains('@') {
            return Err("a coordinator's URL holds no password; give the token with --token-file".into());
        }
        let endpoint = Endpoint::from_shared(url.to_owned()).ok().filter(is_host_and_port);
        let endpoint = endpoint
            .ok_or_else(|| format!("{url:?} is no coordinator URL; give http://host:port or https://host:port"))?
            .connect_timeout(CONNECT_TIMEOUT)
            .http2_keep_alive_interval(PING)
            .keep_alive_timeout(PING);
        let endpoint = match (endpoint.uri().scheme_str(), tls) {
            (Some("https"), tls) => endpoint
                .tls_config(tls.unwrap_or_else(|| ClientTlsConfig::new().with_native_roots()).timeout(CONNECT_TIMEOUT))
                .map_err(|error| format!("TLS cannot be set up: {}; check the --tls options", causes(&error)))?,
            (_, Some(_)) => return Err(format!("{url} would not use the --tls options; write it with https://")),
            (_, None) => endpoint,
        };
        Ok(Self { url: url.into(), endpoint, token, source: None })
    }

    /// Each connection asks `source` for its credentials, and takes the first ones if it gives none.
    pub fn renewed_by(self, source: impl Renew + 'static) -> Self {
        Self { source: Some(Arc::new(source)), ..self }
    }

    pub fn url(&self) -> &str {
        &self.url
    }

    /// A connection of its own, made at the first call. Needs a `tokio` runtime.
    pub fn client(&self) -> Client {
        let renewed = self.source.as_ref().and_then(|source| source.renew());
        let Self { endpoint, token, .. } = renewed.as_ref().unwrap_or(self);
        CoordinatorClient::with_interceptor(endpoint.connect_lazy(), Bearer(token.clone()))
            .max_decoding_message_size(MAX_MESSAGE_BYTES)
    }
}

fn is_host_and_port(endpoint: &Endpoint) -> bool {
    let uri = endpoint.uri();
    let (Some(authority), Some("http" | "https"), "/") = (uri.authority(), uri.scheme_str(), uri.path()) else {
        return false;
    };
    // A port that is no number would silently become 80 or 443.
    !authority.host().is_empty() && (authority.port_u16().is_some() || authority.as_str() == authority.host())
}

/// Whether the same call may succeed later. A broken connection shows as any of these.
pub fn is_passing(status: &Status) -> bool {
    use Code::{Aborted, Cancelled, DeadlineExceeded, Internal, Unavailable, Unknown};
    matches!(status.code(), Unavailable | Unknown | Cancelled | Internal | Aborted | DeadlineExceeded)
}

/// The coordinator's reason, or the deepest cause of a broken connection.
pub fn explain(status: &Status) -> String {
    match std::iter::successors(status.source(), |&cause| cause.source()).last() {
        Some(cause) => cause.to_string(),
        None if status.message().is_empty() => status.code().description().into(),
        None => status.message().into(),
    }
}

/// An error with everything that led to it.
pub fn causes(error: &(dyn Error + 'static)) -> String {
    let chain = std::iter::successors(Some(error), |&cause| cause.source());
    chain.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_scheme_a_host_and_a_port_make_a_url() {
        for url in ["http://127.0.0.1:7420", "http://localhost/", "http://[::1]:7420"] {
            assert!(Dialer::new(url, None, None).is_ok(), "{url}");
        }
        for url in ["", "localhost:7420", "ftp://localhost:1", "http://localhost:74200", "http://localhost:1/jobs"] {
            assert!(Dialer::new(url, None, None).is_err(), "{url}");
        }
        assert!(!Dialer::new("http://me:sesame@localhost:1", None, None).unwrap_err().contains("sesame"));
        assert!(Dialer::new("http://localhost:1", None, Some(ClientTlsConfig::new())).unwrap_err().contains("https"));
    }
}
