//! `cargo xtask dotnet`: builds and tests the C ABI and the .NET library.

mod toolchain;

use std::path::Path;

use self::toolchain::{INSTALL, Toolchain};
use crate::c_abi;
use crate::process::{self, Outcome, root};

const C_TESTS: &str = "crates/relinq-ffi/tests/smoke.c";

pub(crate) fn test() -> Outcome {
    required_toolchain()?;
    test_if_installed()
}

pub(crate) fn test_if_installed() -> Outcome {
    let native = c_abi::build("dev")?;
    c_abi::run_program(C_TESTS, &native)?;
    let Some(toolchain) = Toolchain::find() else {
        return process::skip("the .NET library's tests", INSTALL);
    };
    let out = toolchain.build_tests(&native)?;
    let mut tests = toolchain.program(&out, "Relinq.Tests");
    tests.arg(root());
    if !process::is_installed("node") {
        process::skip("the test of the .NET example", "Node.js (Debian: nodejs)")?;
    } else if toolchain.build_example(&native, &out)? {
        let example = toolchain.program(&out, "Example");
        tests.arg(example.get_program()).args(example.get_args());
    }
    process::run(&mut tests)
}

/// Times a warm call of an optimised build.
pub(crate) fn bench() -> Outcome {
    let toolchain = required_toolchain()?;
    let out = toolchain.build_tests(&c_abi::build("quick")?)?;
    process::run(toolchain.program(&out, "Relinq.Tests").arg(root()).arg("--bench"))
}

/// The library's public types and members, one on each line. `None` if there is no toolchain.
pub(crate) fn surface(native: &Path) -> Outcome<Option<String>> {
    let Some(toolchain) = Toolchain::find() else {
        return process::skip("the check of the .NET API", INSTALL).map(|()| None);
    };
    let out = toolchain.build_tests(native)?;
    process::output(toolchain.program(&out, "Relinq.Tests").arg(root()).arg("--surface")).map(Some)
}

fn required_toolchain() -> Outcome<Toolchain> {
    Ok(Toolchain::find().ok_or_else(|| format!("this needs {INSTALL}"))?)
}
