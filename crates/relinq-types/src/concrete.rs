//! The types that values have at run time when only an interface or `dynamic` is asked for.

use crate::{DefId, Type, Types};

impl Types {
    /// The collection that stands for a collection interface: a `List<T>`, `HashSet<T>` or
    /// `Dictionary<K, V>`. Any other type stands for itself, `IQueryable<T>` included.
    pub fn concrete_type(&self, ty: Type) -> Type {
        let implementation = |def, arguments: &[Type]| {
            Some(self.named(def, arguments)).filter(|&it| self.is_subtype(it, ty))
        };
        let found = match self.as_named(ty) {
            Some((def, _)) if !self.model[def].is_core || !self.is_interface(ty) => None,
            Some((_, [])) => implementation(DefId::LIST, &[Type::DYNAMIC]),
            Some((_, element @ [_])) => implementation(DefId::LIST, element)
                .or_else(|| implementation(DefId::HASH_SET, element)),
            Some((_, pair @ [_, _])) => implementation(DefId::DICTIONARY, pair),
            _ => None,
        };
        found.unwrap_or(ty)
    }

    /// `List<dynamic>`: what a JSON array is where any value may stand.
    pub fn dynamic_list(&self) -> Type {
        self.named(DefId::LIST, &[Type::DYNAMIC])
    }

    /// `Dictionary<string, dynamic>`: what a JSON object is where any value may stand.
    pub fn dynamic_dictionary(&self) -> Type {
        self.named(DefId::DICTIONARY, &[Type::STRING, Type::DYNAMIC])
    }

    /// Whether `ty` belongs to the model, and so means the same to every `Types` of it.
    pub fn is_of_model(&self, ty: Type) -> bool {
        ty.index() < self.model.table.entries.len()
    }
}
