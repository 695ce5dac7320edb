//! Help for the exceptions that data without a model leads to: overflow, and mixed columns.

use relinq_base::{Diagnostic, Span};
use relinq_eval::data::first_of_each_kind;
use relinq_tree::{BinaryOp, NodeId, NodeKind};
use relinq_types::Type;

use super::reads::Target;
use crate::{Data, Language, Query};

/// A longer query is not repeated in a help: only its changed part is.
const LONGEST_SHOWN: usize = 400;

impl Query {
    /// Adds to an exception of a run on `data` what the query's text and the data can tell.
    pub(crate) fn with_hints(&self, fault: Diagnostic, data: Option<&Data>) -> Diagnostic {
        match (fault.exception(), fault.span(), data) {
            (Some("OverflowException"), Some(span), _) if let Some(help) = self.widening(span) => {
                fault.with_help(help)
            }
            (Some("RuntimeBinderException" | "ArgumentException"), Some(span), Some(data))
                if self.types.model().is_inferred() =>
            {
                self.mixed_columns(span, data).into_iter().fold(fault, Diagnostic::with_note)
            }
            _ => fault,
        }
    }

    /// For each mixed column that the query reads at `span`, or else anywhere: a row of each kind.
    fn mixed_columns(&self, span: Span, data: &Data) -> Vec<String> {
        let model = self.types.model();
        let mixed = self.reads().into_iter().filter_map(|read| match read.member {
            Target::Member(id) if model[id].ty == Type::DYNAMIC => Some((id, read.span)),
            _ => None,
        });
        let (inside, outside): (Vec<_>, Vec<_>) = mixed.partition(|it| span.to(it.1) == span);
        let columns = if inside.is_empty() { outside } else { inside };
        let mut members: Vec<_> = columns.into_iter().map(|it| it.0).collect();
        members.sort_unstable();
        members.dedup();
        let note = |member| {
            let rows = first_of_each_kind(&self.types, &data.context, member);
            let name = &model[member].name;
            (!rows.is_empty()).then(|| format!("`{name}` has no single type: {}", rows.join(", ")))
        };
        members.into_iter().take(3).filter_map(note).collect()
    }

    /// The help that does the arithmetic at `span` in a wider type.
    fn widening(&self, span: Span) -> Option<String> {
        let text = &self.source.as_ref()?.text;
        let (ty, (at, replacement)) = (self.tree.nodes().filter(|(_, node)| node.span == span))
            .find_map(|(id, _)| self.widen(id, text))?;
        Some(if text.len() <= LONGEST_SHOWN && !text.contains('\n') {
            let (before, after) = (text.get(..at.start())?, text.get(at.end()..)?);
            format!("compute in `{ty}`: `{before}{replacement}{after}`")
        } else {
            format!("compute in `{ty}`: write `{replacement}` for `{}`", text.get(at.range())?)
        })
    }

    /// The wider type for the node `id`, and the edit of `text` that brings it in.
    fn widen(&self, id: NodeId, text: &str) -> Option<(String, (Span, String))> {
        let (node, model) = (&self.tree[id], self.types.model());
        let (operand, computed) = match &node.kind {
            NodeKind::Binary { left, .. } if is_checked_arithmetic(&node.kind) => {
                (Some(*left), node.ty)
            }
            NodeKind::Call { method, arguments, .. } if model[method.id].name == "Sum" => {
                (arguments.get(1).and_then(|&selector| self.lambda_body(selector)), node.ty)
            }
            _ => return None,
        };
        let wider = match self.types.unlifted(computed) {
            Type::INT => "long",
            Type::LONG => "decimal",
            _ => return None,
        };
        let ty = format!("{wider}{}", if self.types.is_nullable(computed) { "?" } else { "" });
        let cast = |value: &str| match self.language {
            Language::CSharp => Some(format!("({ty})({value})")),
            Language::Js | Language::Es3 | Language::Ext => Some(format!("$('{ty}', {value})")),
            _ => None,
        };
        let edit = match operand {
            Some(operand) => {
                let span = self.tree[self.first_operand(operand)].span;
                (span, cast(text.get(span.range())?)?)
            }
            None => {
                let end = node.span.end();
                text.get(..end).filter(|call| call.ends_with("()"))?;
                let selector = match self.language {
                    Language::Es3 => format!("function(n){{return {}}}", cast("n")?),
                    _ => format!("n => {}", cast("n")?),
                };
                (Span::new(end - 2, end), format!("({selector})"))
            }
        };
        Some((ty, edit))
    }

    fn lambda_body(&self, id: NodeId) -> Option<NodeId> {
        match self.tree[id].kind {
            NodeKind::Quote(lambda) => self.lambda_body(lambda),
            NodeKind::Lambda { body, .. } => Some(body),
            _ => None,
        }
    }

    /// The `a` of `a * b + c`. Widening it widens the whole chain.
    fn first_operand(&self, mut id: NodeId) -> NodeId {
        while let kind @ NodeKind::Binary { left, .. } = &self.tree[id].kind
            && is_checked_arithmetic(kind)
        {
            id = *left;
        }
        id
    }
}

fn is_checked_arithmetic(kind: &NodeKind) -> bool {
    use BinaryOp::{AddChecked, MultiplyChecked, SubtractChecked};
    matches!(kind, NodeKind::Binary { op: AddChecked | SubtractChecked | MultiplyChecked, .. })
}
