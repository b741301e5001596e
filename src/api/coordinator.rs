//! A cluster to solve on.

use std::path::PathBuf;
use std::time::Duration;

use dustcart_proto::Token;

use crate::client::{Access, Remote};

/// For [`SolveOptions::coordinator`](super::SolveOptions::coordinator). Each setting is the command's option of that name.
#[derive(Clone, Debug)]
#[must_use]
pub struct Coordinator(pub(super) Remote);

impl Coordinator {
    /// At `http://host:port` or `https://host:port`. Without a token, that of `DUSTCART_TOKEN` is shown, if it is set.
    pub fn new(url: impl Into<String>) -> Self {
        Self(Remote { access: Access { url: Some(url.into()), ..Access::default() }, ..Remote::default() })
    }

    /// Shows this token.
    pub fn token(mut self, token: &str) -> Self {
        self.0.access.credentials.token = Some(Token::new(token));
        self
    }

    /// Trusts a coordinator that is certified by this authority (PEM), in place of the system's.
    pub fn tls_ca(mut self, file: impl Into<PathBuf>) -> Self {
        self.0.access.tls_ca = Some(file.into());
        self
    }

    /// Expects this name in the coordinator's certificate, in place of the URL's host.
    pub fn tls_name(mut self, name: impl Into<String>) -> Self {
        self.0.access.tls_name = Some(name.into());
        self
    }

    /// Shows this certificate chain and key (PEM), for mutual TLS.
    pub fn tls_identity(mut self, chain: impl Into<PathBuf>, key: impl Into<PathBuf>) -> Self {
        let credentials = &mut self.0.access.credentials;
        (credentials.tls_cert, credentials.tls_key) = (Some(chain.into()), Some(key.into()));
        self
    }

    /// Waits this long for the coordinator's first answer, in place of 10 s.
    pub fn connect_wait(mut self, time: Duration) -> Self {
        self.0.connect_wait = Some(time);
        self
    }

    /// Waits this long for a coordinator that has gone away, in place of 10 minutes.
    pub fn patience(mut self, time: Duration) -> Self {
        self.0.patience = Some(time);
        self
    }

    /// Names the job in `dustcart jobs list`.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.0.job_name = Some(name.into());
        self
    }

    /// Gives the job only the slots that those of a higher priority cannot use.
    pub fn priority(mut self, priority: i32) -> Self {
        self.0.priority = priority;
        self
    }
}
