//! TLS towards an FTPS server.

use rustls::client::WebPkiServerVerifier;
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::{
    CertificateError, ClientConfig, ClientConnection, DigitallySignedStruct, RootCertStore, SignatureScheme,
    StreamOwned,
};
use std::io::{self, Write};
use std::net::{Shutdown, TcpStream};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use suppaftp::{FtpError, FtpResult, TlsConnector, TlsStream};

/// One for each control connection, so that its data connections resume its session, as many servers demand.
#[derive(Debug)]
pub(super) struct Connector {
    config: Arc<ClientConfig>,
    is_abandoned: Arc<AtomicBool>,
}

impl Connector {
    /// With a file, only what is in it is trusted. Once `is_abandoned` is set, no stream is ended in good order.
    pub fn new(trusted: Option<&Path>, is_abandoned: Arc<AtomicBool>) -> Result<Self, String> {
        let named = trusted.map(read_certificates).transpose()?.unwrap_or_default();
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(if named.is_empty() {
            rustls_native_certs::load_native_certs().certs
        } else {
            named.clone()
        });
        #[allow(deprecated, reason = "ring has no post-quantum key exchange, but is small and builds for every target")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let chains = WebPkiServerVerifier::builder_with_provider(Arc::new(roots), provider.clone()).build().map_err(|_| {
            "there is no usable certificate to check the server's against; name a PEM file as the destination's certificate"
        })?;
        let config = ClientConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()
            .map_err(|error| error.to_string())?
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(Verifier { named, chains }))
            .with_no_client_auth();
        Ok(Self { config: Arc::new(config), is_abandoned })
    }
}

fn read_certificates(path: &Path) -> Result<Vec<CertificateDer<'static>>, String> {
    let bytes = crate::config::files::read(path).and_then(|bytes| bytes.ok_or(io::ErrorKind::NotFound.into()));
    let bytes = bytes.map_err(|error| format!("the certificate {} cannot be read: {error}", path.display()))?;
    let all: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(&bytes).collect();
    all.ok().filter(|all| !all.is_empty()).ok_or_else(|| format!("{} holds no certificate in PEM form", path.display()))
}

fn explain(error: &io::Error) -> String {
    match error.get_ref().and_then(|inner| inner.downcast_ref()) {
        Some(rustls::Error::InvalidCertificate(cause)) => {
            let cause = match cause {
                CertificateError::Expired | CertificateError::ExpiredContext { .. } => "has expired",
                CertificateError::NotValidYet | CertificateError::NotValidYetContext { .. } => {
                    "is not valid yet, by this machine's clock"
                }
                CertificateError::NotValidForName | CertificateError::NotValidForNameContext { .. } => {
                    "is for another name"
                }
                _ => "is not trusted",
            };
            format!(
                "the server's certificate {cause}; to trust it, get it as a PEM file and name that as the destination's certificate"
            )
        }
        _ => format!("TLS with the server failed: {error}"),
    }
}

impl TlsConnector for Connector {
    type Stream = Secured;

    fn connect(&self, host: &str, mut socket: TcpStream) -> FtpResult<Secured> {
        let failed = |error: &dyn std::fmt::Display| FtpError::SecureError(format!("TLS cannot be set up: {error}"));
        let name = ServerName::try_from(host.to_owned()).map_err(|error| failed(&error))?;
        let mut connection = ClientConnection::new(self.config.clone(), name).map_err(|error| failed(&error))?;
        while connection.is_handshaking() {
            connection.complete_io(&mut socket).map_err(|error| FtpError::SecureError(explain(&error)))?;
        }
        Ok(Secured { stream: StreamOwned::new(connection, socket), is_abandoned: self.is_abandoned.clone() })
    }
}

#[derive(Debug)]
pub(super) struct Secured {
    stream: StreamOwned<ClientConnection, TcpStream>,
    is_abandoned: Arc<AtomicBool>,
}

impl TlsStream for Secured {
    type InnerStream = StreamOwned<ClientConnection, TcpStream>;

    fn tcp_stream(self) -> FtpResult<TcpStream> {
        Err(FtpError::SecureError("a connection never leaves TLS".to_owned()))
    }

    fn get_ref(&self) -> &TcpStream {
        &self.stream.sock
    }

    fn mut_ref(&mut self) -> &mut Self::InnerStream {
        &mut self.stream
    }
}

impl Drop for Secured {
    /// Reads to the end through TLS: a TLS 1.3 ticket serves once, and the next one comes on this connection.
    fn drop(&mut self) {
        if self.is_abandoned.load(Ordering::Relaxed) {
            return;
        }
        self.stream.conn.send_close_notify();
        let ended = self.stream.flush().and_then(|()| self.stream.sock.shutdown(Shutdown::Write));
        // Whether the file arrived is told on the control connection.
        if let Err(error) = ended.and_then(|()| io::copy(&mut self.stream, &mut io::sink())) {
            log::debug!("a TLS connection did not end in good order: {error}");
        }
    }
}

/// Also accepts the very certificate that the operator named, since a self-signed one rarely passes as a chain.
#[derive(Debug)]
struct Verifier {
    named: Vec<CertificateDer<'static>>,
    chains: Arc<WebPkiServerVerifier>,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        own: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        if self.named.iter().any(|named| named == own) {
            return Ok(ServerCertVerified::assertion());
        }
        self.chains.verify_server_cert(own, intermediates, name, ocsp, now)
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        own: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        self.chains.verify_tls12_signature(message, own, signed)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        own: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        self.chains.verify_tls13_signature(message, own, signed)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.chains.supported_verify_schemes()
    }
}
