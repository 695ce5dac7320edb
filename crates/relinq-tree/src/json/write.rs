//! From a tree to its JSON.

use relinq_base::{Span, with_stack};
use relinq_types::{Constant, MemberRef, Type, TypeKind, Types};
use rustc_hash::FxHashMap;

use super::{
    DYNAMIC_NAME, Document, Index, Indexes, MemberEntry, NodeEntry, ParameterEntry, TypeEntry,
    VERSION, VOID_NAME, full_name,
};
use crate::member::reflected_name;
use crate::{Node, NodeKind, Outline, ParameterId, Tree};

impl Tree {
    /// The tree as JSON, which every later release can read.
    pub fn to_json(&self, types: &Types) -> String {
        let mut writer = Writer {
            tree: self,
            types,
            document: Document { version: VERSION, ..Document::default() },
            type_indexes: FxHashMap::default(),
            member_indexes: FxHashMap::default(),
            parameter_indexes: FxHashMap::default(),
        };
        writer.document.inputs = writer.parameters(self.inputs());
        writer.document.nodes = self.nodes().map(|(_, node)| writer.node(node)).collect();
        // Only a map whose keys are not strings could fail, and there is none.
        serde_json::to_string(&writer.document).unwrap_or_default()
    }
}

pub(super) struct Writer<'a> {
    tree: &'a Tree,
    pub(super) types: &'a Types,
    document: Document,
    type_indexes: FxHashMap<Type, Index>,
    member_indexes: FxHashMap<MemberEntry, Index>,
    parameter_indexes: FxHashMap<ParameterId, Index>,
}

fn append<T>(entries: &mut Vec<T>, entry: T) -> Index {
    entries.push(entry);
    (entries.len() - 1) as Index
}

impl Writer<'_> {
    fn node(&mut self, node: &Node) -> NodeEntry {
        let tree = self.tree;
        let outline = Outline::of(&node.kind, self.types, |child| tree[child].ty);
        let mut entry = NodeEntry {
            node: outline.node,
            ty: self.ty(node.ty),
            children: node.kind.children().iter().map(|child| child.index() as Index).collect(),
            members: outline.members.iter().map(|member| self.member(member)).collect(),
            operation: outline.operation,
            name: outline.name,
            type_operand: outline.type_operand.map(|ty| self.ty(ty)),
            span: Some(node.span).filter(|&span| span != Span::default()),
            ..NodeEntry::default()
        };
        match &node.kind {
            NodeKind::Constant(Constant::Null) => {}
            NodeKind::Constant(constant) => entry.value = Some(self.value(node.ty, constant)),
            NodeKind::Parameter(id) => entry.parameter = Some(self.parameter(*id)),
            NodeKind::Lambda { parameters, .. } => entry.parameters = self.parameters(parameters),
            NodeKind::AnonymousMember { target, .. } => {
                let (owner, name) =
                    (self.ty(tree[*target].ty), entry.name.take().unwrap_or_default());
                entry.member = Some(self.intern(MemberEntry { owner, name, ..Default::default() }));
            }
            NodeKind::MemberInit { .. } | NodeKind::ListInit { .. } => {}
            _ => entry.member = entry.members.pop(),
        }
        entry
    }

    fn parameters(&mut self, parameters: &[ParameterId]) -> Indexes {
        parameters.iter().map(|&id| self.parameter(id)).collect()
    }

    fn parameter(&mut self, id: ParameterId) -> Index {
        let entry =
            ParameterEntry { name: self.tree[id].name.clone(), ty: self.ty(self.tree[id].ty) };
        let entries = &mut self.document.parameters;
        *self.parameter_indexes.entry(id).or_insert_with(|| append(entries, entry))
    }

    fn member(&mut self, member: &MemberRef) -> Index {
        let declared = &self.types.model()[member.id];
        let entry = MemberEntry {
            owner: self.ty(member.owner),
            name: reflected_name(self.types, member).into(),
            arguments: member.type_arguments.iter().map(|&ty| self.ty(ty)).collect(),
            parameters: (!declared.is_value())
                .then(|| declared.parameters.iter().map(|it| self.ty(it.ty)).collect()),
            result: declared.is_conversion().then(|| self.ty(declared.ty)),
        };
        self.intern(entry)
    }

    fn intern(&mut self, entry: MemberEntry) -> Index {
        let entries = &mut self.document.members;
        *self.member_indexes.entry(entry).or_insert_with_key(|it| append(entries, it.clone()))
    }

    pub(super) fn ty(&mut self, ty: Type) -> Index {
        if let Some(&index) = self.type_indexes.get(&ty) {
            return index;
        }
        let entry = with_stack(|| self.type_entry(ty));
        let index = append(&mut self.document.types, entry);
        self.type_indexes.insert(ty, index);
        index
    }

    fn type_entry(&mut self, ty: Type) -> TypeEntry {
        let (types, mut entry) = (self.types, TypeEntry::default());
        match types.kind(ty) {
            TypeKind::Named(def, arguments) => {
                entry.name = Some(full_name(types, *def));
                entry.arguments = arguments.iter().map(|&it| self.ty(it)).collect();
            }
            &TypeKind::Array(element, rank) => {
                (entry.element, entry.rank) = (Some(self.ty(element)), Some(rank));
            }
            TypeKind::Anonymous(members) => {
                let members = members.iter().map(|(name, ty)| (name.clone(), self.ty(*ty)));
                entry.anonymous = Some(members.collect());
            }
            TypeKind::Parameter(id) if types.model()[*id].is_of_method => {
                entry.method_parameter = Some(types.model()[*id].position);
            }
            TypeKind::Parameter(id) => entry.type_parameter = Some(types.model()[*id].position),
            TypeKind::Dynamic => entry.name = Some(DYNAMIC_NAME.into()),
            _ => entry.name = Some(VOID_NAME.into()),
        }
        entry
    }
}
