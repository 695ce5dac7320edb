//! The last resort: forms that name a node, its type and its members outright.

use relinq_tree::{NodeId, NodeKind, Outline, ParameterId, signature};
use relinq_types::{MemberRef, Type};

use crate::template::Template;
use crate::words;
use crate::writer::{Site, Writer};

impl Writer<'_, '_> {
    pub(crate) fn exact(&mut self, site: Site) -> Template {
        let (tree, node) = (self.tree, &self.tree[site.id]);
        match &node.kind {
            NodeKind::Constant(constant) => self.exact_constant(node.ty, constant),
            NodeKind::Lambda { .. } => self.exact_lambda(site, node.ty, site.id),
            &NodeKind::Quote(lambda) => self.exact_lambda(site, node.ty, lambda),
            kind => {
                let outline = Outline::of(kind, self.types, |child| tree[child].ty);
                let children: Vec<_> =
                    kind.children().iter().map(|&it| self.alone(site.at(it))).collect();
                let start = Template::form("node").text(words::quote(&outline.node) + ", ");
                let start = start.ty(node.ty).text(", [").list(children).text("]");
                self.details(start, kind, &outline).text(")")
            }
        }
    }

    fn exact_lambda(&mut self, site: Site, ty: Type, lambda: NodeId) -> Template {
        let tree = self.tree;
        let start = Template::typed_form("lambda", ty).text(", ");
        let NodeKind::Lambda { parameters, body } = &tree[lambda].kind else { return start };
        let body = self.alone(site.at(*body));
        let mut template = start.append(self.function(parameters, body));
        if parameters.iter().any(|it| self.aliases.contains_key(it)) {
            let name = |it: Template, &id: &ParameterId| it.text(words::quote(&tree[id].name));
            template = template.text(", [").separated(parameters, name).text("]");
        }
        template.text(")")
    }

    fn details(&self, template: Template, kind: &NodeKind, outline: &Outline) -> Template {
        let mut details = Vec::new();
        let members = Template::atom("")
            .separated(&outline.members, |it, member| self.exact_member(it, member));
        if matches!(kind, NodeKind::MemberInit { .. } | NodeKind::ListInit { .. }) {
            details.push(Template::atom("members: [").append(members).text("]"));
        } else if !outline.members.is_empty() {
            details.push(Template::atom("member: ").append(members));
        }
        for (key, name) in [("operation", &outline.operation), ("name", &outline.name)] {
            details.extend(
                name.as_ref().map(|it| Template::atom(format!("{key}: {}", words::quote(it)))),
            );
        }
        details.extend(outline.type_operand.map(|it| Template::atom("typeOperand: ").ty(it)));
        if details.is_empty() {
            template
        } else {
            template.text(", {").separated(details, Template::append).text("}")
        }
    }

    /// `['Owner', 'Name(Parameters)', 'TypeArgument', …]`.
    fn exact_member(&self, template: Template, member: &MemberRef) -> Template {
        let start = template.text("[").ty(member.owner);
        let start = start.text(format!(", {}", words::quote(&signature(self.types, member.id))));
        member.type_arguments.iter().fold(start, |it, &ty| it.text(", ").ty(ty)).text("]")
    }
}
