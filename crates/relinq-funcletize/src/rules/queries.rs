//! LINQ operators that do nothing, or that leave nothing.

use relinq_tree::{NodeId, NodeKind, ParameterId};
use relinq_types::{Constant, DefId, Type};

use crate::linq;
use crate::simplify::{Place, Round, Usage};

impl Round<'_, '_> {
    pub(super) fn query(&mut self, id: NodeId, place: Place) -> Option<NodeId> {
        let NodeKind::Call { method, arguments, .. } = &self.draft[id].kind else { return None };
        let (name, &[source, function]) =
            (linq::operator(self.draft.types, method)?, &arguments[..])
        else {
            return None;
        };
        let (parameters, body) = self.lambda(function)?;
        let does_nothing = match (name, &self.draft[body].kind, &method.type_arguments[..]) {
            ("Where", NodeKind::Constant(Constant::Bool(false)), _) => {
                return Some(
                    self.draft.replace(id, NodeKind::Constant(Constant::Sequence([].into()))),
                );
            }
            ("Where", NodeKind::Constant(Constant::Bool(true)), _) => true,
            ("Select", NodeKind::Parameter(it), [from, to]) => {
                parameters.first() == Some(it) && from == to
            }
            _ => false,
        };
        let can_stand = place.usage == Usage::Read || self.is_plain_sequence(source);
        (does_nothing && can_stand).then_some(source)
    }

    fn lambda(&self, id: NodeId) -> Option<(&[ParameterId], NodeId)> {
        match &self.draft[id].kind {
            NodeKind::Lambda { parameters, body } => Some((parameters, *body)),
            NodeKind::Quote(lambda) => self.lambda(*lambda),
            _ => None,
        }
    }

    /// Whether `id` would be shown as a list of its elements, as a string, a dictionary or a group
    /// would not.
    fn is_plain_sequence(&self, id: NodeId) -> bool {
        let (types, node) = (self.draft.types, &self.draft[id]);
        match (&node.kind, types.as_named(node.ty)) {
            (_, None | Some((DefId::LIST | DefId::HASH_SET | DefId::IQUERYABLE, _))) => true,
            (NodeKind::Call { method, .. }, _) if linq::operator(types, method).is_some() => {
                let declared = types.as_named(types.model()[method.id].ty);
                let is_ordered = |def: DefId| types.model()[def].name.starts_with("IOrdered");
                declared.is_some_and(|(def, _)| def == DefId::IENUMERABLE || is_ordered(def))
                    && !linq::passes_through(types, method)
            }
            (NodeKind::MemberAccess { .. }, Some((def, &[element]))) => {
                DefId::ARRAY_INTERFACES.contains(&def)
                    && element != Type::CHAR
                    && types.arguments_of(element, DefId::KEY_VALUE_PAIR).is_none()
            }
            _ => false,
        }
    }
}
