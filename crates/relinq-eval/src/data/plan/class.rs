//! How the keys of an object are matched with the members of its class.

use std::collections::HashMap;
use std::sync::Arc;

use relinq_base::Name;
use relinq_read::QuotedKey;
use relinq_types::{DefId, MemberId, Polymorphism, Type};

use super::{Plans, Target};
use crate::Program;
use crate::data::construction::Constructor;
use crate::data::initializer::Initializer;
use crate::data::scalar::normalized;
use crate::value::Value;

/// How a class, struct, interface or anonymous type is read.
#[derive(Clone)]
pub(crate) struct Class {
    pub(crate) ty: Type,
    pub(crate) fields: Vec<Field>,
    /// What each slot holds if its key is missing. [`Constructor`] may add slots that the object does not keep.
    pub(crate) template: Vec<Value>,
    /// The slots whose initialisers give another value each time.
    pub(crate) volatile: Vec<Initializer>,
    /// What its constructor adds to the data, if anything.
    pub(crate) constructor: Option<Arc<Constructor>>,
    /// Where its elements go, if it is a collection that data can fill.
    pub(crate) elements: Option<Elements>,
    /// The members that data must not give, since that would be lost, by their normalized keys.
    unstorable: HashMap<String, MemberId>,
    /// How data names its subtypes, if it or a supertype has `[JsonDerivedType]`.
    pub(crate) polymorphism: Option<Box<Polymorphism>>,
    /// The text of a key that it or a supertype has, if the model cannot work that out.
    pub(crate) unknown_key: Option<Name>,
    pub(crate) is_abstract: bool,
    pub(crate) has_subclasses: bool,
    /// Every spelling of a key that has been met, with its field if it has one.
    spellings: HashMap<Name, Option<(usize, KeyMatch)>>,
    normalized_keys: HashMap<String, usize>,
    aliases: HashMap<String, usize>,
}

/// The slot in which a collection of the model keeps a core collection.
#[derive(Clone)]
pub(crate) struct Elements {
    pub(crate) slot: usize,
    pub(crate) target: Target,
    /// Whether a JSON object gives the members of the class instead.
    pub(crate) has_members: bool,
    /// What made the slot's first value. A comparer that it has can only be called in a run.
    pub(crate) program: Option<Program>,
}

#[derive(Clone)]
pub(crate) struct Field {
    pub(crate) key: Name,
    /// How the data spelt it last, which is very likely how it will next.
    pub(crate) spelling: Spelling,
    pub(crate) slot: usize,
    pub(crate) target: Target,
}

#[derive(Clone)]
pub(crate) struct Spelling {
    key: Name,
    pub(crate) quoted: Option<QuotedKey>,
    pub(crate) key_match: KeyMatch,
}

impl Spelling {
    fn new(key: &str, key_match: KeyMatch) -> Self {
        Self { key: key.into(), quoted: QuotedKey::new(key), key_match }
    }
}

/// How closely a key matches a member. Where several keys match one, the closest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum KeyMatch {
    Missing,
    /// Another key for the same value, which may come any number of times.
    Alias,
    /// `order_id` for `OrderId`.
    Normalized,
    /// `orderId` for `OrderId`.
    IgnoringCase,
    Exact,
}

/// Keys that a class does not have are remembered too, up to about this many.
const SPARE_SPELLINGS: usize = 256;

impl Class {
    /// The field that `key` gives. Keys mostly come in order, so `expected` is tried first.
    #[inline]
    pub(crate) fn find(&mut self, key: &str, expected: usize) -> Option<(usize, KeyMatch)> {
        match self.fields.get(expected) {
            Some(Field { spelling, .. }) if spelling.key == key => {
                Some((expected, spelling.key_match))
            }
            _ => self.look_up(key),
        }
    }

    /// The member that `key`, which gives no field, is meant for.
    #[inline]
    pub(crate) fn unstorable(&self, key: &str) -> Option<MemberId> {
        if self.unstorable.is_empty() {
            return None;
        }
        self.unstorable.get(&normalized(key).collect::<String>()).copied()
    }

    /// Whether `key` is its discriminator.
    #[inline]
    pub(crate) fn is_discriminator(&self, key: &str) -> bool {
        self.polymorphism.as_ref().is_some_and(|it| it.key == key)
    }

    pub(crate) fn add_field(&mut self, key: Name, slot: usize, target: Target) {
        let index = self.fields.len();
        self.spellings.insert(key.clone(), Some((index, KeyMatch::Exact)));
        self.normalized_keys.entry(normalized(&key).collect()).or_insert(index);
        let spelling = Spelling::new(&key, KeyMatch::Exact);
        self.fields.push(Field { key, spelling, slot, target });
    }

    /// The slot that `key` gives, however loosely it is spelt.
    pub(crate) fn slot_of(&self, key: &str) -> Option<usize> {
        self.normalized_keys
            .get(&normalized(key).collect::<String>())
            .map(|&index| self.fields[index].slot)
    }

    fn look_up(&mut self, key: &str) -> Option<(usize, KeyMatch)> {
        let found = self.spellings.get(key).copied().unwrap_or_else(|| {
            let letters: String = normalized(key).collect();
            let found = self.normalized_keys.get(&letters).map(|&index| {
                let has_same_letters = self.fields[index].key.to_lowercase() == key.to_lowercase();
                (
                    index,
                    if has_same_letters { KeyMatch::IgnoringCase } else { KeyMatch::Normalized },
                )
            });
            let found = found.or_else(|| Some((*self.aliases.get(&letters)?, KeyMatch::Alias)));
            if self.spellings.len() < 2 * self.fields.len() + SPARE_SPELLINGS {
                self.spellings.insert(key.into(), found);
            }
            found
        });
        let (index, key_match) = found?;
        let spelling = &mut self.fields[index].spelling;
        if spelling.key != key {
            *spelling = Spelling::new(key, key_match);
        }
        found
    }
}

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
            spellings: HashMap::new(),
            normalized_keys: HashMap::new(),
            aliases: HashMap::new(),
        };
        // A member that hides another of its name comes later, and takes its key.
        let last_slot: HashMap<_, _> = keys.iter().zip(0..).collect();
        for (slot, (key, slot_type)) in keys.iter().zip(slot_types.iter().copied()).enumerate() {
            let Some(key) = key.filter(|_| last_slot[key] == slot).map(Name::from) else {
                continue;
            };
            let aliases = def.iter().flat_map(|def| &types.model()[def.stored[slot]].json_aliases);
            class
                .aliases
                .extend(aliases.map(|alias| (normalized(alias).collect(), class.fields.len())));
            class.add_field(key, slot, self.target(slot_type));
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
