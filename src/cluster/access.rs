//! Options that say where the coordinator is, and who we are.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use clap::Args;
use dustcart_coordinator::{Secrets, Tls, Tokens};
use dustcart_planner::Failure;
use dustcart_proto::Token;
use dustcart_proto::dial::{Dialer, Renew};
use tonic::transport::{Certificate, ClientTlsConfig, Identity};

pub const DEFAULT_ADDRESS: &str = "127.0.0.1:7420";
/// There is no flag for it, since any user of the machine can read a command line.
const TOKEN_VARIABLE: &str = "DUSTCART_TOKEN";
/// Room for a whole bundle of authorities, and a wrong path such as a device cannot fill the memory.
const LARGEST_FILE: u64 = 4 << 20;

/// What either end shows to the other.
#[derive(Args, Clone, Debug, Default)]
struct Credentials {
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
    credentials: Credentials,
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
    credentials: Credentials,
    /// File of tokens that can only work; those of --token-file then admit clients only
    #[arg(long, env = "DUSTCART_WORKER_TOKEN_FILE", value_name = "FILE")]
    worker_token_file: Option<PathBuf>,
    /// Admit only clients and workers certified by this authority (PEM)
    #[arg(long, env = "DUSTCART_TLS_CLIENT_CA", value_name = "FILE", requires = "tls_cert")]
    tls_client_ca: Option<PathBuf>,
}

impl Credentials {
    fn tokens(&self) -> Result<Option<Vec<Token>>, String> {
        match (&self.token_file, std::env::var_os(TOKEN_VARIABLE)) {
            (Some(path), _) => tokens_in(path).map(Some),
            (None, Some(text)) => Token::list(&text.to_string_lossy())
                .map(Some)
                .map_err(|complaint| format!("{TOKEN_VARIABLE}: {complaint}")),
            (None, None) => Ok(None),
        }
    }

    /// The certificate chain and its key.
    fn identity(&self) -> Result<Option<(String, String)>, String> {
        match (&self.tls_cert, &self.tls_key) {
            (Some(chain), Some(key)) => Ok(Some((pem(chain, "CERTIFICATE")?, pem(key, "PRIVATE KEY")?))),
            (None, None) => Ok(None),
            _ => Err("give --tls-cert and --tls-key together".into()),
        }
    }
}

impl Secrets for AdmitOptions {
    fn tokens(&self) -> Result<Option<Tokens>, String> {
        match (self.credentials.tokens()?, &self.worker_token_file) {
            (Some(clients), Some(path)) => Ok(Some(Tokens { clients, workers: tokens_in(path)? })),
            (Some(both), None) => Ok(Some(Tokens { clients: both.clone(), workers: both })),
            (None, Some(_)) => Err("--worker-token-file needs a token for clients too; give --token-file".into()),
            (None, None) => Ok(None),
        }
    }

    fn tls(&self) -> Result<Option<Tls>, String> {
        let client_authority = self.tls_client_ca.as_deref().map(|path| pem(path, "CERTIFICATE")).transpose()?;
        Ok(self.credentials.identity()?.map(|(chain, key)| Tls { chain, key, client_authority }))
    }
}

impl Renew for DialOptions {
    fn renew(&self) -> Option<Dialer> {
        self.dialer_now().inspect_err(|reason| tracing::warn!(reason, "showing the credentials read at the start")).ok()
    }
}

impl DialOptions {
    /// An empty variable counts as none.
    pub fn url(&self) -> Option<&str> {
        self.coordinator.as_deref().filter(|url| !url.is_empty())
    }

    pub fn dialer(&self) -> Result<Dialer, Failure> {
        Ok(self.dialer_now().map_err(Failure::bad_input)?.renewed_by(self.clone()))
    }

    fn dialer_now(&self) -> Result<Dialer, String> {
        let url = self.url().map_or_else(|| format!("http://{DEFAULT_ADDRESS}"), String::from);
        Dialer::new(&url, self.credentials.tokens()?.into_iter().flatten().next(), self.tls()?)
    }

    fn tls(&self) -> Result<Option<ClientTlsConfig>, String> {
        let identity = self.credentials.identity()?;
        let mut tls = match &self.tls_ca {
            Some(path) => ClientTlsConfig::new().ca_certificate(Certificate::from_pem(pem(path, "CERTIFICATE")?)),
            None if identity.is_none() && self.tls_name.is_none() => return Ok(None),
            None => ClientTlsConfig::new().with_native_roots(),
        };
        if let Some((chain, key)) = identity {
            tls = tls.identity(Identity::from_pem(chain, key));
        }
        if let Some(name) = &self.tls_name {
            tls = tls.domain_name(name);
        }
        Ok(Some(tls))
    }
}

fn tokens_in(path: &Path) -> Result<Vec<Token>, String> {
    Token::list(&read(path)?).map_err(|complaint| format!("{}: {complaint}", path.display()))
}

/// A file of the wrong kind would otherwise show much later, as a failed handshake.
fn pem(path: &Path, kind: &str) -> Result<String, String> {
    let text = Some(read(path)?).filter(|text| text.contains(&format!("{kind}-----")));
    text.ok_or_else(|| format!("{}: holds no {kind}; give a PEM file", path.display()))
}

fn read(path: &Path) -> Result<String, String> {
    /// A pipe, as in `--token-file <(pass dustcart)`, can be read only once.
    static PIPES: Mutex<BTreeMap<PathBuf, String>> = Mutex::new(BTreeMap::new());
    let pipes = || PIPES.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(text) = pipes().get(path) {
        return Ok(text.clone());
    }
    let mut bytes = Vec::new();
    let kind = std::fs::File::open(path)
        .and_then(|file| (&file).take(LARGEST_FILE).read_to_end(&mut bytes).and_then(|_| file.metadata()))
        .map_err(|error| format!("{}: cannot be read: {error}; check the path", path.display()))?;
    let text = String::from_utf8_lossy(&bytes).into_owned();
    if !kind.is_file() {
        pipes().insert(path.into(), text.clone());
    }
    Ok(text)
}
