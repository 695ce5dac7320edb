//! The types that values have at run time when only an interface or `dynamic` is asked for.

use crate::{DefId, Type, Types};

impl Types {
    /// The collection that stands for a collection interface: a `List<T>`, `HashSet<T>` or
    /// `Dictionary<K, V>`. Any other type stands for itself.
    pub fn concrete_type(&self, ty: Type) -> Type {
        let Some((def, arguments)) = self.as_named(ty) else { return ty };
        match def {
            DefId::UNTYPED_SEQUENCE => self.dynamic_list(),
            DefId::ISET => self.named(DefId::HASH_SET, arguments),
            DefId::IDICTIONARY | DefId::IREAD_ONLY_DICTIONARY => {
                self.named(DefId::DICTIONARY, arguments)
            }
            DefId::IQUERYABLE => self.named(DefId::LIST, arguments),
            _ if DefId::ARRAY_INTERFACES.contains(&def) => self.named(DefId::LIST, arguments),
            _ => ty,
        }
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
