//! LINQ's operators, for what JavaScript lacks. They mean what they do in C#, with callbacks in JavaScript.
//!
//! An operator's declaration says what to do: its type parameters are given shapes, from left to right.

use relinq_types::{DefId, Member, Substitution, Type, TypeKind};

use crate::binder::Bound;
use crate::codes;
use crate::ecma::Lowering;
use crate::ecma::lower::{Argument, Lambda};
use crate::ecma::syntax::{Function, Want};
use crate::ecma::value::{Absent, Kind, Shape, Term};

pub(super) const OPERATORS: &[&str] = &[
    "All",
    "Any",
    "Append",
    "Average",
    "Chunk",
    "Concat",
    "Contains",
    "Count",
    "CountBy",
    "DefaultIfEmpty",
    "Distinct",
    "DistinctBy",
    "ElementAt",
    "ElementAtOrDefault",
    "Except",
    "ExceptBy",
    "First",
    "FirstOrDefault",
    "GroupBy",
    "GroupJoin",
    "Intersect",
    "IntersectBy",
    "Join",
    "Last",
    "LastOrDefault",
    "LongCount",
    "Max",
    "MaxBy",
    "Min",
    "MinBy",
    "Order",
    "OrderBy",
    "OrderByDescending",
    "OrderDescending",
    "Prepend",
    "Reverse",
    "Select",
    "SelectMany",
    "Single",
    "SingleOrDefault",
    "Skip",
    "SkipLast",
    "SkipWhile",
    "Sum",
    "Take",
    "TakeLast",
    "TakeWhile",
    "ThenBy",
    "ThenByDescending",
    "ToArray",
    "ToDictionary",
    "ToList",
    "Union",
    "UnionBy",
    "Where",
    "Zip",
];

pub(super) fn is_operator(name: &str) -> bool {
    OPERATORS.contains(&name)
}

/// An argument, before the shapes of the type parameters are final.
enum Pending {
    Value(Term),
    Lambda(Lambda),
}

impl<'a> Lowering<'_, 'a> {
    pub(super) fn linq(&mut self, source: Term, name: &str, arguments: &[Term]) -> Bound<Term> {
        if let ("Sum" | "Average", [] | [_]) = (name, arguments) {
            return self.total(source, name, arguments.first().copied());
        }
        let Some(operator) = self.overload(name, arguments) else {
            return Err(self.error(
                codes::NO_OVERLOAD,
                format!("no overload of `{name}` takes these arguments"),
                None,
            ));
        };
        let mut shapes = vec![Shape::NEVER; operator.type_parameters.len()];
        let mut pending = Vec::new();
        for (parameter, &argument) in
            operator.parameters.iter().zip([source].iter().chain(arguments))
        {
            pending.push(match self.types.as_func(parameter.ty) {
                None => Pending::Value(self.infer_from(parameter.ty, argument, &mut shapes)?),
                Some((inputs, output)) => {
                    let (function, want) = (
                        self.function(argument)?,
                        if output == Type::BOOL { Want::Truth } else { Want::Value },
                    );
                    let inputs: Vec<_> =
                        inputs.iter().map(|&input| self.instantiate(input, &shapes)).collect();
                    Pending::Lambda(self.lambda_for(function, &inputs, |this, inputs| {
                        this.apply(function, inputs, want)
                            .and_then(|result| this.infer_from(output, result, &mut shapes))
                    })?)
                }
            });
        }
        for (parameter, argument) in operator.parameters.iter().zip(&mut pending) {
            let (declared, value) = match argument {
                Pending::Value(value) => (parameter.ty, value),
                Pending::Lambda(lambda) => (
                    self.types.as_func(parameter.ty).map_or(parameter.ty, |it| it.1),
                    &mut lambda.body,
                ),
            };
            let (shape, given) = (self.instantiate(declared, &shapes), *value);
            *value = self.scoped(|this| match this.types.kind(declared) {
                TypeKind::Parameter(_) => this.coerce(given, shape),
                _ if given.kind.is_array() => {
                    let element = this.element(shape);
                    this.coerce_elements(given, element)
                }
                _ => Ok(given),
            })?;
        }
        let arguments: Vec<_> = pending
            .iter()
            .map(|it| match it {
                Pending::Value(value) => Argument::Value(*value),
                Pending::Lambda(lambda) => Argument::Lambda(lambda),
            })
            .collect();
        let (source, types) = (
            if let Argument::Value(source) = arguments[0] { source } else { source },
            Vec::from_iter(shapes.iter().map(|it| it.ty)),
        );
        let id = self.generic_operator(name, source, &types, &arguments[1..])?;
        if name.contains("Default") || name.starts_with("Min") || name.starts_with("Max") {
            shapes = shapes.into_iter().map(|shape| self.or_default(shape)).collect();
        }
        Ok(Term {
            id,
            shape: Shape { ty: self.binder.ty(id), ..self.instantiate(operator.ty, &shapes) },
        })
    }

    /// The most general overload that takes functions where the arguments are, with as few parameters as they need.
    fn overload(&self, name: &str, arguments: &[Term]) -> Option<&'a Member> {
        let model = self.binder.model;
        let spare_parameters =
            |ty: Type, argument: &Term| match (self.types.as_func(ty), argument.kind) {
                (Some((inputs, _)), Kind::Function(function)) => match self.functions[function] {
                    Function::Closure { parameters, .. } => {
                        inputs.len().checked_sub(parameters.len())
                    }
                    Function::Builtin(_) => inputs.len().checked_sub(1),
                },
                (Some(_), _) | (_, Kind::Function(_)) => None,
                (None, _) => (ty == Type::INT
                    || self.types.element_type(ty).is_some()
                    || matches!(self.types.kind(ty), TypeKind::Parameter(_)))
                .then_some(0),
            };
        let overloads = model[DefId::ENUMERABLE].members_named(name).iter().map(|&id| &model[id]);
        let fitting = overloads.filter(|it| it.parameters.len() == arguments.len() + 1).filter_map(
            |overload| {
                let spare = overload.parameters[1..]
                    .iter()
                    .zip(arguments)
                    .map(|(it, argument)| spare_parameters(it.ty, argument));
                Some((spare.sum::<Option<usize>>()?, overload))
            },
        );
        fitting
            .min_by_key(|&(spare, overload)| {
                (spare, std::cmp::Reverse(overload.type_parameters.len()))
            })
            .map(|it| it.1)
    }

    /// Widens the shapes of the type parameters in `declared` to hold `value`, which it gives in the form that is declared.
    fn infer_from(&mut self, declared: Type, value: Term, shapes: &mut [Shape]) -> Bound<Term> {
        let (declared, value, shape) = match self.types.element_type(declared) {
            Some(element) => {
                self.iterate(value).map(|array| (element, array, self.element(array.shape)))?
            }
            None if declared == Type::INT => return self.integer_of(value),
            None => (declared, value, value.shape),
        };
        if let TypeKind::Parameter(id) = *self.types.kind(declared) {
            let known = &mut shapes[self.binder.model[id].position];
            *known = self.join(*known, shape)?;
        }
        Ok(value)
    }

    /// The shape of `declared`, given those of the type parameters.
    fn instantiate(&mut self, declared: Type, shapes: &[Shape]) -> Shape {
        let types = self.types;
        let ty = types.substitute(
            declared,
            Substitution {
                of_type: &[],
                of_method: &Vec::from_iter(shapes.iter().map(|it| it.ty)),
            },
        );
        match (types.kind(declared), types.element_type(declared)) {
            (&TypeKind::Parameter(id), _) => shapes[self.binder.model[id].position],
            (TypeKind::Named(def @ (DefId::IGROUPING | DefId::DICTIONARY), parts), _) => {
                let [key, value] = [0, 1].map(|position| self.instantiate(parts[position], shapes));
                if *def == DefId::IGROUPING {
                    self.group_shape(key, value)
                } else {
                    Shape::new(ty, Kind::Record(self.entry(key, value)))
                }
            }
            (_, Some(element)) => {
                let element = self.instantiate(element, shapes);
                Shape::new(ty, Kind::Array(self.shapes.add(element)))
            }
            _ => self.shape_of(ty),
        }
    }

    /// A shape that also holds the default of its type.
    fn or_default(&mut self, shape: Shape) -> Shape {
        let kind = if shape.range().is_some() { self.shape_of(shape.ty).kind } else { shape.kind };
        let absent = if self.types.admits_null(shape.ty) {
            shape.absent.max(Absent::Null)
        } else {
            shape.absent
        };
        Shape { kind, absent, ..shape }
    }

    /// `Sum` and `Average`, which pass over `null`. A sum of integers does not overflow 32 bits.
    fn total(&mut self, source: Term, name: &str, selector: Option<Term>) -> Bound<Term> {
        let numbers = selector.map_or(Ok(source), |selector| self.map(source, selector))?;
        let rows = self.rows(numbers);
        let number = self.scoped(|this| {
            let number = if rows.element.kind.is_number() {
                rows.element
            } else {
                this.if_present(rows.element, Self::number_of)?
            };
            let ty = match number.kind {
                Kind::Integer(_) | Kind::Nothing => Type::LONG,
                Kind::Decimal => Type::DECIMAL,
                _ => Type::DOUBLE,
            };
            this.convert_number(number, ty)
        })?;
        self.aggregate(name, rows.source, &[Argument::Lambda(&rows.lambda(number))])
    }
}
