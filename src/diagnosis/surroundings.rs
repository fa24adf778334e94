//! Reads from a failure's root cause that the machine lacks something.

use crate::jvm::protocol::TestResult;
use crate::outcome::Diagnosis;

/// Each kind, the simple names of its exceptions, and what it means.
const KINDS: [(&str, &[&str], &str); 6] = [
    (
        "missing-file",
        &[
            "NoSuchFileException",
            "FileNotFoundException",
            "MissingResourceException",
        ],
        "a file is missing or cannot be opened. Check that it is there, and the tests' working directory",
    ),
    (
        "file-access",
        &["AccessDeniedException", "FileSystemException"],
        "the system refuses access to a file. Check its permissions",
    ),
    (
        "connection",
        &[
            "ConnectException",
            "UnknownHostException",
            "NoRouteToHostException",
            "PortUnreachableException",
            "UnresolvedAddressException",
        ],
        "a connection cannot be made. Check that the service is running and can be reached",
    ),
    (
        "port-taken",
        &["BindException"],
        "an address cannot be bound. Check what else listens there",
    ),
    (
        "missing-library",
        &[
            "UnsatisfiedLinkError",
            "NoSuchMethodError",
            "NoSuchFieldError",
            "InaccessibleObjectException",
            "HeadlessException",
        ],
        "a library or the JDK does not offer what the code needs. Check their versions and options",
    ),
    (
        "clock",
        &[
            "CertificateExpiredException",
            "CertificateNotYetValidException",
        ],
        "a certificate is not valid today. Renew it, or check the clock",
    ),
];

pub fn blamed_by(result: &TestResult) -> Option<Diagnosis> {
    if let Some(refusal) = result.refusal() {
        return Some(Diagnosis::new(
            "private-view",
            format!("{} may fail only because {refusal}", result.name()),
        ));
    }
    let (package, name) = result.exception.rsplit_once('.')?;
    let is_the_systems = package.starts_with("java.") || package.starts_with("io.netty.");
    let (kind, _, meaning) = (KINDS.iter())
        .filter(|_| is_the_systems)
        .find(|(_, names, _)| names.iter().any(|known| name.ends_with(known)))?;
    let cause = result.message.lines().rfind(|line| line.contains(name));
    let cause = cause.unwrap_or(name).trim_start_matches("Caused by: ");
    let text = format!("{} fails because {meaning} ({cause})", result.name());
    Some(Diagnosis::new(kind, text))
}
