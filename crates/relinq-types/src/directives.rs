//! What `using` directives bring into scope (§14.5), and the names of namespaces.

use relinq_base::Name;
use relinq_syntax::ast::TypeSyntaxKind;
use relinq_syntax::declarations::Using;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{DefId, FileId, Type, TypeScope, Types};

/// The file in all of which a directive holds, or `None` for a `global using`.
pub(crate) type Reach = Option<FileId>;

/// The directives of all files.
#[derive(Clone, Debug, Default)]
pub(crate) struct Directives {
    namespaces: FxHashSet<(Reach, Name)>,
    aliases: FxHashMap<(Reach, Name), Alias>,
    statics: FxHashMap<Reach, Vec<Type>>,
}

/// `using Name = target;`.
#[derive(Clone, Debug)]
pub(crate) struct Alias {
    pub(crate) target: Target,
    /// The namespace that the directive stands in.
    pub(crate) home: Name,
}

/// What a directive names.
#[derive(Clone, Debug)]
pub(crate) enum Target {
    Namespace(Name),
    Type(Type),
    /// Something outside the model. An alias of it still hides the model's types of that name.
    Unknown,
}

impl Directives {
    pub(crate) fn add(&mut self, file: FileId, home: Name, using: &Using, target: Target) {
        let reach = (!using.is_global).then_some(file);
        match (&using.alias, target) {
            (Some(name), target) => {
                self.aliases.insert((reach, name.text.clone()), Alias { target, home });
            }
            (None, Target::Namespace(name)) => _ = self.namespaces.insert((reach, name)),
            (None, Target::Type(ty)) if using.is_static => {
                self.statics.entry(reach).or_default().push(ty)
            }
            _ => {}
        }
    }
}

/// `namespace` and those around it, nearest first and without the global one.
pub(crate) fn outwards(namespace: &str) -> impl Iterator<Item = &str> {
    let first = Some(namespace).filter(|name| !name.is_empty());
    std::iter::successors(first, |inner| Some(inner.rsplit_once('.')?.0))
}

impl Types {
    /// What a directive in the namespace `home` names. No other directive affects that.
    pub(crate) fn target_of(&self, using: &Using, home: &str) -> Target {
        // The core library's declarations see every type, and have no directives.
        let scope = TypeScope { within: Some(DefId::OBJECT), of_method: &[] };
        let mut nearby = None;
        if let TypeSyntaxKind::Path(path) = &using.target.kind {
            let names: Vec<_> = path.iter().map(|name| name.identifier.text.as_str()).collect();
            if let Some(namespace) = self.namespace_from(home, &names.join(".")) {
                return Target::Namespace(namespace);
            }
            nearby = outwards(home).find_map(|start| self.resolve_path(start, path, scope).ok());
        }
        nearby
            .or_else(|| self.resolve(&using.target, scope).ok())
            .map_or(Target::Unknown, Target::Type)
    }

    /// The full name of the namespace that a name without a qualifier means, if there is one.
    pub fn resolve_namespace(&self, name: &Name, scope: TypeScope<'_>) -> Option<Name> {
        match self.alias(name, scope).map(|alias| &alias.target) {
            Some(Target::Namespace(namespace)) => Some(namespace.clone()),
            Some(_) => None,
            None => self.namespace_from(self.home(scope), name),
        }
    }

    /// A full name comes before one that is relative to `home`, since `global::` is not kept.
    fn namespace_from(&self, home: &str, name: &str) -> Option<Name> {
        let known = |name: &str| self.model.namespaces.get(name).cloned();
        known(name).or_else(|| outwards(home).find_map(|outer| known(&format!("{outer}.{name}"))))
    }

    /// The namespace that `scope` is in.
    pub(crate) fn home(&self, scope: TypeScope<'_>) -> &str {
        scope.within.map_or("", |def| &self.model[def].namespace)
    }

    /// The types whose static members and nested types `using static` brings into `scope`.
    pub fn static_imports(&self, scope: TypeScope<'_>) -> impl Iterator<Item = Type> {
        let of_reach = |reach| self.model.directives.statics.get(&reach);
        self.reaches(scope).filter_map(of_reach).flatten().copied()
    }

    pub(crate) fn alias(&self, name: &Name, scope: TypeScope<'_>) -> Option<&Alias> {
        self.reaches(scope)
            .find_map(|reach| self.model.directives.aliases.get(&(reach, name.clone())))
    }

    pub(crate) fn imports(&self, namespace: &Name, scope: TypeScope<'_>) -> bool {
        let imported = &self.model.directives.namespaces;
        self.reaches(scope).any(|reach| imported.contains(&(reach, namespace.clone())))
    }

    /// Those of the directives that hold in `scope`, the global ones last. A query has none.
    fn reaches(&self, scope: TypeScope<'_>) -> impl Iterator<Item = Reach> {
        let def = scope.within.map(|def| &self.model[def]).filter(|def| !def.is_core);
        def.into_iter().flat_map(|def| def.files.iter().copied().map(Some).chain([None]))
    }
}
