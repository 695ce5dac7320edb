//! Loads the core library's C# declarations, and stores the result in the crate.
//!
//! Parsing them would take most of a cold start. The loader is this crate's own, so its source is
//! compiled here too, without `cfg(core_image)`.

#[allow(dead_code, unreachable_pub, unused_imports, reason = "only the loader is used here")]
#[path = "src/lib.rs"]
mod library;

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

// The library's `crate::` paths begin here, so a module that they name must be `pub(crate)`.
use library::*;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=core");
    println!("cargo::rustc-cfg=core_image");
    let mut files = Vec::new();
    for entry in fs::read_dir("core")? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "cs") {
            files.push((path.display().to_string(), fs::read_to_string(&path)?));
        }
    }
    files.sort();
    let model = Model::load_core(files).map_err(|faults| {
        faults.iter().for_each(|fault| println!("cargo::error={fault}"));
        "the core library has faults"
    })?;
    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo has not set OUT_DIR")?);
    Ok(fs::write(folder.join("core.image"), model.into_image()?)?)
}
