//! Text to syntax trees, for every query language and for C# models. Knows no types.
//!
//! A lexer finds the tokens and pairs the brackets. One linear pass then retags the tokens that an
//! LR(1) grammar could not tell apart, and a grammar builds the tree.
//!
//! ```
//! use relinq_base::Limits;
//! use relinq_syntax::{Language, parse_query};
//!
//! let query = parse_query("x => x.Price * 2", Language::Js, &Limits::default())?;
//! assert_eq!(query.to_string(), "(Lambda [x] (Binary * (Member Price x) 2))");
//! # Ok::<(), relinq_base::Diagnostic>(())
//! ```

pub mod ast;
pub mod codes;
pub mod declarations;
mod dump;
mod expression;
mod grammars;
mod language;
mod lex;
mod literal;
mod model;
mod parse;
mod refusals;
mod retag;
mod source;
mod statement;
mod sympl;
mod token;
mod type_syntax;
mod unexpected;

pub use language::{Language, UnknownLanguage};
pub use parse::{SourceToken, parse_model, parse_query, parse_type, tokenize};
