//! The model that holds the core library alone.

use std::sync::{Arc, LazyLock};

use relinq_base::{Diagnostic, Limits};

use super::Loader;
use crate::{DefId, Model, Primitive, TypeKind, TypeList};

macro_rules! sources {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../core/", $name)))),*]
    };
}

const SOURCES: &[(&str, &str)] = sources![
    "collections.cs",
    "convert.cs",
    "delegates.cs",
    "globalization.cs",
    "linq.cs",
    "math.cs",
    "numbers.cs",
    "system.cs",
    "text.cs",
    "time.cs",
];

impl Model {
    /// The core library, which every model contains. It is loaded once.
    pub fn core() -> Arc<Self> {
        #[expect(clippy::expect_used, reason = "no input reaches this, and every test loads it")]
        static CORE: LazyLock<Arc<Model>> =
            LazyLock::new(|| Arc::new(load_core().expect("the core library is valid")));
        Arc::clone(&CORE)
    }
}

fn load_core() -> Result<Model, Vec<Diagnostic>> {
    let limits = Limits::default();
    let mut model = Model::empty();
    let files = SOURCES.iter().map(|&(name, text)| (name.to_owned(), text.to_owned()));
    let roots = model.parse(files, &limits)?;
    let mut loader = Loader::new(model, &limits);
    let primitives =
        Primitive::ALL.iter().map(|&it| TypeKind::Named(DefId::of(it), TypeList::new()));
    for kind in primitives.chain([TypeKind::Void, TypeKind::Dynamic]) {
        loader.types.intern(kind);
    }
    loader.load(&roots);
    loader.finish()
}

/// The namespace, name and arity of the definitions whose ids are constants, in the order of those.
pub(super) fn fixed_definitions() -> impl Iterator<Item = (&'static str, &'static str, usize)> {
    let primitives = Primitive::ALL.iter().map(|primitive| ("System", primitive.system_name(), 0));
    primitives.chain(DefId::WELL_KNOWN.iter().copied())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Type, Types};

    #[test]
    fn constants_name_the_right_definitions_and_types() {
        let types = Types::new(Model::core());
        for (expected, (_, def)) in fixed_definitions().zip(types.model().definitions()) {
            assert_eq!((&*def.namespace, &*def.name, def.type_parameters.len()), expected);
        }
        for &primitive in Primitive::ALL {
            assert_eq!(types.model()[DefId::of(primitive)].instance_type, primitive.ty());
        }
        assert_eq!(types.kind(Type::VOID), &TypeKind::Void);
        assert_eq!(types.kind(Type::DYNAMIC), &TypeKind::Dynamic);
    }

    #[test]
    fn nothing_is_left_out() {
        let model = Model::core();
        let omitted: Vec<_> = model.definitions().flat_map(|(_, def)| &def.omitted).collect();
        assert!(omitted.is_empty(), "{omitted:#?}");
        let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/core")).unwrap();
        assert_eq!(folder.count(), SOURCES.len());
    }
}
