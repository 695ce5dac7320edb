//! `cargo xtask bench`: Relinq beside its peers. The package in `benchmarks/` does the measuring.

use crate::process::{self, Outcome, cargo, root};

pub(crate) fn run(profile: &str, parts: &[String]) -> Outcome {
    let target = root().join("target");
    let in_profile = |arguments: &str| {
        let mut command = cargo(arguments);
        command.args(["--profile", profile, "--target-dir"]).arg(&target);
        command
    };
    process::run(&mut in_profile("build --package relinq-cli"))?;
    let program = target.join(profile).join(format!("relinq{}", std::env::consts::EXE_SUFFIX));
    process::run(
        in_profile("run --manifest-path benchmarks/Cargo.toml").arg("--").arg(program).args(parts),
    )
}
