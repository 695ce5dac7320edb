//! `cargo xtask dotnet`: builds and tests the C ABI and the .NET library.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::process::{self, Outcome, cargo, root};

#[derive(Clone, Copy)]
enum Toolchain {
    Sdk,
    Mono,
}

/// Runs the tests, or with `is_benchmark` times a warm call of an optimised build.
pub(crate) fn run(is_benchmark: bool) -> Outcome {
    let toolchain = Toolchain::find()
        .ok_or("this needs a .NET SDK, or Mono's `mcs` and `mono`; .ci/run installs Mono")?;
    let (profile, folder) = if is_benchmark { ("quick", "quick") } else { ("dev", "debug") };
    process::run(&mut cargo(&format!("build --package relinq-ffi --profile {profile}")))?;
    let native = target().join(folder);
    let out = native.join("dotnet");
    std::fs::create_dir_all(&out)?;

    if cfg!(unix) && !is_benchmark {
        test_c_abi(&native, &out)?;
    }
    toolchain.build(&native, &out)?;
    let (runtime, extension) = toolchain.runtime();
    let mut tests = Command::new(runtime);
    tests.arg(out.join(format!("Relinq.Tests.{extension}"))).arg(root());
    if is_benchmark {
        tests.arg("--bench");
    } else {
        tests.arg(runtime).arg(out.join(format!("Example.{extension}")));
    }
    process::run(&mut tests)
}

/// The step of `cargo xtask ci`, which does without a toolchain.
pub(crate) fn run_if_installed() -> Outcome {
    if Toolchain::find().is_none() {
        eprintln!(
            "SKIPPED: the .NET library is not tested, as neither a .NET SDK nor Mono is installed"
        );
        return Ok(());
    }
    eprintln!("$ cargo xtask dotnet");
    run(false)
}

fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

fn test_c_abi(native: &Path, out: &Path) -> Outcome {
    let program = out.join("smoke");
    process::run(
        Command::new("cc")
            .current_dir(root().join("crates/relinq-ffi"))
            .args("-std=c99 -Wall -Wextra -Werror -pthread -Iinclude tests/smoke.c -o".split(' '))
            .arg(&program)
            .arg(format!("-L{}", native.display()))
            .arg(format!("-Wl,-rpath,{}", native.display()))
            .arg("-lrelinq_ffi"),
    )?;
    process::run(&mut Command::new(program))
}

impl Toolchain {
    fn find() -> Option<Self> {
        let answers = |program, argument| {
            let output = Command::new(program).arg(argument).output();
            output.is_ok_and(|output| output.status.success() && !output.stdout.is_empty())
        };
        if answers("dotnet", "--list-sdks") {
            Some(Self::Sdk)
        } else {
            (answers("mcs", "--version") && answers("mono", "--version")).then_some(Self::Mono)
        }
    }

    /// The program that runs an assembly, and the extension of one that can be run.
    fn runtime(self) -> (&'static str, &'static str) {
        match self {
            Self::Sdk => ("dotnet", "dll"),
            Self::Mono => ("mono", "exe"),
        }
    }

    fn build(self, native: &Path, out: &Path) -> Outcome {
        match self {
            Self::Sdk => ["Example", "Relinq.Tests"].into_iter().try_for_each(|project| {
                process::run(
                    Command::new("dotnet")
                        .args(["build", "--configuration", "Release", "--output"])
                        .args([out, &root().join("dotnet").join(project)])
                        .arg(format!("-property:RelinqNative={}", native.display())),
                )
            }),
            Self::Mono => build_with_mono(native, out),
        }
    }
}

fn build_with_mono(native: &Path, out: &Path) -> Outcome {
    use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
    let library = format!("{DLL_PREFIX}relinq_ffi{DLL_SUFFIX}");
    std::fs::copy(native.join(&library), out.join(&library))?;

    let mcs = |project: &str, extension: &str| {
        let mut command = Command::new("mcs");
        command
            .current_dir(root())
            .args(["-langversion:7.2", "-optimize", "-warnaserror", "-r:Microsoft.CSharp"])
            .arg(format!("-lib:{}", out.display()))
            .arg(format!("-out:{}", out.join(format!("{project}.{extension}")).display()))
            .arg(format!("-recurse:dotnet/{project}/*.cs"));
        command
    };
    let documentation = format!("-doc:{}", out.join("Relinq.xml").display());
    process::run(mcs("Relinq", "dll").args(["-target:library", &documentation]))?;
    let sample = "crates/relinq/sample/model.cs";
    process::run(mcs("Example", "exe").args(["-r:Relinq", "-r:System.Net.Http", sample]))?;
    // The conformance model has `==` without `Equals`.
    let models = ["conformance/lab/model.cs", "conformance/shop/model.cs"];
    process::run(mcs("Relinq.Tests", "exe").args(["-r:Relinq", "-nowarn:660,661"]).args(models))
}
