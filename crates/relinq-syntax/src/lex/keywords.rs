//! The reserved words. Those that are keywords only in some places are names until retagging.

use crate::token::Kind;

pub(super) fn javascript(word: &str) -> Kind {
    match word {
        "true" => Kind::True,
        "false" => Kind::False,
        "null" => Kind::Null,
        "new" => Kind::New,
        "return" => Kind::Return,
        "function" => Kind::Function,
        "break" | "case" | "catch" | "class" | "const" | "continue" | "debugger" | "default"
        | "delete" | "do" | "else" | "enum" | "export" | "extends" | "finally" | "for" | "if"
        | "import" | "in" | "instanceof" | "super" | "switch" | "this" | "throw" | "try"
        | "typeof" | "var" | "void" | "while" | "with" => Kind::Refused,
        _ if word.starts_with('@') => Kind::Refused,
        _ => Kind::Name,
    }
}

pub(super) fn ecma(word: &str) -> Kind {
    match word {
        "typeof" => Kind::TypeOf,
        "void" => Kind::Void,
        "in" => Kind::In,
        "instanceof" => Kind::InstanceOf,
        _ => javascript(word),
    }
}

/// §6.4.4.
pub(crate) fn csharp(word: &str) -> Kind {
    match word {
        "bool" | "byte" | "char" | "decimal" | "double" | "float" | "int" | "long" | "object"
        | "sbyte" | "short" | "string" | "uint" | "ulong" | "ushort" | "void" => Kind::TypeKeyword,
        "public" | "static" | "abstract" | "const" | "extern" | "fixed" | "internal" | "out"
        | "override" | "params" | "private" | "protected" | "readonly" | "ref" | "sealed"
        | "unsafe" | "virtual" | "volatile" => Kind::Modifier,
        "true" => Kind::True,
        "false" => Kind::False,
        "null" => Kind::Null,
        "new" => Kind::New,
        "return" => Kind::Return,
        "this" => Kind::This,
        "base" => Kind::Base,
        "is" => Kind::Is,
        "as" => Kind::As,
        "in" => Kind::In,
        "default" => Kind::Default,
        "checked" | "unchecked" => Kind::Checked,
        "sizeof" => Kind::SizeOf,
        "using" => Kind::Using,
        "namespace" => Kind::Namespace,
        "class" => Kind::Class,
        "struct" => Kind::Struct,
        "interface" => Kind::Interface,
        "enum" => Kind::Enum,
        "delegate" => Kind::Delegate,
        "event" => Kind::Event,
        "operator" => Kind::Operator,
        "implicit" | "explicit" => Kind::Conversion,
        "break" | "case" | "catch" | "continue" | "do" | "else" | "finally" | "for" | "foreach"
        | "goto" | "if" | "lock" | "stackalloc" | "switch" | "throw" | "try" | "typeof"
        | "while" | "@" => Kind::Refused,
        // Names with `$` are kept for transparent identifiers.
        _ if word.starts_with('$') => Kind::Refused,
        _ => Kind::Name,
    }
}
