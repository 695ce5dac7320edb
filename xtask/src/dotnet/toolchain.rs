//! The C# compilers and runtimes that can build and run the .NET projects.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::process::{self, Outcome, is_installed, root};

pub(super) const INSTALL: &str = "a .NET SDK, or Mono (Debian: mono-mcs, \
    libmono-microsoft-csharp4.0-cil and libmono-system-numerics4.0-cil)";

pub(super) enum Toolchain {
    /// The commands in `CSC` and `DOTNET`. The compiler takes `csc`'s flags, and references the
    /// framework and writes a program's `runtimeconfig.json` by itself.
    Named {
        compiler: OsString,
        runtime: OsString,
    },
    Sdk,
    Mono,
}

impl Toolchain {
    pub(super) fn find() -> Option<Self> {
        if let (Some(compiler), Some(runtime)) =
            (std::env::var_os("CSC"), std::env::var_os("DOTNET"))
        {
            return Some(Self::Named { compiler, runtime });
        }
        if process::answers(Command::new("dotnet").arg("--list-sdks")) {
            return Some(Self::Sdk);
        }
        (is_installed("mono") && mono_has("Microsoft.CSharp")).then_some(Self::Mono)
    }

    /// The command that runs a project that was built in `out`.
    pub(super) fn program(&self, out: &Path, project: &str) -> Command {
        let mut command = match self {
            Self::Named { runtime, .. } => Command::new(runtime),
            Self::Sdk => Command::new("dotnet"),
            Self::Mono => Command::new("mono"),
        };
        command.arg(self.executable(out, project));
        command
    }

    fn executable(&self, out: &Path, project: &str) -> PathBuf {
        out.join(format!("{project}.{}", if let Self::Mono = self { "exe" } else { "dll" }))
    }

    /// Builds the library and its tests with the native library in `native`, and gives their folder.
    pub(super) fn build_tests(&self, native: &Path) -> Outcome<PathBuf> {
        let out = native.join("dotnet");
        fs::create_dir_all(&out)?;
        if let Self::Sdk = self {
            return build_with_sdk("Relinq.Tests", native, &out).map(|()| out);
        }
        let ffi = format!("{DLL_PREFIX}relinq_ffi{DLL_SUFFIX}");
        fs::copy(native.join(&ffi), out.join(&ffi))?;
        process::run(
            self.compiler("Relinq", &out.join("Relinq.dll"))?
                .args(["-target:library", "-warnaserror"])
                .arg(format!("-doc:{}", out.join("Relinq.xml").display())),
        )?;
        let mut tests = self.program_compiler("Relinq.Tests", &out)?;
        if let Self::Mono = self {
            // The conformance model has `==` without `Equals`.
            tests.args(["-warnaserror", "-nowarn:660,661"]);
        }
        process::run(tests.args(["conformance/lab/model.cs", "conformance/shop/model.cs"]))?;
        Ok(out)
    }

    /// Builds the example beside the tests, and tells whether this toolchain could.
    pub(super) fn build_example(&self, native: &Path, out: &Path) -> Outcome<bool> {
        if let Self::Sdk = self {
            return build_with_sdk("Example", native, out).map(|()| true);
        }
        let mut compiler = self.program_compiler("Example", out)?;
        if let Self::Mono = self {
            if !mono_has("System.Net.Http") {
                let part = "Mono's System.Net.Http (Debian: libmono-system-net-http4.0-cil)";
                return process::skip("the test of the .NET example", part).map(|()| false);
            }
            compiler.arg("-r:System.Net.Http");
        }
        process::run(compiler.args(["-warnaserror", "crates/relinq/sample/model.cs"]))?;
        Ok(true)
    }

    fn program_compiler(&self, project: &str, out: &Path) -> Outcome<Command> {
        let mut command = self.compiler(project, &self.executable(out, project))?;
        command.arg(format!("-r:{}", out.join("Relinq.dll").display()));
        Ok(command)
    }

    /// The compiler, called directly on the files of `project`.
    fn compiler(&self, project: &str, assembly: &Path) -> Outcome<Command> {
        let mut command = match self {
            Self::Named { compiler, .. } => Command::new(compiler),
            _ => Command::new("mcs"),
        };
        if let Self::Mono = self {
            command.arg("-r:Microsoft.CSharp");
        }
        command.current_dir(root()).args(["-langversion:7.2", "-optimize"]);
        command.arg(format!("-out:{}", assembly.display()));
        add_sources(&mut command, &root().join("dotnet").join(project))?;
        Ok(command)
    }
}

fn add_sources(compiler: &mut Command, folder: &Path) -> Outcome {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<Outcome<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        if path.extension().is_some_and(|extension| extension == "cs") {
            compiler.arg(path);
        } else if path.is_dir() && !path.ends_with("bin") && !path.ends_with("obj") {
            add_sources(compiler, &path)?;
        }
    }
    Ok(())
}

fn build_with_sdk(project: &str, native: &Path, out: &Path) -> Outcome {
    process::run(
        Command::new("dotnet")
            .args(["build", "--configuration", "Release", "--output"])
            .args([out, &root().join("dotnet").join(project)])
            .arg(format!("-property:RelinqNative={}", native.display())),
    )
}

/// Whether Mono's compiler finds `assembly`. Distributions package each one apart.
fn mono_has(assembly: &str) -> bool {
    let mut probe = Command::new("mcs");
    probe.args(["-target:library", &format!("-r:{assembly}")]);
    probe.arg(format!("-out:{}", process::target().join("probe.dll").display()));
    let probed = probe.arg(root().join("dotnet/Relinq/AssemblyInfo.cs")).output();
    probed.is_ok_and(|output| output.status.success())
}
