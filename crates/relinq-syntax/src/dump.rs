//! Syntax trees as text, for people.

use std::fmt::{self, Display, Formatter};

use relinq_base::with_stack;

use crate::ast::{Argument, Assignment, Ast, ExprId, ExprKind, GenericName, Initializer};
use crate::ast::{InterpolationPart, LambdaParameter, Literal, ParsedQuery, Pattern, RealSuffix};
use crate::ast::{TypeSyntax, TypeSyntaxKind};

/// Deeper nodes are indented no further, or the text of a long chain would be quadratic.
const DEEPEST_INDENT: usize = 32;

impl Display for ParsedQuery {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.ast.display(self.root).fmt(f)
    }
}

impl Ast {
    /// Shows one expression: `{}` on one line, and `{:#}` a node a line, with spans.
    pub fn display(&self, id: ExprId) -> impl Display {
        fmt::from_fn(
            move |f| if f.alternate() { self.lines(f, "", id, 0) } else { self.line(f, id) },
        )
    }

    fn line(&self, f: &mut Formatter<'_>, id: ExprId) -> fmt::Result {
        let kind = &self[id].kind;
        if matches!(kind, ExprKind::Literal(_) | ExprKind::Name(_) | ExprKind::This) {
            return f.write_str(&label(kind));
        }
        write!(f, "({}", label(kind))?;
        for (role, child) in children(kind) {
            write!(f, " {role}")?;
            with_stack(|| self.line(f, child))?;
        }
        f.write_str(")")
    }

    fn lines(&self, f: &mut Formatter<'_>, role: &str, id: ExprId, depth: usize) -> fmt::Result {
        let (node, indent) = (&self[id], 2 * depth.min(DEEPEST_INDENT));
        write!(f, "{:indent$}", "")?;
        if depth > DEEPEST_INDENT {
            write!(f, "[{depth}] ")?;
        }
        write!(f, "{role}{} @{:?}", label(&node.kind), node.span)?;
        children(&node.kind).into_iter().try_for_each(|(role, child)| {
            writeln!(f)?;
            with_stack(|| self.lines(f, &role, child, depth + 1))
        })
    }
}

/// A node without its children.
fn label(kind: &ExprKind) -> String {
    let typed = |name: &str, ty: &Option<TypeSyntax>| match ty {
        Some(ty) => format!("{name} {ty}"),
        None => name.to_owned(),
    };
    match kind {
        ExprKind::Literal(literal) => literal.to_string(),
        ExprKind::Name(name) => name.to_string(),
        ExprKind::This => "this".into(),
        ExprKind::Parenthesized(_) => "Parenthesized".into(),
        ExprKind::Member { name, .. } => format!("Member {name}"),
        ExprKind::Call { .. } => "Call".into(),
        ExprKind::Index { .. } => "Index".into(),
        ExprKind::NullConditional { .. } => "NullConditional".into(),
        ExprKind::ConditionalReceiver => "Receiver".into(),
        ExprKind::Unary { operator, .. } => format!("Unary {}", operator.symbol()),
        ExprKind::Binary { operator, .. } => format!("Binary {}", operator.symbol()),
        ExprKind::Coalesce { .. } => "Coalesce".into(),
        ExprKind::Conditional { .. } => "Conditional".into(),
        ExprKind::Lambda { parameters, .. } => format!("Lambda [{}]", list(parameters, ", ")),
        ExprKind::Cast { ty, .. } => typed("Cast", ty),
        ExprKind::Is { ty, .. } => format!("Is {ty}"),
        ExprKind::IsNull(_) => "IsNull".into(),
        ExprKind::Matches { .. } => "Matches".into(),
        ExprKind::Pattern(Pattern::Relation(operator, _)) => {
            format!("Pattern {}", operator.symbol())
        }
        ExprKind::Pattern(Pattern::Not(_)) => "Pattern not".into(),
        ExprKind::Pattern(Pattern::And(..)) => "Pattern and".into(),
        ExprKind::Pattern(Pattern::Or(..)) => "Pattern or".into(),
        ExprKind::Switch { .. } => "Switch".into(),
        ExprKind::Throw(_) => "Throw".into(),
        ExprKind::As { ty, .. } => format!("As {ty}"),
        ExprKind::Default(ty) => typed("Default", ty),
        ExprKind::Checked { is_checked: true, .. } => "Checked".into(),
        ExprKind::Checked { is_checked: false, .. } => "Unchecked".into(),
        ExprKind::New { ty, .. } => typed("New", ty),
        ExprKind::NewArray { ty, .. } => format!("NewArray {ty}"),
        ExprKind::Array(_) => "Array".into(),
        ExprKind::Grid { rank, .. } => format!("Grid {rank}"),
        ExprKind::NameOf { .. } => "NameOf".into(),
        ExprKind::Object(_) => "Object".into(),
        ExprKind::Interpolation(parts) => {
            format!("Interpolation {:?}", list(parts, "").to_string())
        }
        ExprKind::Slice { .. } => "Slice".into(),
        ExprKind::Range { .. } => "Range".into(),
        ExprKind::Let { name, .. } => format!("Let {}", name.text),
        ExprKind::Truth(_) => "Truth".into(),
    }
}

/// The children of a node, each after its role where its place does not tell that.
fn children(kind: &ExprKind) -> Vec<(String, ExprId)> {
    match *kind {
        ExprKind::Literal(_) | ExprKind::Name(_) | ExprKind::This => Vec::new(),
        ExprKind::ConditionalReceiver | ExprKind::Default(_) => Vec::new(),
        ExprKind::Parenthesized(operand)
        | ExprKind::Member { target: operand, .. }
        | ExprKind::Unary { operand, .. }
        | ExprKind::Lambda { body: operand, .. }
        | ExprKind::Cast { operand, .. }
        | ExprKind::Is { operand, .. }
        | ExprKind::IsNull(operand)
        | ExprKind::Pattern(Pattern::Relation(_, operand) | Pattern::Not(operand))
        | ExprKind::Throw(operand)
        | ExprKind::As { operand, .. }
        | ExprKind::NameOf { operand, .. }
        | ExprKind::Checked { operand, .. }
        | ExprKind::Truth(operand) => all("", &[operand]),
        ExprKind::NullConditional { receiver: left, access: right }
        | ExprKind::Binary { left, right, .. }
        | ExprKind::Coalesce { left, right }
        | ExprKind::Matches { operand: left, pattern: right }
        | ExprKind::Pattern(Pattern::And(left, right) | Pattern::Or(left, right))
        | ExprKind::Range { start: left, end: right }
        | ExprKind::Let { value: left, body: right, .. } => all("", &[left, right]),
        ExprKind::Conditional { test, when_true, when_false } => {
            all("", &[test, when_true, when_false])
        }
        ExprKind::Switch { operand, ref arms } => {
            let arms = arms.iter().flat_map(|arm| {
                [
                    all("case: ", &[arm.pattern]),
                    all("when: ", arm.guard.as_slice()),
                    all("", &[arm.value]),
                ]
                .concat()
            });
            all("", &[operand]).into_iter().chain(arms).collect()
        }
        ExprKind::Call { callee: target, ref arguments }
        | ExprKind::Index { target, ref arguments } => {
            all("", &[target]).into_iter().chain(arguments.iter().map(argument)).collect()
        }
        ExprKind::New { ref arguments, ref initializer, .. } => {
            arguments.iter().map(argument).chain(initializer.iter().flat_map(initialized)).collect()
        }
        ExprKind::NewArray { ref sizes, ref elements, .. } => {
            [all("size: ", sizes), all("", elements.as_deref().unwrap_or_default())].concat()
        }
        ExprKind::Array(ref elements) | ExprKind::Grid { rows: ref elements, .. } => {
            all("", elements)
        }
        ExprKind::Object(ref members) => members.iter().map(assignment).collect(),
        ExprKind::Interpolation(ref parts) => parts.iter().flat_map(hole).collect(),
        ExprKind::Slice { target, start, end } => {
            [all("", &[target]), all("start: ", start.as_slice()), all("end: ", end.as_slice())]
                .concat()
        }
    }
}

fn all(role: &str, children: &[ExprId]) -> Vec<(String, ExprId)> {
    children.iter().map(|&child| (role.to_owned(), child)).collect()
}

fn argument(Argument { name, value }: &Argument) -> (String, ExprId) {
    (name.as_ref().map(|name| format!("{}: ", name.text)).unwrap_or_default(), *value)
}

fn assignment(Assignment { name, value }: &Assignment) -> (String, ExprId) {
    (format!("{} = ", name.text), *value)
}

fn initialized(initializer: &Initializer) -> Vec<(String, ExprId)> {
    let numbered = |(index, values): (usize, &Vec<_>)| all(&format!("#{index}: "), values);
    let entry = |&(key, value): &_| [("key: ".to_owned(), key), ("value: ".to_owned(), value)];
    match initializer {
        Initializer::Members(members) => members.iter().map(assignment).collect(),
        Initializer::Elements(calls) => calls.iter().enumerate().flat_map(numbered).collect(),
        Initializer::Entries(entries) => entries.iter().flat_map(entry).collect(),
    }
}

fn hole(part: &InterpolationPart) -> Vec<(String, ExprId)> {
    match part {
        InterpolationPart::Text(_) => Vec::new(),
        InterpolationPart::Hole { value, alignment, .. } => {
            [all("", &[*value]), all("alignment: ", alignment.as_slice())].concat()
        }
    }
}

fn list<T: Display>(items: impl IntoIterator<Item = T> + Clone, separator: &str) -> impl Display {
    fmt::from_fn(move |f| {
        items.clone().into_iter().enumerate().try_for_each(|(index, item)| {
            write!(f, "{}{item}", if index == 0 { "" } else { separator })
        })
    })
}

/// As C# would write it.
impl Display for Literal {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Integer(value, suffix) => {
                let letter = |is_there, letter| if is_there { letter } else { "" };
                write!(f, "{value}{}{}", letter(suffix.unsigned, "U"), letter(suffix.long, "L"))
            }
            Self::Real(digits, RealSuffix::None) if digits.contains(['.', 'e', 'E']) => {
                f.write_str(digits)
            }
            Self::Real(digits, RealSuffix::None | RealSuffix::Double) => write!(f, "{digits}d"),
            Self::Real(digits, RealSuffix::Float) => write!(f, "{digits}f"),
            Self::Real(digits, RealSuffix::Decimal) => write!(f, "{digits}m"),
            Self::Char(unit) => write!(f, "'{}'", escaped(&[*unit], '\'')),
            Self::String(text) => write!(f, "\"{}\"", escaped(text.units(), '"')),
        }
    }
}

fn escaped(units: &[u16], quote: char) -> impl Display {
    fmt::from_fn(move |f| {
        char::decode_utf16(units.iter().copied()).try_for_each(|decoded| match decoded {
            Ok(c) if c == quote || matches!(c, '\\' | '\n' | '\r' | '\t') => {
                c.escape_default().fmt(f)
            }
            Ok(c) if c.is_control() => write!(f, "\\u{:04X}", u32::from(c)),
            Ok(c) => write!(f, "{c}"),
            Err(half) => write!(f, "\\u{:04X}", half.unpaired_surrogate()),
        })
    })
}

/// Text as it is, and a hole as `{}` or `{:format}`.
impl Display for InterpolationPart {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => {
                f.write_str(&text.to_string().replace('{', "{{").replace('}', "}}"))
            }
            Self::Hole { format: Some(format), .. } => write!(f, "{{:{format}}}"),
            Self::Hole { format: None, .. } => f.write_str("{}"),
        }
    }
}

impl Display for LambdaParameter {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.ty {
            Some(ty) => write!(f, "{ty} {}", self.name.text),
            None => f.write_str(&self.name.text),
        }
    }
}

impl Display for GenericName {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.identifier.text)?;
        if self.type_arguments.is_empty() {
            return Ok(());
        }
        write!(f, "<{}>", list(&self.type_arguments, ", "))
    }
}

/// As C# would write it.
impl Display for TypeSyntax {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (mut element, mut ranks) = (self, String::new());
        while let TypeSyntaxKind::Array(inner, rank) = &element.kind {
            ranks += &format!("[{}]", ",".repeat(usize::from(*rank).saturating_sub(1)));
            element = inner;
        }
        with_stack(|| match &self.kind {
            TypeSyntaxKind::Path(names) => write!(f, "{}", list(names, ".")),
            TypeSyntaxKind::Nullable(inner) => write!(f, "{inner}?"),
            TypeSyntaxKind::Array(..) => write!(f, "{element}{ranks}"),
            TypeSyntaxKind::Anonymous(members) => {
                let members = members.iter().map(|(name, ty)| format!("{}: {ty}", name.text));
                write!(f, "{{{}}}", list(members, ", "))
            }
            TypeSyntaxKind::Unsupported(what) => write!(f, "({what})"),
        })
    }
}
