//! The members that the data never gives, and that so have a default in every row.

use relinq_base::{Diagnostic, Name};
use relinq_read::codes;
use relinq_types::{Assigned, MemberId, Types};
use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::listed;
use super::plan::{Class, Field, Plans};

/// The warning for each member that no object of the classes in `plans` was given.
pub(super) fn missing_members(plans: &Plans) -> FxHashMap<MemberId, Diagnostic> {
    let (mut missing, mut given) = (FxHashMap::default(), FxHashSet::default());
    for class in &plans.classes {
        let Some(def) = plans.types.definition(class.ty).filter(|def| !def.is_core) else {
            continue;
        };
        for field in &class.fields {
            let Some(&member) = def.stored.get(field.slot) else { continue };
            if field.is_given() {
                given.insert(member);
            } else if field.is_listed && !is_derived(&plans.types, class, field) {
                missing.entry(member).or_insert_with(|| warning(&plans.types, class, field));
            }
        }
    }
    // An inherited member counts as given if the rows of any class give it.
    missing.retain(|member, _| !given.contains(member));
    missing
}

/// Whether the member gets its value from other data: by a constructor, or as a navigation.
fn is_derived(types: &Types, class: &Class, field: &Field) -> bool {
    let schema = types.model().schema();
    let is_navigation = schema.entity_of(class.ty).is_some_and(|entity| {
        schema[entity].navigations().any(|(property, _)| property.slot == Some(field.slot))
    });
    let is_computed = class.constructor.as_ref().is_some_and(|it| it.fills(field.slot));
    let is_unknown = types
        .definition(class.ty)
        .is_some_and(|def| def.construction.assigned.contains(&(field.slot, Assigned::Unknown)));
    is_navigation || is_computed || is_unknown
}

fn warning(types: &Types, class: &Class, field: &Field) -> Diagnostic {
    let (key, others) = (&field.key, || class.unknown_keys.iter().map(Name::as_str));
    let message = if types.model().context() == Some(class.ty) {
        format!("the data does not give `ctx.{key}`, so it is empty or has its default")
    } else {
        let ty = types.brief(class.ty);
        format!("no row of the data gives `{ty}.{key}`, so it has its default in each")
    };
    let warning = Diagnostic::warning(codes::MISSING_DATA, message);
    if class.unknown_keys.is_empty() {
        return warning;
    }
    warning.with_note(format!("the keys that match no member are {}", listed(others())))
}

/// The warning for inferred classes whose rows are sometimes a `$ref` instead.
pub(super) fn unresolved_references(plans: &Plans) -> Option<Diagnostic> {
    let has_reference =
        |it: &&Class| it.fields.len() > 1 && it.listed_keys().any(|key| key == "$ref");
    let ty = plans.types.brief(plans.classes.iter().find(has_reference)?.ty);
    let message = format!("some objects of the class `{ty}` are a `$ref`, which is not followed");
    Some(
        Diagnostic::warning(codes::DOUBTFUL_DATA, message)
            .with_note("their other members are null"),
    )
}
