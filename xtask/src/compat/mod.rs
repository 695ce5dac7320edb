//! `cargo xtask compat`: what was written against the last release must still build.
//!
//! After a release, set [`RELEASE`], and bring the two listings in `xtask/released` up to date.

mod reexports;
mod rust;

use std::collections::HashSet;

pub(crate) use self::rust::act_as_rustdoc;
use crate::process::{Outcome, root};
use crate::{c_abi, dotnet};

/// The commit of the last release.
const RELEASE: &str = "46ca1a0f4c57e0f6a70518d999f9ace18853dbcd";

pub(crate) fn run() -> Outcome {
    let native = c_abi::build("dev")?;
    c_abi::run_program("xtask/released/abi.c", &native)?;
    if let Some(surface) = dotnet::surface(&native)? {
        check_dotnet(
            &std::fs::read_to_string(root().join("xtask/released/dotnet.txt"))?,
            &surface,
        )?;
        println!(".NET API: compatible");
    }
    rust::check(RELEASE)
}

/// Every line of the `released` listing must be in the `current` one.
fn check_dotnet(released: &str, current: &str) -> Outcome {
    let current: HashSet<_> = current.lines().collect();
    let lost: Vec<_> = released.lines().filter(|line| !current.contains(line)).collect();
    if lost.is_empty() {
        return Ok(());
    }
    Err(format!("the .NET library has lost or changed:\n{}", lost.join("\n")).into())
}

#[cfg(test)]
mod tests {
    use super::check_dotnet;

    #[test]
    fn dotnet_members_may_be_added_but_not_changed() {
        assert!(check_dotnet("A.F()\n", "A.F()\r\nA.G()\r\n").is_ok());
        let error = check_dotnet("A.F()\nA.G()\n", "A.F(int x)\nA.G()\n").unwrap_err();
        assert_eq!(error.to_string(), "the .NET library has lost or changed:\nA.F()");
    }
}
