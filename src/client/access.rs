//! Where the coordinator is, and who we are. Files are read again for each connection.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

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
#[derive(Clone, Debug, Default)]
pub struct Credentials {
    /// From a program; the error says why its text is none.
    pub token: Option<Result<Token, String>>,
    pub token_file: Option<PathBuf>,
    pub tls_cert: Option<PathBuf>,
    pub tls_key: Option<PathBuf>,
}

#[derive(Clone, Debug, Default)]
pub struct Access {
    pub url: Option<String>,
    pub credentials: Credentials,
    pub tls_ca: Option<PathBuf>,
    pub tls_name: Option<String>,
}

impl Credentials {
    pub fn tokens(&self) -> Result<Option<Vec<Token>>, String> {
        if let Some(token) = self.token.clone() {
            return Ok(Some(vec![token?]));
        }
        match (&self.token_file, std::env::var_os(TOKEN_VARIABLE)) {
            (Some(path), _) => tokens_in(path).map(Some),
            (None, Some(text)) => Token::list(&text.to_string_lossy())
                .map(Some)
                .map_err(|complaint| format!("{TOKEN_VARIABLE}: {complaint}")),
            (None, None) => Ok(None),
        }
    }

    /// The certificate chain and its key.
    pub fn identity(&self) -> Result<Option<(String, String)>, String> {
        match (&self.tls_cert, &self.tls_key) {
            (Some(chain), Some(key)) => Ok(Some((pem(chain, "CERTIFICATE")?, pem(key, "PRIVATE KEY")?))),
            (None, None) => Ok(None),
            _ => Err("give --tls-cert and --tls-key together".into()),
        }
    }
}

impl Renew for Access {
    fn renew(&self) -> Option<Dialer> {
        self.dialer_now().inspect_err(|reason| tracing::warn!(reason, "showing the credentials read at the start")).ok()
    }
}

impl Access {
    pub fn dialer(&self) -> Result<Dialer, Failure> {
        Ok(self.dialer_now().map_err(Failure::bad_input)?.renewed_by(self.clone()))
    }

    fn dialer_now(&self) -> Result<Dialer, String> {
        let url = self.url.clone().unwrap_or_else(|| format!("http://{DEFAULT_ADDRESS}"));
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

pub fn tokens_in(path: &Path) -> Result<Vec<Token>, String> {
    Token::list(&read(path)?).map_err(|complaint| format!("{}: {complaint}", path.display()))
}

/// A file of the wrong kind would otherwise show much later, as a failed handshake.
pub fn pem(path: &Path, kind: &str) -> Result<String, String> {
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
