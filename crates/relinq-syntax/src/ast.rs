//! The one syntax tree that all languages share.
//!
//! What is pure sugar is gone by the time it is built: template strings are concatenations, query
//! syntax is method calls (§12.20.3), and Sympl's `and`, `or` and `if` are conditionals and `Let`.

use relinq_base::{Name, Span, Text, arena_id};
use serde::{Deserialize, Serialize};

use crate::Language;

arena_id! {
    /// An expression of an [`Ast`].
    ExprId
}

/// An arena of expressions: those of one query, or of all the bodies in one model file.
#[derive(Clone, Debug, Serialize)]
pub struct Ast {
    language: Language,
    expressions: Vec<Expr>,
}

impl Ast {
    /// An empty arena for text in `language`.
    pub fn new(language: Language) -> Self {
        Self { language, expressions: Vec::new() }
    }

    /// Makes room for `additional` expressions.
    pub(crate) fn reserve(&mut self, additional: usize) {
        self.expressions.reserve(additional);
    }

    /// How many expressions it has.
    pub fn count(&self) -> usize {
        self.expressions.len()
    }

    /// The language that the text was written in.
    pub fn language(&self) -> Language {
        self.language
    }

    /// Adds an expression whose children are already here.
    #[inline]
    pub fn add(&mut self, kind: ExprKind, span: Span) -> ExprId {
        self.expressions.push(Expr { kind, span });
        ExprId::at(self.expressions.len() - 1)
    }
}

impl std::ops::Index<ExprId> for Ast {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.expressions[id.index()]
    }
}

/// A parsed query. `{}` shows its tree on one line, and `{:#}` a node a line, with spans.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ParsedQuery {
    /// Its expressions.
    pub ast: Ast,
    /// The whole of it.
    pub root: ExprId,
}

/// An expression and the text that it came from.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Where it is.
    pub span: Span,
}

/// The forms of an expression.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's example shows its fields")]
pub enum ExprKind {
    /// `1`, `'a'`, `null`.
    Literal(Literal),
    /// `x` or `List<int>`. Type keywords such as `int` are names too.
    Name(GenericName),
    /// `this`, in a model's bodies.
    This,
    /// `(x)`.
    Parenthesized(ExprId),
    /// `target.name`, and `target!.name`.
    Member { target: ExprId, name: GenericName },
    /// `callee(arguments)`.
    Call { callee: ExprId, arguments: Vec<Argument> },
    /// `target[arguments]`, and `target![arguments]`.
    Index { target: ExprId, arguments: Vec<Argument> },
    /// `receiver?.a.b[0]`. `access` is the rest of the chain, built on [`Self::ConditionalReceiver`].
    NullConditional { receiver: ExprId, access: ExprId },
    /// The value that the nearest [`Self::NullConditional`] found not to be null.
    ConditionalReceiver,
    /// `-operand`.
    Unary { operator: UnaryOperator, operand: ExprId },
    /// `left + right`.
    Binary { operator: BinaryOperator, left: ExprId, right: ExprId },
    /// `left ?? right`.
    Coalesce { left: ExprId, right: ExprId },
    /// `test ? when_true : when_false`.
    Conditional { test: ExprId, when_true: ExprId, when_false: ExprId },
    /// `(parameters) => body`, or `function(parameters){return body}`.
    Lambda { parameters: Vec<LambdaParameter>, body: ExprId },
    /// `(ty)operand` or `cast<ty>(operand)`; without a type, `cast operand`.
    Cast { ty: Option<TypeSyntax>, operand: ExprId },
    /// `operand is ty`, and `instanceof`, `extends` and `implements`. In C#, a type that is
    /// only names may turn out to be a `constant` instead.
    Is { operand: ExprId, ty: TypeSyntax, constant: Option<ExprId> },
    /// `operand is pattern`, for any pattern but a lone type or `null`.
    Matches { operand: ExprId, pattern: ExprId },
    /// A pattern that has an operator. Any other is written as an expression: a constant, the name of a type, or `_`.
    Pattern(Pattern),
    /// `operand switch { arms }`.
    Switch { operand: ExprId, arms: Vec<Arm> },
    /// `throw exception`, in a model's bodies.
    Throw(ExprId),
    /// `operand is null`.
    IsNull(ExprId),
    /// `operand as ty`.
    As { operand: ExprId, ty: TypeSyntax },
    /// `default(T)`, or `default`.
    Default(Option<TypeSyntax>),
    /// `nameof(operand)` in a query, and its value. In a model, only the value is kept.
    NameOf { operand: ExprId, name: Name },
    /// `checked(operand)` or `unchecked(operand)`.
    Checked { is_checked: bool, operand: ExprId },
    /// `new ty(arguments) { initializer }`; without a type, `new(arguments)`.
    New { ty: Option<TypeSyntax>, arguments: Vec<Argument>, initializer: Option<Initializer> },
    /// `new T[sizes] { elements }`. `ty` is the array's type. The rows of a rectangular array are
    /// [`Self::Array`]s.
    NewArray { ty: TypeSyntax, sizes: Vec<ExprId>, elements: Option<Vec<ExprId>> },
    /// `[a, b]` or `new[] { a, b }`.
    Array(Vec<ExprId>),
    /// `new[,] { rows }`, a rectangular array whose element type is inferred. Rows are [`Self::Array`]s.
    Grid { rank: u8, rows: Vec<ExprId> },
    /// `{A: a}` or `new { A = a }`. Names that the source leaves out are filled in.
    Object(Vec<Assignment>),
    /// `$"text{hole}"`.
    Interpolation(Vec<InterpolationPart>),
    /// `target[start:end]`.
    Slice { target: ExprId, start: Option<ExprId>, end: Option<ExprId> },
    /// `start..end`.
    Range { start: ExprId, end: ExprId },
    /// One binding of Sympl's `let*`.
    Let { name: Identifier, value: ExprId, body: ExprId },
    /// Sympl's truth test: whether the operand is neither `nil` nor `false`.
    Truth(ExprId),
}

/// The operators of patterns.
#[derive(Clone, Copy, Debug, Serialize)]
pub enum Pattern {
    /// `< constant`, and likewise `<=`, `>` and `>=`.
    Relation(BinaryOperator, ExprId),
    /// `not pattern`.
    Not(ExprId),
    /// `left and right`.
    And(ExprId, ExprId),
    /// `left or right`.
    Or(ExprId, ExprId),
}

/// `pattern when guard => value`.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Arm {
    /// What the operand must match.
    pub pattern: ExprId,
    /// What must hold besides.
    pub guard: Option<ExprId>,
    /// The result.
    pub value: ExprId,
}

/// A literal, before it has a type.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub enum Literal {
    /// `null` or `nil`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A whole number. A minus sign is an operator.
    Integer(u64, IntegerSuffix),
    /// The digits of a real number, such as `0.5` or `1.5e-3`, without separators or suffix.
    Real(Name, RealSuffix),
    /// A C# character.
    Char(u16),
    /// A string, with its escapes resolved.
    String(Text),
}

/// The letters after an integer (§6.4.5.3).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct IntegerSuffix {
    /// `u`.
    pub unsigned: bool,
    /// `l`.
    pub long: bool,
}

/// The letter after a real number (§6.4.5.4).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum RealSuffix {
    /// None.
    None,
    /// `f`.
    Float,
    /// `d`.
    Double,
    /// `m`.
    Decimal,
}

macro_rules! operators {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $symbol:literal $method:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = concat!("`", $symbol, "`")] $variant,)*
        }

        impl $name {
            /// Every operator of this arity.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// How the operator is written.
            pub fn symbol(self) -> &'static str {
                match self {
                    $(Self::$variant => $symbol,)*
                }
            }

            /// The name of the method that overloads it.
            pub fn method_name(self) -> &'static str {
                match self {
                    $(Self::$variant => $method,)*
                }
            }
        }
    };
}

operators! {
    /// An operator with one operand.
    UnaryOperator {
        Plus "+" "op_UnaryPlus",
        Minus "-" "op_UnaryNegation",
        Not "!" "op_LogicalNot",
        Complement "~" "op_OnesComplement",
    }
}

operators! {
    /// An operator with two operands.
    BinaryOperator {
        Multiply "*" "op_Multiply",
        Divide "/" "op_Division",
        Remainder "%" "op_Modulus",
        Add "+" "op_Addition",
        Subtract "-" "op_Subtraction",
        LeftShift "<<" "op_LeftShift",
        RightShift ">>" "op_RightShift",
        Less "<" "op_LessThan",
        LessOrEqual "<=" "op_LessThanOrEqual",
        Greater ">" "op_GreaterThan",
        GreaterOrEqual ">=" "op_GreaterThanOrEqual",
        Equal "==" "op_Equality",
        NotEqual "!=" "op_Inequality",
        StrictEqual "===" "op_Equality",
        StrictNotEqual "!==" "op_Inequality",
        AlmostEqual "~=" "op_AlmostEqual",
        And "&" "op_BitwiseAnd",
        ExclusiveOr "^" "op_ExclusiveOr",
        Or "|" "op_BitwiseOr",
        AndAlso "&&" "op_BitwiseAnd",
        OrElse "||" "op_BitwiseOr",
    }
}

/// The method names of the operators that are neither a [`UnaryOperator`] nor a [`BinaryOperator`].
pub mod operator_names {
    /// `implicit operator`.
    pub const IMPLICIT: &str = "op_Implicit";
    /// `explicit operator`.
    pub const EXPLICIT: &str = "op_Explicit";
    /// `operator true`.
    pub const TRUE: &str = "op_True";
    /// `operator false`.
    pub const FALSE: &str = "op_False";
    /// `operator .`.
    pub const MEMBER_ACCESS: &str = "op_MemberAccess";
    /// `operator ?.`.
    pub const SAFE_MEMBER_ACCESS: &str = "op_SafeMemberAccess";
}

/// A name and where it stands.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Identifier {
    /// The name, without `@` or quotes.
    pub text: Name,
    /// Where it is.
    pub span: Span,
}

/// A name that may have type arguments.
#[derive(Clone, Debug, Serialize)]
pub struct GenericName {
    /// The name.
    pub identifier: Identifier,
    /// What stands between `<` and `>`.
    pub type_arguments: Vec<TypeSyntax>,
}

/// An argument of a call, an index or a constructor.
#[derive(Clone, Debug, Serialize)]
pub struct Argument {
    /// The parameter that it names, if it does.
    pub name: Option<Identifier>,
    /// Its value.
    pub value: ExprId,
}

/// `Name = value` or `Name: value`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Assignment {
    /// The member.
    pub name: Identifier,
    /// Its value.
    pub value: ExprId,
}

/// The braces after `new T(…)`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum Initializer {
    /// `{ A = a }`, and `{ }`.
    Members(Vec<Assignment>),
    /// `{ a, { k, v } }`: the arguments of each call of `Add`.
    Elements(Vec<Vec<ExprId>>),
    /// `{ [k] = v }`: keys and their values.
    Entries(Vec<(ExprId, ExprId)>),
}

/// A parameter of a lambda.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LambdaParameter {
    /// Its name. A transparent identifier is `$0`, `$1`, ….
    pub name: Identifier,
    /// Its type, if that is written.
    pub ty: Option<Box<TypeSyntax>>,
    /// Whether it is a transparent identifier (§12.20.3.8): the members of its anonymous type are
    /// in scope too, and so are the members of those that are transparent identifiers themselves.
    pub is_transparent: bool,
}

/// A piece of an interpolated string.
#[derive(Clone, Debug, Serialize)]
pub enum InterpolationPart {
    /// Literal text, with escapes and doubled braces resolved.
    Text(Text),
    /// `{value,alignment:format}`.
    Hole {
        /// What is formatted.
        value: ExprId,
        /// The least width; negative to align left.
        alignment: Option<ExprId>,
        /// The format string.
        format: Option<Text>,
    },
}

/// The most dimensions that a .NET array can have.
pub const MOST_DIMENSIONS: u8 = 32;

/// A type as it is written.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TypeSyntax {
    /// What it is.
    pub kind: TypeSyntaxKind,
    /// Where it is.
    pub span: Span,
}

/// The forms of a written type.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum TypeSyntaxKind {
    /// `int`, `void`, `dynamic`, `Order` or `System.Collections.Generic.List<int>`.
    Path(Vec<GenericName>),
    /// `T?`.
    Nullable(Box<TypeSyntax>),
    /// An element type and a rank. `int[][,]` is an array of rank 1 whose elements are `int[,]`.
    Array(Box<TypeSyntax>, u8),
    /// `{Name: string, Id: int}`, which only the strings of `$` forms and options can spell.
    Anonymous(Vec<(Identifier, TypeSyntax)>),
    /// A tuple, pointer or other type that is parsed but has no meaning here, and what it is called.
    Unsupported(&'static str),
}
