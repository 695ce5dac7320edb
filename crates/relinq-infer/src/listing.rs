//! Bindings as text, for people.

use std::fmt::{Display, from_fn};

use relinq_lookup::Family;
use relinq_types::{MemberRef, Types};

use crate::{BindingKind, Bindings, VariableId};

impl Bindings {
    /// One line for each binding that is used: its number, span, type, meaning and operands.
    pub fn listing(&self, types: &Types) -> impl Display {
        from_fn(move |f| {
            let mut numbers = vec![0; self.count()];
            for (number, (id, binding)) in self.reached().enumerate() {
                numbers[id.index()] = number;
                let meaning = self.meaning(types, &binding.kind);
                write!(f, "#{number} {:?} {} = {meaning}", binding.span, types.brief(binding.ty))?;
                binding
                    .kind
                    .operands()
                    .iter()
                    .try_for_each(|operand| write!(f, " #{}", numbers[operand.index()]))?;
                writeln!(f)?;
            }
            Ok(())
        })
    }

    fn meaning(&self, types: &Types, kind: &BindingKind) -> String {
        let member = |member: &MemberRef| types.brief_member(member).to_string();
        let name = |&variable: &VariableId| self[variable].name.as_str();
        let operator = |symbol: &str, family: &Family| match family {
            Family::UserDefined(method) => member(method),
            _ => format!("predefined {symbol}"),
        };
        match kind {
            BindingKind::Constant(value) => format!("constant {value:?}"),
            BindingKind::Default => "default".to_owned(),
            BindingKind::Variable(variable) => format!("variable {}", name(variable)),
            BindingKind::Convert { conversion, .. } => format!("convert {conversion:?}"),
            BindingKind::UserConversion { method, .. }
            | BindingKind::Member { member: method, .. } => member(method),
            BindingKind::Unary { operator: op, family, .. } => operator(op.symbol(), family),
            BindingKind::Binary { operator: op, family, .. } => operator(op.symbol(), family),
            BindingKind::Coalesce { .. } => "??".to_owned(),
            BindingKind::Conditional { .. } => "?:".to_owned(),
            BindingKind::Is { tested, .. } => format!("is {}", types.brief(*tested)),
            BindingKind::As(_) => "as".to_owned(),
            BindingKind::Lambda { parameters, .. } => {
                format!("lambda ({})", parameters.iter().map(name).collect::<Vec<_>>().join(", "))
            }
            BindingKind::MethodGroup { method, .. } => format!("delegate of {}", member(method)),
            BindingKind::AnonymousMember { index, .. } => format!("member {index} of"),
            BindingKind::Invoke { .. } => "invoke".to_owned(),
            BindingKind::ArrayElement { .. } => "element".to_owned(),
            BindingKind::Blank | BindingKind::Anonymous(_) | BindingKind::Array(_) => {
                "new".to_owned()
            }
            BindingKind::SizedArray(_) => "new of size".to_owned(),
            BindingKind::SetMembers { assignments, .. } => {
                format!(
                    "set {}",
                    assignments.iter().map(|(set, _)| member(set)).collect::<Vec<_>>().join(", ")
                )
            }
            BindingKind::AddElements { .. } => "add".to_owned(),
            BindingKind::Let { variable, .. } => format!("let {}", name(variable)),
            BindingKind::Exact { outline, .. } => format!("exactly {}", outline.node),
            BindingKind::Dynamic { operation, .. } => format!("dynamic {operation:?}"),
        }
    }
}
