//! Loading the core library, which is done when the crate is built.

use crate::{DefId, Primitive};

#[cfg(not(core_image))]
impl crate::Model {
    pub(crate) fn load_core(
        files: Vec<(String, String)>,
    ) -> Result<Self, Vec<relinq_base::Diagnostic>> {
        use crate::{TypeKind, TypeList};
        let (limits, mut model) = (relinq_base::Limits::default(), Self::empty());
        let super::Sources { roots, unparsed } = model.parse(files, &limits)?;
        let mut loader = super::Loader::new(model, &limits);
        let primitives =
            Primitive::ALL.iter().map(|&it| TypeKind::Named(DefId::of(it), TypeList::new()));
        for kind in primitives.chain([TypeKind::Void, TypeKind::Dynamic]) {
            loader.types.intern(kind);
        }
        loader.faults.extend(unparsed.into_iter().map(|(_, fault)| fault));
        loader.load(&roots);
        loader.finish()
    }
}

/// The namespace, name and arity of the definitions whose ids are constants, in the order of those.
pub(super) fn fixed_definitions() -> impl Iterator<Item = (&'static str, &'static str, usize)> {
    let primitives = Primitive::ALL.iter().map(|primitive| ("System", primitive.system_name(), 0));
    primitives.chain(DefId::WELL_KNOWN.iter().copied())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Implementation, Model, Type, TypeKind, Types};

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
    }

    #[test]
    fn no_member_has_a_body_since_the_files_are_not_kept() {
        use Implementation::{Default, Native, Stored};
        for (_, member) in Model::core().members() {
            let implementation = &member.implementation;
            assert!(
                matches!(implementation, Native | Default | Stored { initializer: None, .. }),
                "{member:?}"
            );
        }
    }
}
