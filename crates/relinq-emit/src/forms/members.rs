//! Members, calls and indexes.

use relinq_tree::{NodeId, NodeKind};
use relinq_types::{MemberKind, MemberRef, Parameter, Type};

use crate::rope::Precedence;
use crate::template::{Choices, Slot, Template};
use crate::words;
use crate::writer::{Site, Writer};

impl Writer<'_, '_> {
    pub(super) fn access(&mut self, site: Site, kind: &NodeKind) -> Option<Vec<Template>> {
        Some(match kind {
            NodeKind::MemberAccess { target, member } => vec![self.member(site, *target, member)],
            &NodeKind::AnonymousMember { target, index } => {
                let (name, _) = self.types.as_anonymous(self.tree[target].ty)?.get(index)?;
                let target = self.receiver(site.at(target));
                vec![self.dot(target, name)]
            }
            &NodeKind::ArrayLength(array) => vec![self.receiver(site.at(array)).text(".Length")],
            NodeKind::ArrayIndex { array, indices } => {
                let indices = self.all_choices(site, indices);
                vec![self.receiver(site.at(*array)).text("[").list(indices).text("]")]
            }
            NodeKind::Invoke { delegate, arguments } => self.invocation(site, *delegate, arguments),
            NodeKind::Call { target, method, arguments } => {
                self.call(site, *target, method, arguments)
            }
            _ => return None,
        })
    }

    /// The start of `target.name`, `target[…]` or `target(…)`.
    pub(super) fn target(choices: Choices) -> Template {
        Template::new(Precedence::Postfix).operand(choices, Slot::AtLeast(Precedence::Postfix))
    }

    /// Nothing converts a receiver, unless it is that of an extension method.
    fn receiver(&mut self, site: Site) -> Template {
        Self::target(self.alone(site))
    }

    pub(super) fn dot(&self, target: Template, name: &str) -> Template {
        if words::is_property(name, self.target) {
            target.text(format!(".{name}"))
        } else {
            target.text(format!("[{}]", words::quote(name)))
        }
    }

    /// `ty` as a dotted name, if JavaScript can spell it so and no variable hides it.
    pub(super) fn path(&self, ty: Type) -> Option<String> {
        let is_path = |name: &String| {
            let mut parts = name.split('.');
            parts.next().is_some_and(|it| {
                words::is_variable(it, self.target) && !self.variables.contains(it)
            }) && parts.all(|it| words::is_property(it, self.target))
        };
        self.types.as_named(ty).filter(|(_, arguments)| arguments.is_empty())?;
        let system_name = ty.primitive().map(|it| it.system_name().to_owned());
        Some(self.types.spelling(ty).to_string()).filter(is_path).or(system_name.filter(is_path))
    }

    /// `ty` as the receiver of a static member.
    pub(super) fn type_name(&self, ty: Type) -> Template {
        match self.path(ty) {
            Some(path) => Template::atom(path),
            None => Template::typed_form("type", ty).text(")"),
        }
    }

    /// `target.Name` or `Owner.Name`.
    pub(super) fn member(
        &mut self,
        site: Site,
        target: Option<NodeId>,
        member: &MemberRef,
    ) -> Template {
        let target = match target {
            // The target of a method group may be boxed.
            Some(target)
                if matches!(self.tree[site.id].kind, NodeKind::MethodGroup { .. })
                    && self.tree[target].ty.is_top() =>
            {
                Self::target(self.choices(site.at(target)))
            }
            Some(target) => self.receiver(site.at(target)),
            None => self.type_name(member.owner),
        };
        self.dot(target, &self.types.model()[member.id].name)
    }

    fn invocation(&mut self, site: Site, delegate: NodeId, arguments: &[NodeId]) -> Vec<Template> {
        let (tree, mut templates) = (self.tree, Vec::new());
        if let (NodeKind::Lambda { parameters, body }, &[value]) = (&tree[delegate].kind, arguments)
        {
            let body = self.alone(site.at(*body));
            let start = Template::form("let").list([self.alone(site.at(value))]).text(", ");
            templates.push(start.append(self.function(parameters, body)).text(")"));
        }
        let invoke = self.types.as_delegate(tree[delegate].ty);
        for list in invoke.map(|it| self.argument_lists(site, &it, arguments)).unwrap_or_default() {
            templates.push(self.receiver(site.at(delegate)).text("(").list(list).text(")"));
        }
        templates
    }

    fn call(
        &mut self,
        site: Site,
        target: Option<NodeId>,
        method: &MemberRef,
        arguments: &[NodeId],
    ) -> Vec<Template> {
        let declared = &self.types.model()[method.id];
        let lists = self.argument_lists(site, method, arguments);
        match (&declared.kind, target) {
            (MemberKind::Indexer, Some(target)) => {
                let start = self.receiver(site.at(target)).text("[");
                return lists.into_iter().map(|list| start.clone().list(list).text("]")).collect();
            }
            (MemberKind::Operator, _) => return Vec::new(),
            _ => {}
        }
        let mut calls = Vec::new();
        for list in lists.iter().filter(|_| declared.is_extension) {
            if let Some((this, rest)) = list.split_first() {
                calls.push((self.dot(Self::target(this.clone()), &declared.name), rest));
            }
        }
        let callee = self.member(site, target, method);
        calls.extend(lists.iter().map(|list| (callee.clone(), &list[..])));
        let inferred = calls
            .iter()
            .map(|(callee, list)| callee.clone().text("(").list(list.iter().cloned()).text(")"));
        let explicit = calls.iter().filter(|_| !method.type_arguments.is_empty());
        let mut templates: Vec<_> = inferred.collect();
        for (callee, list) in explicit {
            let start = callee.clone().text("(").open_form("of");
            let start = start.separated(&method.type_arguments, |it, &ty| it.ty(ty));
            templates.push(start.text(")").more(list.iter().cloned()).text(")"));
        }
        templates
    }

    /// The arguments with `params` flattened or with defaults left out, and then as they are.
    pub(super) fn argument_lists(
        &mut self,
        site: Site,
        method: &MemberRef,
        arguments: &[NodeId],
    ) -> Vec<Vec<Choices>> {
        let (tree, declared) = (self.tree, &self.types.model()[method.id]);
        let all = self.all_choices(site, arguments);
        let mut lists = Vec::new();
        if let Some((&last, fixed)) = arguments.split_last().filter(|_| declared.has_params())
            && let NodeKind::NewArrayInit(elements) = &tree[last].kind
        {
            lists.push([&all[..fixed.len()], &self.all_choices(site, elements)].concat());
        }
        let is_default = |&(&argument, parameter): &(&NodeId, &Parameter)| {
            let kind = &tree[self.core(argument)].kind;
            matches!(kind, NodeKind::Constant(it) if Some(it) == parameter.default.as_ref())
        };
        let defaults =
            arguments.iter().zip(&declared.parameters).rev().take_while(is_default).count();
        lists.extend((0..=defaults).rev().map(|left_out| all[..all.len() - left_out].to_vec()));
        lists
    }
}
