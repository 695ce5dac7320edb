//! Types for data that comes without them.

mod csharp;
mod names;

use relinq_base::{Diagnostic, Limit, Limits};
use relinq_read::shape::{Scalar, Shape, ShapeType, Shapes};
use relinq_read::{DataFile, Progress, codes};
use relinq_types::{DefId, Primitive, Type, TypeKind, Types};
use serde::Serialize;

pub use csharp::declarations;

/// How a model is inferred.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct InferOptions {
    /// Whether dates stay strings unless a date type would write them exactly as they were read.
    pub keeps_date_text: bool,
}

/// The C# declarations of a model that holds every value of `files` without loss.
pub fn infer_model(
    files: &[DataFile],
    limits: &Limits,
    mut progress: impl FnMut(Progress<'_>),
) -> Result<String, Diagnostic> {
    Ok(declarations(&Shapes::of_files(files, limits, &mut progress)?, InferOptions::default()))
}

/// As [`infer_model`], for a Rust value whose fields or keys are the members of `ctx`.
pub fn infer_model_of<T: Serialize + ?Sized>(
    context: &T,
    limits: &Limits,
) -> Result<String, Diagnostic> {
    let shapes = Shapes::of_value(context, limits)?;
    match shapes.type_of(Shapes::ROOT) {
        ShapeType::Object(_) => Ok(declarations(&shapes, InferOptions::default())),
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
    let ty = structural_type(types, &Shapes::of_json(name, text, limits)?, Shapes::ROOT);
    limits.check(Limit::TypeSize, types.size(ty))?;
    Ok(if ty == Type::DYNAMIC { Type::OBJECT } else { ty })
}

fn structural_type(types: &Types, shapes: &Shapes, shape: Shape) -> Type {
    let part = |shape| structural_type(types, shapes, shape);
    match shapes.type_of(shape) {
        ShapeType::Mixed => Type::DYNAMIC,
        ShapeType::Scalar(Scalar::Date | Scalar::DateTime | Scalar::ZonedDateTime) => Type::STRING,
        ShapeType::Scalar(scalar) if scalar != Scalar::String && shapes.has_null(shape) => {
            types.lifted(primitive(scalar).ty())
        }
        ShapeType::Scalar(scalar) => primitive(scalar).ty(),
        ShapeType::Array(element) => types.array_of(part(element)),
        ShapeType::Dictionary(value) => {
            types.named(DefId::DICTIONARY, &[Type::STRING, part(value)])
        }
        ShapeType::Object(fields) => types.intern(TypeKind::Anonymous(
            fields.iter().map(|(key, &field)| (key.clone(), part(field))).collect(),
        )),
    }
}

fn primitive(scalar: Scalar) -> Primitive {
    match scalar {
        Scalar::Bool => Primitive::Bool,
        Scalar::Int => Primitive::Int,
        Scalar::Long => Primitive::Long,
        Scalar::Double => Primitive::Double,
        Scalar::Decimal => Primitive::Decimal,
        Scalar::Date => Primitive::DateOnly,
        Scalar::DateTime => Primitive::DateTime,
        Scalar::ZonedDateTime => Primitive::DateTimeOffset,
        Scalar::String => Primitive::String,
    }
}
