//! Bindings to JSON.

use relinq_base::with_stack;
use relinq_lookup::Family;
use relinq_tree::{NodeKind, NodeList};
use relinq_types::{Constant, MemberRef, Type, Types};
use rustc_hash::FxHashMap;

use super::{
    Document, Entry, Implementation, Kind, Member, Outline, TypeIndex, VERSION, Value, signature,
};
use crate::{BindingId, BindingKind, Bindings};

impl Bindings {
    /// The bindings of a query as JSON, which this and every later release can read back. Those that
    /// the root does not reach are left out, and so are the warnings.
    pub fn to_json(&self, types: &Types) -> String {
        let mut writer =
            Writer { types, document: Document::default(), places: FxHashMap::default() };
        let mut new_ids = vec![BindingId::at(0); self.count()];
        for (place, (id, binding)) in self.reached().enumerate() {
            new_ids[id.index()] = BindingId::at(place);
            let operands = binding.kind.operands().iter().map(|it| new_ids[it.index()]).collect();
            let entry = Entry {
                kind: writer.kind(&binding.kind),
                ty: writer.ty(binding.ty),
                span: binding.span,
                operands,
            };
            writer.document.bindings.push(entry);
        }
        let variables =
            self.variables.iter().map(|it| (it.name.clone(), writer.ty(it.ty))).collect();
        let document = Document {
            version: VERSION,
            variables,
            inputs: self.inputs.to_vec(),
            ..writer.document
        };
        // Every key is a string, so nothing can fail.
        serde_json::to_string(&document).unwrap_or_default()
    }
}

struct Writer<'t> {
    types: &'t Types,
    document: Document,
    places: FxHashMap<Type, TypeIndex>,
}

impl Writer<'_> {
    fn ty(&mut self, ty: Type) -> TypeIndex {
        *self.places.entry(ty).or_insert_with(|| {
            self.document.types.push(self.types.spelling(ty).to_string());
            self.document.types.len() - 1
        })
    }

    fn member(&mut self, member: &MemberRef) -> Member {
        Member {
            owner: self.ty(member.owner),
            name: self.types.model()[member.id].name.clone(),
            signature: signature(self.types, member.id),
            type_arguments: member.type_arguments.iter().map(|&it| self.ty(it)).collect(),
        }
    }

    fn implementation(&mut self, family: &Family) -> Implementation {
        match family {
            Family::UserDefined(method) => Implementation::Declared(self.member(method)),
            predefined => Implementation::Predefined(predefined.clone()),
        }
    }

    fn outline(&mut self, outline: &relinq_tree::Outline) -> Outline {
        Outline {
            node: outline.node.clone(),
            members: outline.members.iter().map(|it| self.member(it)).collect(),
            operation: outline.operation.clone(),
            name: outline.name.clone(),
            type_operand: outline.type_operand.map(|it| self.ty(it)),
        }
    }

    fn value(&mut self, constant: &Constant) -> Value {
        with_stack(|| match constant {
            Constant::Real(real) => Value::Real(format!("{real:?}")),
            Constant::Sequence(all) => {
                Value::Sequence(all.iter().map(|it| self.value(it)).collect())
            }
            Constant::Object(all) => Value::Object(all.iter().map(|it| self.value(it)).collect()),
            Constant::Typed(ty, value) => Value::Typed(self.ty(*ty), Box::new(self.value(value))),
            scalar => Value::Scalar(scalar.clone()),
        })
    }

    fn kind(&mut self, kind: &BindingKind) -> Kind {
        use BindingKind as B;
        match *kind {
            B::Constant(ref constant) => Kind::Constant(self.value(constant)),
            B::Default => Kind::Default,
            B::Variable(variable) => Kind::Variable(variable),
            B::Convert { ref conversion, is_cast, is_checked, .. } => {
                Kind::Convert { conversion: conversion.clone(), is_cast, is_checked }
            }
            B::UserConversion { ref method, .. } => Kind::UserConversion(self.member(method)),
            B::Unary { operator, ref family, is_checked, .. } => {
                Kind::Unary { operator, by: self.implementation(family), is_checked }
            }
            B::Binary { operator, ref family, is_checked, .. } => {
                Kind::Binary { operator, by: self.implementation(family), is_checked }
            }
            B::Coalesce { conversion, .. } => {
                Kind::Coalesce(conversion.map(|(variable, _)| variable))
            }
            B::Conditional { .. } => Kind::Conditional,
            B::Is { tested, .. } => Kind::Is(self.ty(tested)),
            B::As(_) => Kind::As,
            B::Lambda { ref parameters, .. } => Kind::Lambda(parameters.to_vec()),
            B::MethodGroup { ref method, .. } => Kind::MethodGroup(self.member(method)),
            B::Member { target, ref member, .. } => {
                Kind::Member { member: self.member(member), has_target: target.is_some() }
            }
            B::AnonymousMember { index, .. } => Kind::AnonymousMember(index),
            B::Invoke { .. } => Kind::Invoke,
            B::ArrayElement { .. } => Kind::ArrayElement,
            B::Blank => Kind::Blank,
            B::SetMembers { ref assignments, .. } => {
                Kind::SetMembers(assignments.iter().map(|(it, _)| self.member(it)).collect())
            }
            B::AddElements { ref calls, .. } => {
                Kind::AddElements(calls.iter().map(|(it, _)| self.member(it)).collect())
            }
            B::Anonymous(_) => Kind::Anonymous,
            B::Array(_) => Kind::Array,
            B::SizedArray(_) => Kind::SizedArray,
            B::Let { variable, .. } => Kind::Let(variable),
            B::Dynamic { ref operation, .. } => {
                let node =
                    NodeKind::Dynamic { operation: operation.clone(), operands: NodeList::new() };
                Kind::Dynamic(
                    self.outline(&relinq_tree::Outline::of(&node, self.types, |_| Type::DYNAMIC)),
                )
            }
            B::Exact { ref outline, .. } => Kind::Exact(self.outline(outline)),
        }
    }
}
