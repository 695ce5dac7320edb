//! The declarations of the core library and the natives match one to one.

use std::collections::BTreeSet;

use relinq_types::{Implementation, MemberId, MemberKind, MemberRef, Model, Types};

use super::NATIVES;

/// A model with each kind of member that C# declares by itself.
fn types() -> Types {
    let source = "public record Pair(int A, int B); public delegate int Step(int x);";
    let model = Model::load([("model.cs".into(), source.into())], None, &Default::default());
    Types::new(model.unwrap().into())
}

fn native_members(types: &Types) -> impl Iterator<Item = MemberId> {
    let members = types.model().members();
    members
        .filter(|(_, member)| {
            matches!(member.implementation, Implementation::Native)
                && member.kind != MemberKind::Adder
        })
        .map(|(id, _)| id)
}

#[test]
fn every_declared_member_has_an_implementation() {
    let types = types();
    let name = |id: MemberId| {
        let owner = types.model()[types.model()[id].owner].instance_type;
        types.brief_member(&MemberRef::new(id, owner)).to_string()
    };
    let missing: Vec<_> =
        native_members(&types).filter(|&id| NATIVES.find(&types, id).is_none()).map(name).collect();
    assert!(native_members(&types).count() > 1000);
    assert_eq!(missing, [""; 0]);
}

#[test]
fn every_implementation_has_a_declared_member() {
    let types = types();
    let used: BTreeSet<_> = native_members(&types)
        .filter_map(|id| NATIVES.find(&types, id))
        .map(std::ptr::from_ref)
        .collect();
    let unused = NATIVES.iter().filter(|(_, native)| !used.contains(&std::ptr::from_ref(*native)));
    assert_eq!(unused.map(|(signature, _)| signature).collect::<Vec<_>>(), [""; 0]);
}
