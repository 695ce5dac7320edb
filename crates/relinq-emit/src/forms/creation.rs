//! Objects, arrays and collections.

use relinq_tree::{ElementInit, MemberBinding, NodeId, NodeKind};
use relinq_types::DefId;

use crate::template::{Choices, Slot, Template};
use crate::words;
use crate::writer::{Site, Writer};

fn array(elements: Vec<Choices>) -> Template {
    Template::atom("[").list(elements).text("]")
}

impl Writer<'_, '_> {
    pub(super) fn creation(&mut self, site: Site, kind: &NodeKind) -> Option<Vec<Template>> {
        let (types, ty) = (self.types, self.tree[site.id].ty);
        Some(match kind {
            NodeKind::New { .. } => self.construction(site),
            NodeKind::NewAnonymous(values) => {
                let names = types.as_anonymous(ty)?.iter().map(|(name, _)| name.as_str());
                let values: Vec<_> = values.iter().map(|&it| self.alone(site.at(it))).collect();
                vec![self.object(names.zip(values))]
            }
            NodeKind::NewArrayInit(elements) => {
                let elements = self.all_choices(site, elements);
                let typed =
                    Template::typed_form("array", types.as_array(ty)?.0).more(elements.clone());
                let untyped = Some(elements).filter(|it| !it.is_empty()).map(array);
                [typed.text(")")].into_iter().chain(untyped).rev().collect()
            }
            NodeKind::NewArrayBounds(sizes) => {
                vec![
                    Template::typed_form("create", ty)
                        .more(self.all_choices(site, sizes))
                        .text(")"),
                ]
            }
            NodeKind::MemberInit { new, bindings } => {
                let members = self.bindings(site, bindings);
                self.initialised(site.at(*new), &members)
            }
            NodeKind::ListInit { new, elements } => {
                let elements = self.elements(site, elements, |this, argument| {
                    matches!(
                        this.tree[this.core(argument)].kind,
                        NodeKind::NewArrayInit(_) | NodeKind::ListInit { .. }
                    )
                });
                self.initialised(site.at(*new), &elements)
            }
            _ => return None,
        })
    }

    /// The array or object literal that may become the node where its type is wanted.
    pub(super) fn untyped_creation(&mut self, site: Site, kind: &NodeKind) -> Option<Template> {
        let is_bare = |new: &NodeId| self.tree[*new].kind.children().is_empty();
        let is_collection = self.types.as_named(self.tree[site.id].ty).is_some_and(|(def, _)| {
            matches!(def, DefId::LIST | DefId::HASH_SET | DefId::DICTIONARY)
        });
        match kind {
            NodeKind::NewArrayInit(elements) => Some(array(self.all_choices(site, elements))),
            NodeKind::MemberInit { new, bindings } if is_bare(new) => {
                Some(self.bindings(site, bindings))
            }
            NodeKind::ListInit { new, elements } if is_bare(new) && is_collection => {
                Some(self.elements(site, elements, |_, _| false))
            }
            NodeKind::New { arguments, .. } if arguments.is_empty() && is_collection => {
                Some(array(Vec::new()))
            }
            _ => None,
        }
    }

    fn construction(&mut self, site: Site) -> Vec<Template> {
        let node = &self.tree[site.id];
        let lists = match &node.kind {
            NodeKind::New { constructor: Some(it), arguments } => {
                self.argument_lists(site, it, arguments)
            }
            _ => vec![Vec::new()],
        };
        let with_arguments = |list| match self.path(node.ty) {
            Some(path) => Template::atom(format!("new {path}(")).list(list).text(")"),
            None => Template::typed_form("create", node.ty).more(list).text(")"),
        };
        lists.into_iter().map(with_arguments).collect()
    }

    fn initialised(&mut self, new: Site, initialiser: &Template) -> Vec<Template> {
        let with_initialiser = |new| {
            Template::form("init").append(new).text(", ").append(initialiser.clone()).text(")")
        };
        self.construction(new).into_iter().map(with_initialiser).collect()
    }

    fn object<'n>(&self, members: impl IntoIterator<Item = (&'n str, Choices)>) -> Template {
        let member = |it: Template, (name, value)| {
            it.text(format!("{}: ", words::key(name, self.target))).operand(value, Slot::Free)
        };
        Template::atom("{").separated(members, member).text("}")
    }

    fn bindings(&mut self, site: Site, bindings: &[MemberBinding]) -> Template {
        let model = self.types.model();
        let member = |it: &MemberBinding| {
            (model[it.member.id].name.as_str(), self.choices(site.at(it.value)))
        };
        let members: Vec<_> = bindings.iter().map(member).collect();
        self.object(members)
    }

    /// An array with the argument of each `Add`, or an array of them if there are several or the
    /// one `needs_brackets`.
    fn elements(
        &mut self,
        site: Site,
        elements: &[ElementInit],
        needs_brackets: fn(&Self, NodeId) -> bool,
    ) -> Template {
        let element = |template: Template, ElementInit { arguments, .. }: &ElementInit| {
            let choices = self.all_choices(site, arguments);
            match arguments[..] {
                [only] if !needs_brackets(self, only) => template.list(choices),
                _ => template.append(array(choices)),
            }
        };
        Template::atom("[").separated(elements, element).text("]")
    }
}
