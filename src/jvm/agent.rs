//! The jars that travel inside the binary: the agent, and launchers for the JUnit Platform.

use crate::error::{IoContext, Result};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

type Release = (u32, u32);

static AGENT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/agent/agent.jar"));
static LAUNCHERS: &[(Release, &[u8])] = &include!(concat!(env!("OUT_DIR"), "/agent/launchers.rs"));

/// A class that each release added to the engine's jar, for jars whose manifest has no version, as Debian's.
/// Releases 1.4 and 1.8 added none, and get the launcher of the one before.
const NEW_CLASSES: [(Release, &str); 11] = [
    ((1, 5), "support/discovery/SelectorResolver"),
    ((1, 6), "EngineDiscoveryListener"),
    ((1, 7), "discovery/FilePosition"),
    ((1, 9), "discovery/IterationSelector"),
    ((1, 10), "support/store/NamespacedHierarchicalStore"),
    ((1, 11), "DiscoverySelectorIdentifier"),
    ((1, 12), "reporting/FileEntry"),
    ((1, 13), "DiscoveryIssue"),
    ((1, 14), "OutputDirectoryCreator"),
    ((6, 0), "CancellationToken"),
    ((6, 1), "support/hierarchical/DelegatingFuture"),
];

/// The agent, unpacked into a folder that outlives the workers.
#[derive(Debug, Clone)]
pub struct Agent {
    pub jar: PathBuf,
    pub folder: PathBuf,
}

impl Agent {
    pub fn unpack(folder: &Path) -> Result<Self> {
        let jar = folder.join("netrep-agent.jar");
        fs::write(&jar, AGENT).cannot("write", &jar)?;
        let folder = folder.to_path_buf();
        Ok(Self { jar, folder })
    }

    /// A launcher that fits the classpath's JUnit Platform, if it has an engine but no launcher.
    /// Build tools add theirs in the same way.
    pub fn missing_launcher(&self, classpath: &[PathBuf]) -> Result<Option<PathBuf>> {
        let mut engine = None;
        let is_junit = |path: &&PathBuf| path.to_string_lossy().contains("junit");
        for path in classpath.iter().filter(is_junit) {
            let Some(mut jar) = File::open(path)
                .ok()
                .and_then(|file| zip::ZipArchive::new(file).ok())
            else {
                continue;
            };
            if jar
                .by_name("org/junit/platform/launcher/Launcher.class")
                .is_ok()
            {
                return Ok(None);
            }
            if engine.is_none()
                && jar
                    .by_name("org/junit/platform/engine/TestEngine.class")
                    .is_ok()
            {
                let mut manifest = String::new();
                if let Ok(mut entry) = jar.by_name("META-INF/MANIFEST.MF") {
                    let _ = entry.read_to_string(&mut manifest);
                }
                let has = |class: &str| {
                    let name = format!("org/junit/platform/engine/{class}.class");
                    jar.index_for_name(&name).is_some()
                };
                let by_content = NEW_CLASSES.iter().rfind(|(_, class)| has(class));
                engine =
                    Some(release(&manifest).unwrap_or(by_content.map_or((1, 3), |(it, _)| *it)));
            }
        }
        let Some(engine) = engine else {
            return Ok(None);
        };
        let nearest = LAUNCHERS.iter().rfind(|(release, _)| *release <= engine);
        let ((major, minor), bytes) = nearest.unwrap_or(&LAUNCHERS[0]);
        let path = self.folder.join(format!("launcher-{major}.{minor}.jar"));
        if !path.exists() {
            fs::write(&path, bytes).cannot("write", &path)?;
        }
        Ok(Some(path))
    }
}

fn release(manifest: &str) -> Option<Release> {
    let version = manifest
        .lines()
        .find_map(|line| line.strip_prefix("Implementation-Version:"))?;
    let mut parts = version.trim().split('.').map(str::parse);
    Some((parts.next()?.ok()?, parts.next()?.ok()?))
}
