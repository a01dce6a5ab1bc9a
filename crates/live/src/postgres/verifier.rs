//! How much of a server's certificate is checked.

use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{WebPkiServerVerifier, verify_server_name};
use rustls::crypto::{self, WebPkiSupportedAlgorithms};
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{CertificateError, DigitallySignedStruct, Error, SignatureScheme};

#[derive(Debug)]
pub struct Verifier {
    /// Without one, any certificate will do.
    pub authorities: Option<Arc<WebPkiServerVerifier>>,
    /// The authorities' own certificates, any of which the server may show as it is.
    pub pinned: Vec<CertificateDer<'static>>,
    pub checks_name: bool,
    /// Whether a certificate that rustls cannot read, as of version 1, passes unchecked.
    pub is_lenient: bool,
    pub algorithms: WebPkiSupportedAlgorithms,
}

impl Verifier {
    fn excuses(&self, certificate: &CertificateDer<'_>) -> bool {
        self.is_lenient
            && (self.authorities.is_none() || ParsedCertificate::try_from(certificate).is_err())
    }
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        ocsp_response: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        let Some(authorities) = self
            .authorities
            .as_ref()
            .filter(|_| !self.excuses(certificate))
        else {
            return Ok(ServerCertVerified::assertion());
        };
        match authorities.verify_server_cert(certificate, intermediates, name, ocsp_response, now) {
            // A self-signed certificate that is its own root is refused for being an authority's.
            Err(Error::InvalidCertificate(CertificateError::Other(_)))
                if self.pinned.contains(certificate) => {}
            // The name is looked at last.
            Err(Error::InvalidCertificate(
                CertificateError::NotValidForName | CertificateError::NotValidForNameContext { .. },
            )) => {}
            outcome => _ = outcome?,
        }
        if self.checks_name {
            verify_server_name(&ParsedCertificate::try_from(certificate)?, name)?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        match !self.excuses(certificate) {
            true => {
                crypto::verify_tls12_signature(message, certificate, signature, &self.algorithms)
            }
            false => Ok(HandshakeSignatureValid::assertion()),
        }
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        match !self.excuses(certificate) {
            true => {
                crypto::verify_tls13_signature(message, certificate, signature, &self.algorithms)
            }
            false => Ok(HandshakeSignatureValid::assertion()),
        }
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
