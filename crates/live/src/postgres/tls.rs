//! libpq's parameters for TLS, and the files that they name.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use dlx_syntax::Diagnostic;
use rustls::client::{ResolvesClientCert, WebPkiServerVerifier};
use rustls::crypto::{self, CryptoProvider};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateRevocationListDer, PrivateKeyDer};
use rustls::sign::CertifiedKey;
use rustls::version::{TLS12, TLS13};
use rustls::{ClientConfig, RootCertStore, SignatureScheme, SupportedProtocolVersion};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::verifier::Verifier;
use crate::parameters::Parameters;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SslMode {
    Disable,
    Allow,
    Prefer,
    Require,
    VerifyCa,
    VerifyFull,
}

const SSL_MODES: [(&str, SslMode); 6] = [
    ("disable", SslMode::Disable),
    ("allow", SslMode::Allow),
    ("prefer", SslMode::Prefer),
    ("require", SslMode::Require),
    ("verify-ca", SslMode::VerifyCa),
    ("verify-full", SslMode::VerifyFull),
];

const VERSIONS: [(&str, u8); 4] = [("TLSv1", 0), ("TLSv1.1", 1), ("TLSv1.2", 2), ("TLSv1.3", 3)];

/// Whose signature makes a server's certificate good.
#[derive(Debug, PartialEq, Eq)]
pub enum Roots {
    Unchecked,
    System,
    File(PathBuf),
}

/// The files of the client's certificate and of its key.
struct Identity {
    certificate: PathBuf,
    key: PathBuf,
    /// One that was only found in the usual place may be passed over.
    is_named: bool,
}

pub struct Tls {
    pub mode: SslMode,
    pub roots: Roots,
    /// Whether the handshake starts without asking the server first.
    pub is_direct: bool,
    /// Whether the server must ask for the client's certificate, and get it.
    pub must_identify: bool,
    identity: Option<Identity>,
    revocation_file: Option<PathBuf>,
    revocation_folder: Option<PathBuf>,
    versions: Vec<&'static SupportedProtocolVersion>,
    sends_name: bool,
}

impl Tls {
    pub fn new(parameters: &Parameters, home: Option<&Path>) -> Result<Self, Diagnostic> {
        let usual = |name| Some(home?.join(".postgresql").join(name)).filter(|it| it.exists());
        let named = |name| parameters.get(name).map(PathBuf::from);
        let (mode, roots) = trust(parameters, usual("root.crt"))?;
        let is_direct = parameters
            .choice("sslnegotiation", &[("postgres", false), ("direct", true)])?
            == Some(true);
        if is_direct && mode < SslMode::Require {
            return Err(parameters.invalid(
                "sslnegotiation",
                "postgres, unless sslmode is require or stricter",
            ));
        }
        let sends = [
            ("disable", Some(false)),
            ("allow", None),
            ("require", Some(true)),
        ];
        let sends = parameters.choice("sslcertmode", &sends)?.flatten();
        let certificate = named("sslcert")
            .or(usual("postgresql.crt"))
            .filter(|_| sends != Some(false));
        let is_named = named("sslcert").is_some();
        let identity = match (certificate, named("sslkey").or(usual("postgresql.key"))) {
            (Some(certificate), Some(key)) => Some(Identity {
                certificate,
                key,
                is_named,
            }),
            (Some(_), None) if is_named => {
                return Err(parameters.invalid("sslkey", "given along with sslcert"));
            }
            _ => None,
        };
        let revocation_folder = named("sslcrldir");
        Ok(Self {
            mode,
            roots,
            is_direct,
            must_identify: sends == Some(true),
            identity,
            revocation_file: named("sslcrl")
                .or(usual("root.crl").filter(|_| revocation_folder.is_none())),
            revocation_folder,
            versions: versions(parameters)?,
            sends_name: parameters.flag("sslsni")? != Some(false),
        })
    }

    /// `binds` says that the login will rest on the server's certificate.
    pub fn connector(
        &self,
        binds: bool,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(MakeRustlsConnect, Arc<Offer>), String> {
        #[allow(
            deprecated,
            reason = "it lacks post-quantum key exchange, but builds with a C compiler alone"
        )]
        let provider = Arc::new(crypto::ring::default_provider());
        let key = match self
            .identity
            .as_ref()
            .map(|it| (it.read(&provider), it.is_named))
        {
            Some((Err(cause), false)) => {
                warnings.push(Diagnostic::warning(format!(
                    "no client certificate is sent: {cause}"
                )));
                None
            }
            other => other.map(|it| it.0).transpose()?,
        };
        let offer = Arc::new(Offer {
            key,
            is_taken: AtomicBool::new(false),
        });
        let mut config = ClientConfig::builder_with_provider(provider.clone())
            .with_protocol_versions(&self.versions)
            .map_err(|error| error.to_string())?
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(self.verifier(provider, binds)?))
            .with_client_cert_resolver(offer.clone());
        config.enable_sni = self.sends_name;
        config.alpn_protocols = vec![b"postgresql".to_vec()];
        Ok((MakeRustlsConnect::new(config), offer))
    }

    fn verifier(&self, provider: Arc<CryptoProvider>, binds: bool) -> Result<Verifier, String> {
        let mut verifier = Verifier {
            authorities: None,
            pinned: Vec::new(),
            checks_name: self.mode == SslMode::VerifyFull,
            // Where TLS is optional, the alternative would be none at all.
            is_lenient: !binds && (self.roots == Roots::Unchecked || self.mode < SslMode::Require),
            algorithms: provider.signature_verification_algorithms,
        };
        let roots = match &self.roots {
            Roots::Unchecked => return Ok(verifier),
            Roots::System => rustls_native_certs::load_native_certs().certs,
            Roots::File(file) => pem(file, "certificate")?,
        };
        let (mut store, revocations) = (RootCertStore::empty(), self.revocations()?);
        store.add_parsable_certificates(roots.iter().cloned());
        if revocations.is_empty() {
            verifier.pinned = roots;
        }
        let authorities = WebPkiServerVerifier::builder_with_provider(store.into(), provider)
            .with_crls(revocations)
            .enforce_revocation_expiration()
            .build();
        verifier.authorities =
            Some(authorities.map_err(|error| format!("cannot check certificates: {error}"))?);
        Ok(verifier)
    }

    fn revocations(&self) -> Result<Vec<CertificateRevocationListDer<'static>>, String> {
        let mut files = Vec::from_iter(self.revocation_file.clone());
        if let Some(folder) = &self.revocation_folder {
            let entries = folder
                .read_dir()
                .map_err(|error| format!("cannot read {}: {error}", folder.display()))?;
            // `openssl rehash` names them HASH.r0, HASH.r1 and so on.
            let is_list = |file: &PathBuf| {
                let number = file
                    .extension()
                    .and_then(|it| it.to_str()?.strip_prefix('r'));
                number.is_some_and(|it| it.parse::<u32>().is_ok())
            };
            files.extend(entries.flatten().map(|it| it.path()).filter(is_list));
            if files.is_empty() {
                return Err(format!(
                    "{} holds no revocation list that `openssl rehash` has named",
                    folder.display()
                ));
            }
        }
        let lists = files.iter().map(|it| pem(it, "revocation list"));
        Ok(lists.collect::<Result<Vec<_>, _>>()?.concat())
    }
}

fn trust(
    parameters: &Parameters,
    usual_file: Option<PathBuf>,
) -> Result<(SslMode, Roots), Diagnostic> {
    let mode = parameters.choice("sslmode", &SSL_MODES)?;
    let roots = match parameters.get("sslrootcert") {
        Some("system") => Some(Roots::System),
        Some(file) => Some(Roots::File(file.into())),
        None => usual_file.map(Roots::File),
    };
    match (mode, roots) {
        (None, Some(Roots::System)) | (Some(SslMode::VerifyFull), None | Some(Roots::System)) => {
            Ok((SslMode::VerifyFull, Roots::System))
        }
        // Anyone can get a certificate from the system's authorities, so the name must be checked.
        (_, Some(Roots::System)) => Err(Diagnostic::error(
            "sslrootcert=system needs sslmode=verify-full",
        )),
        (Some(SslMode::VerifyCa), None) => Err(Diagnostic::error(
            "sslmode=verify-ca needs the authority's certificate",
        )
        .help("name its file with sslrootcert or PGSSLROOTCERT")),
        (mode, Some(Roots::File(file))) if mode >= Some(SslMode::Require) || file.exists() => {
            Ok((mode.unwrap_or(SslMode::Prefer), Roots::File(file)))
        }
        (mode, _) => Ok((mode.unwrap_or(SslMode::Prefer), Roots::Unchecked)),
    }
}

fn versions(parameters: &Parameters) -> Result<Vec<&'static SupportedProtocolVersion>, Diagnostic> {
    let least = parameters
        .choice("ssl_min_protocol_version", &VERSIONS)?
        .unwrap_or(2);
    let most = parameters
        .choice("ssl_max_protocol_version", &VERSIONS)?
        .unwrap_or(3);
    if most < least.max(2) {
        return Err(parameters.invalid(
            "ssl_max_protocol_version",
            "at least TLSv1.2, and at least the minimum",
        ));
    }
    let allowed = [(3, &TLS13), (2, &TLS12)]
        .into_iter()
        .filter(|it| (least..=most).contains(&it.0));
    Ok(allowed.map(|it| it.1).collect())
}

fn pem<T: PemObject>(file: &Path, kind: &str) -> Result<Vec<T>, String> {
    match T::pem_file_iter(file).and_then(Iterator::collect::<Result<Vec<_>, _>>) {
        Ok(found) if found.is_empty() => Err(format!("{} holds no {kind}", file.display())),
        Ok(found) => Ok(found),
        Err(error) => Err(format!("cannot read {}: {error}", file.display())),
    }
}

impl Identity {
    fn read(&self, provider: &CryptoProvider) -> Result<Arc<CertifiedKey>, String> {
        let (chain, name) = (pem(&self.certificate, "certificate")?, self.key.display());
        let bytes =
            std::fs::read(&self.key).map_err(|error| format!("cannot read {name}: {error}"))?;
        if is_exposed(&self.key) {
            return Err(format!("others have access to {name}, so chmod it to 600"));
        }
        if String::from_utf8_lossy(&bytes).contains("ENCRYPTED") {
            return Err(format!(
                "{name} is encrypted, and dlx cannot honour sslpassword"
            ));
        }
        let key = PrivateKeyDer::from_pem_slice(&bytes).or_else(|_| PrivateKeyDer::try_from(bytes));
        let key = key.map_err(|_| format!("{name} holds no key"))?;
        let certified = CertifiedKey::from_der(chain, key, provider);
        certified.map(Arc::new).map_err(|error| {
            format!(
                "cannot use {} with {name}: {error}",
                self.certificate.display()
            )
        })
    }
}

/// A group may read a key of root's.
#[cfg(unix)]
fn is_exposed(key: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    key.metadata()
        .is_ok_and(|it| it.mode() & if it.uid() == 0 { 0o037 } else { 0o077 } != 0)
}

#[cfg(not(unix))]
fn is_exposed(_: &Path) -> bool {
    false
}

/// The client's certificate, if it has one.
#[derive(Debug)]
pub struct Offer {
    key: Option<Arc<CertifiedKey>>,
    is_taken: AtomicBool,
}

impl Offer {
    pub fn is_taken(&self) -> bool {
        self.is_taken.load(SeqCst)
    }
}

impl ResolvesClientCert for Offer {
    fn resolve(&self, _: &[&[u8]], schemes: &[SignatureScheme]) -> Option<Arc<CertifiedKey>> {
        let key = self
            .key
            .clone()
            .filter(|it| it.key.choose_scheme(schemes).is_some());
        self.is_taken.store(key.is_some(), SeqCst);
        key
    }

    fn has_certs(&self) -> bool {
        self.key.is_some()
    }
}
