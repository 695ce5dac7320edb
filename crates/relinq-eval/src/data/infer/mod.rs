//! Types for data that comes without them.

mod csharp;
mod shape;
mod survey;

use relinq_base::{Diagnostic, Limit, Limits};
use relinq_types::{Type, TypeKind, Types};
use serde::Serialize;

use super::file::{DataFile, Progress};
use super::json::Parser;
use super::serialize;
use super::sink::Sink;
use crate::codes;
use shape::{Layout, Shape, Shapes};
use survey::Survey;

/// The C# declarations of a model that holds every value of `files` without loss.
pub fn infer_model(
    files: &[DataFile],
    limits: &Limits,
    mut progress: impl FnMut(Progress<'_>),
) -> Result<String, Diagnostic> {
    let mut survey = Survey::default();
    survey.begin_object()?;
    for file in files {
        file.send(&mut survey, limits, &mut progress, |_, _| None)?;
    }
    survey.end()?;
    Ok(csharp::declarations(&survey.finish()))
}

/// As [`infer_model`], for a Rust value whose fields or keys are the members of `ctx`.
pub fn infer_model_of<T: Serialize + ?Sized>(
    context: &T,
    limits: &Limits,
) -> Result<String, Diagnostic> {
    let mut survey = Survey::default();
    serialize::send(context, &mut survey, limits)?;
    let shapes = survey.finish();
    match shapes.layout(Shapes::ROOT) {
        Layout::Object(_) => Ok(csharp::declarations(&shapes)),
        _ => Err(Diagnostic::new(
            codes::DATA_MISMATCH,
            "the value of `ctx` must be a struct or a map",
        )),
    }
}

/// The type of one JSON value, made without declarations. Messages call the text `name`.
///
/// Arrays are arrays and objects anonymous. A string is a `string` whatever it reads as, so that
/// what a user types cannot change what a query means.
pub fn infer_type(
    types: &Types,
    name: &str,
    text: &str,
    limits: &Limits,
) -> Result<Type, Diagnostic> {
    limits.check(Limit::DataBytes, text.len())?;
    let mut survey = Survey::default();
    Parser::new(text, limits).only_value(&mut survey).map_err(|fault| fault.in_file(name, text))?;
    let ty = structural_type(types, &survey.finish(), Shapes::ROOT);
    limits.check(Limit::TypeSize, types.size(ty))?;
    Ok(if ty == Type::DYNAMIC { Type::OBJECT } else { ty })
}

fn structural_type(types: &Types, shapes: &Shapes, shape: Shape) -> Type {
    let part = |shape| structural_type(types, shapes, shape);
    match shapes.layout(shape) {
        Layout::Mixed => Type::DYNAMIC,
        Layout::Text(_) => Type::STRING,
        Layout::Plain(ty) if shapes.has_null(shape) => types.lifted(ty.ty()),
        Layout::Plain(ty) => ty.ty(),
        Layout::Array(element) => types.array_of(part(element)),
        Layout::Dictionary(value) => {
            types.named(relinq_types::DefId::DICTIONARY, &[Type::STRING, part(value)])
        }
        Layout::Object(fields) => types.intern(TypeKind::Anonymous(
            fields.iter().map(|(key, &field)| (key.clone(), part(field))).collect(),
        )),
    }
}
