//! Options that say where the coordinator is, who we are, and whom it admits.

use std::path::PathBuf;

use clap::Args;
use dustcart_coordinator::{Secrets, Tls, Tokens};

use crate::client::{Access, Credentials, pem, tokens_in};

/// What either end shows to the other.
#[derive(Args, Clone, Debug, Default)]
struct CredentialOptions {
    /// File of tokens, one on each line: a coordinator admits all, others show the first [default: DUSTCART_TOKEN]
    #[arg(long, global = true, env = "DUSTCART_TOKEN_FILE", value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// This end's certificate chain (PEM); a client or worker needs one for mutual TLS only
    #[arg(long, global = true, env = "DUSTCART_TLS_CERT", value_name = "FILE")]
    tls_cert: Option<PathBuf>,
    /// The private key of --tls-cert (PEM)
    #[arg(long, global = true, env = "DUSTCART_TLS_KEY", value_name = "FILE")]
    tls_key: Option<PathBuf>,
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Cluster")]
pub struct DialOptions {
    /// http://host:port or https://host:port [default: http://127.0.0.1:7420, but `solve` runs here without it]
    #[arg(long, global = true, env = "DUSTCART_COORDINATOR", value_name = "URL")]
    coordinator: Option<String>,
    #[command(flatten)]
    credentials: CredentialOptions,
    /// Trust a coordinator certified by this authority (PEM) [default: the system's authorities]
    #[arg(long, global = true, env = "DUSTCART_TLS_CA", value_name = "FILE")]
    tls_ca: Option<PathBuf>,
    /// The name in the coordinator's certificate [default: the URL's host]
    #[arg(long, global = true, env = "DUSTCART_TLS_NAME", value_name = "NAME")]
    tls_name: Option<String>,
}

/// Whom a coordinator admits.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Security")]
pub struct AdmitOptions {
    #[command(flatten)]
    credentials: CredentialOptions,
    /// File of tokens that can only work; those of --token-file then admit clients only
    #[arg(long, env = "DUSTCART_WORKER_TOKEN_FILE", value_name = "FILE")]
    worker_token_file: Option<PathBuf>,
    /// Admit only clients and workers certified by this authority (PEM)
    #[arg(long, env = "DUSTCART_TLS_CLIENT_CA", value_name = "FILE", requires = "tls_cert")]
    tls_client_ca: Option<PathBuf>,
}

impl CredentialOptions {
    fn get(&self) -> Credentials {
        let Self { token_file, tls_cert, tls_key } = self.clone();
        Credentials { token: None, token_file, tls_cert, tls_key }
    }
}

impl Secrets for AdmitOptions {
    fn tokens(&self) -> Result<Option<Tokens>, String> {
        match (self.credentials.get().tokens()?, &self.worker_token_file) {
            (Some(clients), Some(path)) => Ok(Some(Tokens { clients, workers: tokens_in(path)? })),
            (Some(both), None) => Ok(Some(Tokens { clients: both.clone(), workers: both })),
            (None, Some(_)) => Err("--worker-token-file needs a token for clients too; give --token-file".into()),
            (None, None) => Ok(None),
        }
    }

    fn tls(&self) -> Result<Option<Tls>, String> {
        let client_authority = self.tls_client_ca.as_deref().map(|path| pem(path, "CERTIFICATE")).transpose()?;
        Ok(self.credentials.get().identity()?.map(|(chain, key)| Tls { chain, key, client_authority }))
    }
}

impl DialOptions {
    /// An empty variable counts as no URL.
    pub fn access(&self) -> Access {
        let Self { coordinator, credentials, tls_ca, tls_name } = self.clone();
        Access { url: coordinator.filter(|url| !url.is_empty()), credentials: credentials.get(), tls_ca, tls_name }
    }
}
