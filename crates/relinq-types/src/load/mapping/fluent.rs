//! Reading `OnModelCreating`: the statements and calls that lead to Entity Framework's builders.
//!
//! The code is interpreted, in order, with a [`Builder`] for each value that is one of those builders.
//! Whatever else it does is passed over, and so are its conditions: both branches of an `if` count.

use relinq_base::{Name, with_stack};
use relinq_syntax::ast::{
    Argument, Binding, ExprId, ExprKind, GenericName, StatementKind, TypeSyntax, TypeSyntaxKind,
};
use relinq_syntax::declarations::{self as syntax, MemberKind as Written};

use super::Mapper;
use super::builders::{Builder, Call};
use crate::load::context::last_name;
use crate::{Body, Constant, DefId, FileId, Substitution, Type, TypeList, TypeScope};

/// How many calls of methods are read. Methods that each call the next twice would take exponential time.
const MOST_CALLS: usize = 10_000;

/// One call of a method or lambda that is being read.
#[derive(Clone)]
pub(super) struct Frame {
    /// The class that declares the method, with its type arguments.
    owner: Type,
    /// The class of `this`, which may override the methods that it calls.
    this: Type,
    file: FileId,
    /// The builders that its parameters and locals hold, the latest last.
    locals: Vec<(Name, Builder)>,
}

/// A method with statements, and where it is declared.
#[derive(Clone, Copy)]
pub(super) struct Method<'s> {
    def: DefId,
    file: FileId,
    syntax: &'s syntax::Member,
}

impl<'s> Mapper<'_, 's> {
    pub(super) fn read_fluent_calls(&mut self) {
        for def in self.loader.new_definitions() {
            for part in self.loader.parts_of(def) {
                for syntax in part.syntax.members.iter().filter(|it| takes_builder(it)) {
                    let method = Method { def, file: part.file, syntax };
                    self.configurers.entry(syntax.name.text.clone()).or_default().push(method);
                }
            }
        }
        self.call_on(self.context, "ConfigureConventions", &Builder::Model);
        self.call_on(self.context, "OnModelCreating", &Builder::Model);
    }

    /// Reads every method called `name` that `class` declares or inherits, those of base classes first.
    fn call_on(&mut self, class: Type, name: &str, builder: &Builder) {
        let methods = self.configurers.get(name).cloned().unwrap_or_default();
        for owner in self.loader.types.supertypes(class).into_iter().rev().chain([class]) {
            let def = self.loader.types.as_named(owner).map(|(def, _)| def);
            for &method in methods.iter().filter(|it| Some(it.def) == def) {
                self.read_method(owner, class, method, builder);
            }
        }
    }

    /// Reads `method`, if its first parameter takes `builder`.
    fn read_method(
        &mut self,
        owner: Type,
        this: Type,
        Method { file, syntax, .. }: Method<'_>,
        builder: &Builder,
    ) {
        let (Written::Method { parameters, .. }, Some(block)) = (&syntax.kind, syntax.block) else {
            return;
        };
        let mut frame = Frame {
            owner,
            this,
            file,
            locals: vec![(parameters[0].name.text.clone(), builder.clone())],
        };
        let configured =
            type_arguments(&parameters[0].ty).last().and_then(|it| self.type_in(&frame, it));
        let fits = match (builder, configured) {
            (Builder::Type(scope), Some(class)) => scope.class == class,
            _ => true,
        };
        if fits && self.calls_read < MOST_CALLS && self.methods_open.insert((file, block)) {
            self.calls_read += 1;
            self.read(&mut frame, block);
            self.methods_open.remove(&(file, block));
        }
    }

    /// Reads `Configure` of the class `configuration`, for each entity that it configures.
    pub(super) fn apply_configuration(&mut self, configuration: Type) {
        let types = &self.loader.types;
        let mut classes = Vec::new();
        for owner in types.supertypes(configuration).into_iter().chain([configuration]) {
            let Some((def, _)) =
                types.as_named(owner).filter(|&(def, _)| !types.model()[def].is_core)
            else {
                continue;
            };
            for part in self.loader.parts_of(def) {
                let frame =
                    Frame { owner, this: configuration, file: part.file, locals: Vec::new() };
                let bases = part
                    .syntax
                    .bases
                    .iter()
                    .filter(|it| last_name(it) == Some("IEntityTypeConfiguration"));
                classes.extend(
                    bases.filter_map(|it| self.type_in(&frame, type_arguments(it).first()?)),
                );
            }
        }
        classes.dedup();
        for class in classes {
            let builder = self.entity_builder(class);
            self.call_on(configuration, "Configure", &builder);
        }
    }

    /// `ApplyConfigurationsFromAssembly`: of the project of the `T` in `typeof(T).Assembly`, else of the caller's.
    pub(super) fn apply_all_configurations(&mut self, call: &Call<'_>) {
        let named = call.argument(0).and_then(|it| match *self.kind_in(call.frame, it) {
            ExprKind::Member { target, .. } => self.class_of(call.frame, target),
            _ => None,
        });
        let Some((anchor, _)) = self.loader.types.as_named(named.unwrap_or(call.frame.owner))
        else {
            return;
        };
        let project = self.loader.model().project_of(anchor);
        for def in self.loader.new_definitions() {
            let declared = &self.loader.model()[def];
            if !declared.is_abstract
                && declared.type_parameters.is_empty()
                && self.loader.model().project_of(def) == project
            {
                self.apply_configuration(declared.instance_type);
            }
        }
    }

    /// Reads the expression `id`, and gives the builder that it evaluates to, if any.
    fn read(&mut self, frame: &mut Frame, id: ExprId) -> Option<Builder> {
        with_stack(|| match self.loader.expression(frame.file, id).kind.clone() {
            ExprKind::Name(name) => {
                let mut locals = frame.locals.iter().rev();
                locals
                    .find(|(local, _)| *local == name.identifier.text)
                    .map(|(_, builder)| builder.clone())
            }
            ExprKind::Parenthesized(inner) | ExprKind::Cast { operand: inner, .. } => {
                self.read(frame, inner)
            }
            ExprKind::Assign { value, .. } => self.read(frame, value),
            ExprKind::Call { callee, arguments } => self.read_call(frame, callee, &arguments),
            ExprKind::Block(statements) => {
                statements.iter().fold(None, |_, it| self.read_statement(frame, &it.kind))
            }
            _ => None,
        })
    }

    fn read_statement(&mut self, frame: &mut Frame, statement: &StatementKind) -> Option<Builder> {
        match *statement {
            StatementKind::Local {
                binding: Binding::Name(ref name), value: Some(value), ..
            } => {
                let builder = self.read(frame, value)?;
                frame.locals.push((name.text.clone(), builder));
                None
            }
            StatementKind::If { then, otherwise, .. } => {
                self.read(frame, then);
                self.read(frame, otherwise?)
            }
            StatementKind::Block(id)
            | StatementKind::Expression(id)
            | StatementKind::Return(Some(id)) => self.read(frame, id),
            _ => None,
        }
    }

    fn read_call(
        &mut self,
        frame: &mut Frame,
        callee: ExprId,
        arguments: &[Argument],
    ) -> Option<Builder> {
        let (target, name) = match self.loader.expression(frame.file, callee).kind.clone() {
            ExprKind::Member { target, name } => (Some(target), name),
            ExprKind::Name(name) => (None, name),
            _ => return None,
        };
        if let Some(receiver) = target.and_then(|target| self.read(frame, target)) {
            self.call_extension(&name, &receiver);
            return self.apply(receiver, &Call { frame, name: &name, arguments });
        }
        let builder = self.read(frame, arguments.first()?.value)?;
        let other = target.filter(|&it| !matches!(self.kind_in(frame, it), ExprKind::This));
        let class = other.map_or(Some(frame.this), |it| self.class_of(frame, it))?;
        self.call_on(class, &name.identifier.text, &builder);
        None
    }

    /// Reads the model's own extension methods of that name.
    fn call_extension(&mut self, name: &GenericName, receiver: &Builder) {
        for method in self.configurers.get(&name.identifier.text).cloned().unwrap_or_default() {
            let owner = &self.loader.model()[method.def];
            if owner.is_static() {
                self.read_method(owner.instance_type, owner.instance_type, method, receiver);
            }
        }
    }

    /// Reads the lambda or method group `id` with `builder` as its argument.
    pub(super) fn invoke(
        &mut self,
        frame: &Frame,
        id: ExprId,
        builder: Builder,
    ) -> Option<Builder> {
        match self.loader.expression(frame.file, id).kind.clone() {
            ExprKind::Lambda { parameters, body } => {
                let mut inner = frame.clone();
                inner.locals.push((parameters.first()?.name.text.clone(), builder));
                self.read(&mut inner, body)
            }
            ExprKind::Name(name) => {
                self.call_on(frame.this, &name.identifier.text, &builder);
                None
            }
            _ => None,
        }
    }

    /// The class that `id` names, is the `typeof` of, or makes an object of.
    pub(super) fn class_of(&self, frame: &Frame, id: ExprId) -> Option<Type> {
        match &self.loader.expression(frame.file, id).kind {
            ExprKind::New { ty: Some(ty), .. } | ExprKind::TypeOf(ty) => self.type_in(frame, ty),
            ExprKind::Name(name) => {
                self.loader.types.resolve_simple(name, self.scope_of(frame)?).ok()?
            }
            _ => None,
        }
    }

    pub(super) fn type_in(&self, frame: &Frame, syntax: &TypeSyntax) -> Option<Type> {
        let types = &self.loader.types;
        let of_type: TypeList = types.as_named(frame.owner)?.1.into();
        let ty = types.resolve(syntax, self.scope_of(frame)?).ok()?;
        Some(types.substitute(ty, Substitution { of_type: &of_type, of_method: &[] }))
            .filter(|&ty| !types.is_open(ty))
    }

    fn scope_of(&self, frame: &Frame) -> Option<TypeScope<'static>> {
        Some(TypeScope { within: Some(self.loader.types.as_named(frame.owner)?.0), of_method: &[] })
    }

    pub(super) fn constant_in(&mut self, frame: &Frame, expression: ExprId) -> Option<Constant> {
        let (owner, _) = self.loader.types.as_named(frame.owner)?;
        self.loader.evaluate_in(owner, Body { file: frame.file, expression })
    }

    pub(super) fn kind_in(&self, frame: &Frame, id: ExprId) -> &ExprKind {
        &self.loader.expression(frame.file, id).kind
    }
}

/// Whether it is a method whose first parameter is one of Entity Framework's builders.
fn takes_builder(member: &syntax::Member) -> bool {
    let Written::Method { parameters, .. } = &member.kind else { return false };
    parameters
        .first()
        .and_then(|it| last_name(&it.ty))
        .is_some_and(|name| name.ends_with("Builder"))
}

/// The type arguments of the last name in `ty`.
fn type_arguments(ty: &TypeSyntax) -> &[TypeSyntax] {
    let TypeSyntaxKind::Path(path) = &ty.kind else { return &[] };
    path.last().map_or(&[], |name| &name.type_arguments)
}
