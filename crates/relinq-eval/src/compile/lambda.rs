//! Variables, lambdas, and calls of delegates.

use std::sync::Arc;

use indexmap::IndexSet;
use relinq_base::Diagnostic;
use relinq_tree::{NodeId, NodeKind, ParameterId};
use relinq_types::{MemberRef, Type};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{Compiler, failing, unsupported};
use crate::codes;
use crate::fault::{Exception, SourceSpan};
use crate::runtime::{Code, Frame, Function, invoke, with_values};
use crate::value::{Delegate, Target, Value};

/// Each lambda between a variable and its use captures it, so their number can grow as a square.
const MOST_CAPTURES: usize = 1 << 20;

/// The variables of a function: its parameters, and then those that it captures.
pub(super) type Scope = IndexSet<ParameterId, FxBuildHasher>;

impl<'a> Compiler<'a> {
    pub(super) fn variable(&mut self, parameter: ParameterId, place: SourceSpan) -> Code {
        let Some(scope) = self.scopes.last_mut() else { return unsupported(place) };
        if self.captures >= MOST_CAPTURES && !scope.contains(&parameter) {
            let message =
                format!("the query's lambdas capture more than {MOST_CAPTURES} variables");
            return failing(place, Diagnostic::new(codes::NOT_RUNNABLE, message).into());
        }
        let (index, is_new) = scope.insert_full(parameter);
        self.captures += usize::from(is_new);
        Code::Variable(index)
    }

    /// A function, and the code of each variable that it captures.
    pub(super) fn function(
        &mut self,
        parameters: &[ParameterId],
        body: NodeId,
    ) -> (Function, Vec<Code>) {
        self.scopes.push(parameters.iter().copied().collect());
        let outer_cost = std::mem::replace(&mut self.cost, 1);
        let code = self.node(body);
        let cost = std::mem::replace(&mut self.cost, outer_cost);
        let is_simple = parameters.len() == 1 && cost <= super::vectorize::MOST_STEPS;
        let vectorized = is_simple.then(|| self.condition(body)).flatten();
        let captured = self.close_scope(parameters.len(), body);
        (Function { code, arity: parameters.len(), cost, vectorized }, captured)
    }

    /// The code of each variable that the innermost scope has captured beside its `own`.
    fn close_scope(&mut self, own: usize, body: NodeId) -> Vec<Code> {
        let captured = self.scopes.pop().unwrap_or_default().into_iter().skip(own);
        let captured: Vec<_> =
            captured.map(|variable| self.variable(variable, self.place(body))).collect();
        self.cost += captured.len();
        captured
    }

    pub(super) fn lambda(&mut self, id: NodeId, ty: Type) -> Code {
        let NodeKind::Lambda { parameters, body } = &self.tree[id].kind else {
            return unsupported(self.place(id));
        };
        let (function, captured) = self.function(parameters, *body);
        self.delegate(ty, Target::Lambda(Arc::new(function)), captured)
    }

    pub(super) fn method_group(
        &mut self,
        id: NodeId,
        target: Option<NodeId>,
        method: &MemberRef,
    ) -> Code {
        let place = self.place(id);
        let mut receiver = self.nodes(target);
        if !self.types.model()[method.id].is_static
            && target.is_some_and(|target| !self.types.is_nullable(self.ty(target)))
        {
            let checked = |code: Code| {
                Code::new(move |frame| match code.value(frame)? {
                    Value::Null => frame.at(
                        place,
                        Err(Exception::Argument.because("a delegate cannot call a method of null")),
                    ),
                    receiver => Ok(receiver),
                })
            };
            receiver = receiver.into_iter().map(checked).collect();
        }
        self.delegate(self.ty(id), Target::Method(self.engine.method_for(method), place), receiver)
    }

    fn delegate(&mut self, ty: Type, target: Target, captured: Vec<Code>) -> Code {
        if captured.is_empty() {
            return Code::Constant(Delegate::new(ty, target, std::iter::empty()).into());
        }
        let code = Code::new(move |frame| {
            let captured = captured
                .iter()
                .map(|code| code.value(frame))
                .collect::<Result<SmallVec<[_; 2]>, _>>()?;
            Ok(Delegate::new(ty, target.clone(), captured.into_iter()).into())
        });
        self.costing(6, code)
    }

    pub(super) fn invoke(
        &mut self,
        place: SourceSpan,
        delegate: NodeId,
        arguments: &[NodeId],
    ) -> Code {
        if let NodeKind::Lambda { parameters, body } = &self.tree[delegate].kind {
            return self.bind(parameters, arguments, *body);
        }
        let operands = self.nodes(std::iter::once(delegate).chain(arguments.iter().copied()));
        Code::new(move |frame| {
            with_values(&operands, frame, |values| frame.at(place, invoke(frame.run, values)))
        })
    }

    /// A lambda that is called at once is a `let`: it needs no delegate, and adds no call depth.
    fn bind(&mut self, parameters: &[ParameterId], arguments: &[NodeId], body: NodeId) -> Code {
        if self.as_binding(body).is_some() {
            return self.bind_in_turn(parameters, arguments, body);
        }
        let mut variables = self.nodes(arguments.iter().copied());
        let (function, captured) = self.function(parameters, body);
        variables.extend(captured);
        Code::new(move |frame| {
            with_values(&variables, frame, |values| function.call(frame.run, values, &[]))
        })
    }

    /// The parameters, arguments and body of a lambda that is called at once.
    fn as_binding(&self, id: NodeId) -> Option<(&'a [ParameterId], &'a [NodeId], NodeId)> {
        let tree = self.tree;
        let NodeKind::Invoke { delegate, arguments } = &tree[id].kind else { return None };
        let NodeKind::Lambda { parameters, body } = &tree[*delegate].kind else { return None };
        Some((parameters, arguments, *body))
    }

    /// The bindings of a `let*` share one frame, or each would capture all those before it.
    fn bind_in_turn(&mut self, first: &[ParameterId], values: &[NodeId], mut body: NodeId) -> Code {
        let (mut scope, mut values) = (first.iter().copied().collect::<Scope>(), values.to_vec());
        while let Some((parameters, arguments, inner)) = self.as_binding(body) {
            scope.extend(parameters);
            values.extend(arguments);
            body = inner;
        }
        self.scopes.push(scope);
        let (values, result) = (self.nodes(values), self.node(body));
        let captured = self.close_scope(values.len(), body);
        Code::new(move |frame| {
            let mut variables = vec![Value::Null; values.len()];
            for code in &captured {
                variables.push(code.value(frame)?);
            }
            let evaluate = |code: &Code, captured: &[Value]| {
                code.value(&Frame { run: frame.run, arguments: &[], captured })
            };
            for (place, code) in values.iter().enumerate() {
                variables[place] = evaluate(code, &variables)?;
            }
            evaluate(&result, &variables)
        })
    }
}
