//! How each type is read, worked out once so that reading a row looks nothing up.

use std::collections::HashMap;
use std::sync::Arc;

use relinq_base::Name;
use relinq_types::{DefId, DefKind, MemberId, Polymorphism, Primitive, Type, TypeKind, Types};
use rustc_hash::{FxHashMap, FxHashSet};

use super::construction::Recipe;
use super::initial::Initializer;
use super::key::QuotedKey;
use super::scalar::{EnumNames, loose};
use crate::Program;
use crate::value::Value;

/// A place for a value.
#[derive(Clone, Copy)]
pub(super) struct Target {
    /// Its type, without `?`.
    pub(super) ty: Type,
    pub(super) admits_null: bool,
    pub(super) form: Form,
}

impl Target {
    /// The value of a key that names a subtype of `ty`.
    pub(super) fn type_name(ty: Type, form: Form) -> Self {
        Self { ty, admits_null: false, form }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Form {
    Primitive(Primitive),
    /// An index into [`Forms::enums`].
    Enum(usize),
    /// `object` or `dynamic`.
    Any,
    /// An index into [`Forms::compounds`].
    Compound(usize),
    /// The value of `$type`.
    TypeName,
    /// The value of the key that `[JsonPolymorphic]` gives the class with this index.
    Discriminator(usize),
}

/// How a type with parts is read.
#[derive(Clone, Copy)]
pub(super) enum Compound {
    /// It has not been met yet. Types can hold ever larger ones, so each waits until it is.
    Unprepared,
    Sequence {
        ty: Type,
        element: Target,
        collect: Collect,
    },
    /// `pair` is for one that is written as an array of `{"Key": …, "Value": …}`.
    Dictionary {
        ty: Type,
        key: Target,
        value: Target,
        pair: Target,
    },
    /// An index into [`Forms::classes`].
    Class(usize),
    /// A delegate or the like, which can only be null.
    NotData,
}

/// What the elements of a JSON array become.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Collect {
    List,
    Set,
    /// A rectangular array of this rank.
    Grid(u8),
    Pairs,
}

/// How a class, struct, interface or anonymous type is read.
#[derive(Clone)]
pub(super) struct Class {
    pub(super) ty: Type,
    pub(super) fields: Vec<Field>,
    /// What each slot holds if its key is missing. A recipe may add slots that the object does not keep.
    pub(super) template: Vec<Value>,
    /// The slots whose initialisers give another value each time.
    pub(super) fresh: Vec<Initializer>,
    /// What its constructor adds to the data, if anything.
    pub(super) recipe: Option<Arc<Recipe>>,
    /// Where its elements go, if it is a collection that data can fill.
    pub(super) elements: Option<Elements>,
    /// The members that data must not give, since that would be lost, by their loose keys.
    unstorable: HashMap<String, MemberId>,
    /// How data names its subtypes, if it or a supertype has `[JsonDerivedType]`.
    pub(super) polymorphism: Option<Box<Polymorphism>>,
    /// The text of a key that it or a supertype has, if the model cannot work that out.
    pub(super) unknown_key: Option<Name>,
    pub(super) is_abstract: bool,
    pub(super) has_subclasses: bool,
    /// Every spelling of a key that has been met, with its field if it has one.
    spellings: HashMap<Name, Option<(usize, Likeness)>>,
    loose_keys: HashMap<String, usize>,
    aliases: HashMap<String, usize>,
}

/// The slot in which a collection of the model keeps a core collection.
#[derive(Clone)]
pub(super) struct Elements {
    pub(super) slot: usize,
    pub(super) target: Target,
    /// Whether a JSON object gives the members of the class instead.
    pub(super) has_members: bool,
    /// What made the slot's first value. A comparer that it has can only be called in a run.
    pub(super) maker: Option<Program>,
}

#[derive(Clone)]
pub(super) struct Field {
    pub(super) key: Name,
    /// How the data spelt it last, which is very likely how it will next.
    pub(super) spelling: Spelling,
    pub(super) slot: usize,
    pub(super) target: Target,
}

#[derive(Clone)]
pub(super) struct Spelling {
    key: Name,
    pub(super) quoted: Option<QuotedKey>,
    pub(super) likeness: Likeness,
}

impl Spelling {
    fn new(key: &str, likeness: Likeness) -> Self {
        Self { key: key.into(), quoted: QuotedKey::new(key), likeness }
    }
}

/// How closely a key matches a member. Where several keys match one, the closest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    Missing,
    /// Another key for the same value, which may come any number of times.
    Alias,
    /// `order_id` for `OrderId`.
    Words,
    /// `orderId` for `OrderId`.
    Letters,
    Exact,
}

/// Keys that a class does not have are remembered too, but data must not make that grow for ever.
const SPARE_SPELLINGS: usize = 256;

impl Class {
    /// The field that `key` gives. Keys mostly come in order, so `expected` is tried first.
    #[inline]
    pub(super) fn find(&mut self, key: &str, expected: usize) -> Option<(usize, Likeness)> {
        match self.fields.get(expected) {
            Some(Field { spelling, .. }) if spelling.key == key => {
                Some((expected, spelling.likeness))
            }
            _ => self.look_up(key),
        }
    }

    /// The member that `key`, which gives no field, is meant for.
    #[inline]
    pub(super) fn unstorable(&self, key: &str) -> Option<MemberId> {
        if self.unstorable.is_empty() {
            return None;
        }
        self.unstorable.get(&loose(key).collect::<String>()).copied()
    }

    /// Whether `key` is its discriminator.
    #[inline]
    pub(super) fn is_discriminator(&self, key: &str) -> bool {
        self.polymorphism.as_ref().is_some_and(|it| it.key == key)
    }

    pub(super) fn add_field(&mut self, key: Name, slot: usize, target: Target) {
        let index = self.fields.len();
        self.spellings.insert(key.clone(), Some((index, Likeness::Exact)));
        self.loose_keys.entry(loose(&key).collect()).or_insert(index);
        let spelling = Spelling::new(&key, Likeness::Exact);
        self.fields.push(Field { key, spelling, slot, target });
    }

    /// The slot that `key` gives, however loosely it is spelt.
    pub(super) fn slot_of(&self, key: &str) -> Option<usize> {
        self.loose_keys.get(&loose(key).collect::<String>()).map(|&index| self.fields[index].slot)
    }

    fn look_up(&mut self, key: &str) -> Option<(usize, Likeness)> {
        let found = self.spellings.get(key).copied().unwrap_or_else(|| {
            let letters: String = loose(key).collect();
            let found = self.loose_keys.get(&letters).map(|&index| {
                let has_same_letters = self.fields[index].key.to_lowercase() == key.to_lowercase();
                (index, if has_same_letters { Likeness::Letters } else { Likeness::Words })
            });
            let found = found.or_else(|| Some((*self.aliases.get(&letters)?, Likeness::Alias)));
            if self.spellings.len() < 2 * self.fields.len() + SPARE_SPELLINGS {
                self.spellings.insert(key.into(), found);
            }
            found
        });
        let (index, likeness) = found?;
        let spelling = &mut self.fields[index].spelling;
        if spelling.key != key {
            *spelling = Spelling::new(key, likeness);
        }
        found
    }
}

/// The forms of the types that have been met.
#[derive(Clone)]
pub(super) struct Forms {
    pub(super) types: Arc<Types>,
    pub(super) compounds: Vec<Compound>,
    pub(super) classes: Vec<Class>,
    pub(super) enums: Vec<EnumNames>,
    indexes: FxHashMap<Type, usize>,
    /// The definitions that a class or struct of the model derives from.
    bases: FxHashSet<DefId>,
}

impl Forms {
    pub(super) fn new(types: Arc<Types>) -> Self {
        let own = types.model().definitions().filter(|(_, def)| !def.is_core);
        let direct =
            own.flat_map(|(_, def)| def.base_classes.first().into_iter().chain(&def.interfaces));
        let bases = direct.filter_map(|&base| Some(types.as_named(base)?.0)).collect();
        Self {
            types,
            compounds: Vec::new(),
            classes: Vec::new(),
            enums: Vec::new(),
            indexes: FxHashMap::default(),
            bases,
        }
    }

    pub(super) fn target(&mut self, declared: Type) -> Target {
        let ty = self.types.unlifted(declared);
        let form = match ty.primitive() {
            _ if ty.is_top() => Form::Any,
            Some(primitive) => Form::Primitive(primitive),
            None if self.types.as_enum(ty).is_some() => {
                Form::Enum(*self.indexes.entry(ty).or_insert_with(|| {
                    self.enums.push(EnumNames::new(&self.types, ty));
                    self.enums.len() - 1
                }))
            }
            None => Form::Compound(*self.indexes.entry(ty).or_insert_with(|| {
                self.compounds.push(Compound::Unprepared);
                self.compounds.len() - 1
            })),
        };
        Target { ty, admits_null: self.types.admits_null(declared), form }
    }

    /// Works out how `declared`, which has parts, is read.
    pub(super) fn prepare(&mut self, declared: Type) -> Compound {
        let types = Arc::clone(&self.types);
        let ty = types.concrete_type(declared);
        let def = types.definition(ty);
        let arguments = |of| types.arguments_of(ty, of);
        if let Some((element, rank)) = types.as_array(ty) {
            // The rows of a rectangular array are read as arrays of one rank less.
            let row =
                if rank > 1 { types.intern(TypeKind::Array(element, rank - 1)) } else { element };
            let collect = if rank > 1 { Collect::Grid(rank) } else { Collect::List };
            Compound::Sequence { ty, element: self.target(row), collect }
        } else if let Some(pair @ &[key, value]) = arguments(DefId::DICTIONARY) {
            let [key, value, pair] =
                [key, value, types.named(DefId::KEY_VALUE_PAIR, pair)].map(|it| self.target(it));
            Compound::Dictionary { ty, key, value, pair }
        } else if let Some(&[element]) = arguments(DefId::HASH_SET) {
            Compound::Sequence { ty, element: self.target(element), collect: Collect::Set }
        } else if let Some(&[element]) = arguments(DefId::LIST) {
            Compound::Sequence { ty, element: self.target(element), collect: Collect::List }
        } else if def.is_some_and(|def| def.kind == DefKind::Delegate) || ty == Type::VOID {
            Compound::NotData
        } else if def.is_some_and(|def| def.is_core && def.stored.is_empty()) {
            // A group or a lookup has keys too, which an array does not give.
            match types
                .element_type(ty)
                .filter(|_| types.as_named(ty).is_some_and(|it| it.1.len() == 1))
            {
                Some(element) => {
                    Compound::Sequence { ty, element: self.target(element), collect: Collect::List }
                }
                None => Compound::NotData,
            }
        } else {
            let class = self.class(ty);
            self.classes.push(class);
            Compound::Class(self.classes.len() - 1)
        }
    }

    fn class(&mut self, ty: Type) -> Class {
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
            fresh: Vec::new(),
            recipe: None,
            elements: None,
            unstorable: HashMap::new(),
            polymorphism: lineage().find_map(|def| def.polymorphism.clone()),
            unknown_key: lineage().find_map(|def| def.unknown_key.clone()),
            is_abstract: def.is_some_and(|def| def.is_abstract),
            has_subclasses: types.as_named(ty).is_some_and(|(def, _)| self.bases.contains(&def)),
            spellings: HashMap::new(),
            loose_keys: HashMap::new(),
            aliases: HashMap::new(),
        };
        // A member that hides another of its name comes later, and takes its key.
        let last_slot: HashMap<_, _> = keys.iter().zip(0..).collect();
        for (slot, (key, slot_type)) in keys.iter().zip(slot_types.iter().copied()).enumerate() {
            let Some(key) = key.filter(|_| last_slot[key] == slot).map(Name::from) else {
                continue;
            };
            let aliases = def.iter().flat_map(|def| &types.model()[def.stored[slot]].json_aliases);
            class.aliases.extend(aliases.map(|alias| (loose(alias).collect(), class.fields.len())));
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
            maker: None,
        });
        let members = lineage().flat_map(|def| &def.members).map(|&id| (id, &types.model()[id]));
        class.unstorable = members
            .filter(|(_, member)| member.is_unstorable)
            .filter_map(|(id, member)| Some((loose(member.json_key()?).collect(), id)))
            .collect();
        class
    }

    /// The types that `$type` may name where a `base` is wanted.
    pub(super) fn subclasses<'a>(
        &'a self,
        base: Type,
        candidates: impl Iterator<Item = DefId> + 'a,
    ) -> impl Iterator<Item = DefId> + 'a {
        candidates.filter(move |&def| {
            let def = &self.types.model()[def];
            def.is_public
                && !def.is_core
                && !def.is_abstract
                && matches!(def.kind, DefKind::Class | DefKind::Struct)
                && def.type_parameters.is_empty()
                && self.types.is_subtype(def.instance_type, base)
        })
    }

    /// The subclass of `base` that `$type` names: `Circle`, `Lab.Circle` or `Lab.Circle, Assembly`.
    pub(super) fn subclass_named(&self, base: Type, written: &str) -> Option<Type> {
        let model = self.types.model();
        let qualified = written.split(',').next().unwrap_or(written).trim();
        let simple = qualified.rsplit(['.', '+']).next().unwrap_or(qualified);
        let mut found: Vec<_> =
            self.subclasses(base, model.definitions_named(simple).iter().copied()).collect();
        if found.is_empty() {
            let alike =
                model.definitions().filter(|(_, def)| def.name.eq_ignore_ascii_case(simple));
            found.extend(self.subclasses(base, alike.map(|(id, _)| id)));
        } else if found.len() > 1 {
            found.retain(|&def| self.types.qualified_name(def) == qualified.replace('+', "."));
        }
        match found[..] {
            [def] => Some(model[def].instance_type),
            _ => self
                .types
                .definition(base)
                .filter(|def| def.name == simple && !def.is_core)
                .map(|_| base),
        }
    }
}
