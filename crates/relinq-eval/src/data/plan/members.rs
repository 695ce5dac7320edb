//! Planning a class from its members.

use std::collections::HashMap;
use std::sync::Arc;

use relinq_base::Name;
use relinq_types::{DefId, DefKind, Type};

use super::class::Elements;
use super::{Class, Plans};
use crate::data::scalar::normalized;
use crate::value::Value;

impl Plans {
    pub(super) fn class(&mut self, ty: Type) -> Class {
        let types = Arc::clone(&self.types);
        let def = types.definition(ty);
        let keys: Vec<Option<&str>> = match def {
            Some(def) => def.stored.iter().map(|&id| types.model()[id].json_key()).collect(),
            None => types
                .as_anonymous(ty)
                .unwrap_or_default()
                .iter()
                .map(|(name, _)| Some(name.as_str()))
                .collect(),
        };
        let slot_types = types.slot_types(ty);
        let lineage = || {
            std::iter::once(ty).chain(types.supertypes(ty)).filter_map(|it| types.definition(it))
        };
        let mut class = Class {
            ty,
            fields: Vec::new(),
            template: slot_types
                .iter()
                .map(|&ty| Value::from_constant(&types, ty, &types.default_value(ty)))
                .collect(),
            volatile: Vec::new(),
            constructor: None,
            elements: None,
            unstorable: HashMap::new(),
            polymorphism: lineage().find_map(|def| def.polymorphism.clone()),
            unknown_key: lineage().find_map(|def| def.unknown_key.clone()),
            is_abstract: def.is_some_and(|def| def.is_abstract),
            has_subclasses: types.as_named(ty).is_some_and(|(def, _)| self.bases.contains(&def)),
            unknown_keys: Vec::new(),
            spellings: HashMap::new(),
            normalized_keys: HashMap::new(),
            aliases: HashMap::new(),
        };
        // A member that hides another of its name comes later, and takes its key.
        let last_slot: HashMap<_, _> = keys.iter().zip(0..).collect();
        for (slot, (key, slot_type)) in keys.iter().zip(slot_types.iter().copied()).enumerate() {
            let member = def.map(|def| &types.model()[def.stored[slot]]);
            let aliases =
                member.filter(|it| !it.is_json_ignored).map_or(&[][..], |it| &it.json_aliases);
            let name = match key {
                Some(key) => (last_slot[&Some(*key)] == slot).then(|| Name::from(*key)),
                None => aliases.first().cloned(),
            };
            let Some(name) = name else { continue };
            let index = class.fields.len();
            class.aliases.extend(aliases.iter().map(|alias| (normalized(alias).collect(), index)));
            class.add_field(name, slot, self.target(slot_type), key.is_some());
        }
        // The equality and the text of a record or a struct depend on all of its members.
        let by_reference = def.filter(|def| {
            def.kind == DefKind::Class && !def.is_record && !def.is_core && def.elements.is_none()
        });
        if let (Some(def), Some(needed)) = (by_reference, &self.demand.members) {
            for field in &mut class.fields {
                field.is_wanted = needed.contains(&def.stored[field.slot]);
            }
        }
        // MongoDB's name for the key.
        if let Some(&index) = class.normalized_keys.get("id") {
            class.aliases.entry("_id".into()).or_insert(index);
        }
        let is_core_collection = |&slot: &usize| {
            types.definition(slot_types[slot]).is_none_or(|def| def.is_core)
                && types.derives_from(slot_types[slot], DefId::UNTYPED_SEQUENCE)
        };
        let slot =
            def.and_then(|def| types.model()[def.elements?].slot()).filter(is_core_collection);
        class.elements = slot.map(|slot| Elements {
            slot,
            target: self.target(slot_types[slot]),
            has_members: !class.fields.is_empty()
                && !types.extends_collection(ty)
                && !types.is_dictionary(ty),
            program: None,
        });
        let members = lineage().flat_map(|def| &def.members).map(|&id| (id, &types.model()[id]));
        class.unstorable = members
            .filter(|(_, member)| member.is_unstorable)
            .filter_map(|(id, member)| Some((normalized(member.json_key()?).collect(), id)))
            .collect();
        class
    }
}
