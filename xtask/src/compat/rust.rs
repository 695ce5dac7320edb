//! The Rust API: cargo-semver-checks on rustdoc's JSON of the release and of the working tree.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use super::reexports::{Crates, with_reexports};
use crate::process::{self, Outcome, cargo, root, target};

/// Set while Cargo calls this program in place of rustdoc.
const AS_RUSTDOC: &str = "XTASK_AS_RUSTDOC";
const JSON_FLAGS: &str = "-Z unstable-options --output-format json --document-private-items \
    --document-hidden-items --cap-lints allow";

pub(super) fn check(release: &str) -> Outcome {
    if !process::answers(&mut cargo("semver-checks --version")) {
        let install = "cargo-semver-checks (`cargo install --locked cargo-semver-checks`)";
        return process::skip("the check of the Rust API", install);
    }
    let folder = target().join("compat");
    let source = checkout(release, &folder)?;
    let released = document(&source, &source.join("target"))?;
    let current = document(root(), &target())?;

    let mut broken = Vec::new();
    for name in released.keys() {
        let mut check = cargo("semver-checks --release-type minor");
        for (side, crates) in [("baseline", &released), ("current", &current)] {
            let path = folder.join(format!("{name}.{side}.json"));
            fs::write(&path, with_reexports(name, crates)?.to_string())?;
            check.arg(format!("--{side}-rustdoc")).arg(path);
        }
        eprintln!("{name}:");
        if process::run(&mut check).is_err() {
            broken.push(name);
        }
    }
    if !broken.is_empty() {
        return Err(format!("the API of {broken:?} is not compatible with {release:.7}").into());
    }
    println!("Rust API: {} crates compatible", released.len());
    Ok(())
}

/// The files of the commit `release`, in a folder under `parent` that is kept for next time.
fn checkout(release: &str, parent: &Path) -> Outcome<PathBuf> {
    let source = parent.join(release);
    if !source.join("Cargo.toml").exists() {
        fs::create_dir_all(&source)?;
        let archive = parent.join("release.tar");
        let mut git = Command::new("git");
        process::run(git.current_dir(root()).args(["archive", release, "--output"]).arg(&archive))?;
        process::run(Command::new("tar").current_dir(&source).arg("-xf").arg(&archive))?;
    }
    Ok(source)
}

/// Rustdoc's JSON of each library of the workspace at `source`.
fn document(source: &Path, target: &Path) -> Outcome<Crates> {
    let mut doc = cargo("doc --workspace --lib --no-deps --locked --quiet");
    doc.current_dir(source).env("CARGO_TARGET_DIR", target);
    // Not `current_exe`, which names a deleted file once a build of the workspace has linked it again.
    let xtask = format!("debug/xtask{}", std::env::consts::EXE_SUFFIX);
    doc.env("RUSTDOC", process::target().join(xtask)).env(AS_RUSTDOC, "1");
    process::run(doc.env("RUSTDOCFLAGS", JSON_FLAGS))?;

    let mut crates = Crates::new();
    for entry in fs::read_dir(source.join("crates"))? {
        let entry = entry?;
        if entry.path().join("src/lib.rs").exists() {
            let name = entry.file_name().to_string_lossy().replace('-', "_");
            let json = fs::read(target.join(format!("doc/{name}.json")))?;
            crates.insert(name, serde_json::from_slice(&json)?);
        }
    }
    Ok(crates)
}

/// Runs rustdoc with its unstable JSON output unlocked, if Cargo called this program for that.
/// Setting `RUSTC_BOOTSTRAP` for Cargo as a whole would rebuild the dependencies.
pub(crate) fn act_as_rustdoc() -> Option<ExitCode> {
    std::env::var_os(AS_RUSTDOC)?;
    let mut rustdoc = Command::new("rustdoc");
    rustdoc.args(std::env::args_os().skip(1)).env("RUSTC_BOOTSTRAP", "1");
    Some(process::run(&mut rustdoc).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS))
}
