//! Members as things that can be called: native, stored, from the model, or chosen by the receiver.

use std::sync::OnceLock;

use relinq_base::{Diagnostic, ErrorKind};
use relinq_tree::Tree;
use relinq_types::{
    Dispatch, FileId, Implementation, Member, MemberId, MemberKind, MemberRef, Obstacle, Type,
    Types,
};

use super::native::Native;
use super::refusal::{not_runnable, refusal, unknown_state};
use super::{Call, Engine, Function, Run, Site};
use crate::cache::{Cache, Interner};
use crate::fault::{Fault, Origin, Outcome, SourceSpan};
use crate::memory::Charge;
use crate::value::{MethodId, Value, unexpected};

/// The methods of a program, each under its member and the way in which it is used.
pub(crate) type Methods = Interner<(MemberRef, Usage), Method>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Usage {
    /// The member itself, whatever overrides it.
    Direct,
    /// Whatever the receiver's run-time type has for the member.
    Dispatched,
    /// The initialiser of a stored member.
    Initializer,
}

pub(crate) struct Method {
    pub(crate) site: Site,
    action: Action,
}

enum Action {
    Native(&'static Native),
    Read(usize),
    Constant(Value),
    Body(LateBody),
    /// A static field or automatic property, whose initialiser runs once.
    Static(LateBody, Turn, OnceLock<Value>),
    /// What each run-time type has for the member.
    Dispatch(Cache<Type, MethodId>),
    /// It cannot be run, for this reason.
    Refuse(Obstacle),
}

/// When a static member gets its value, among those of its type (§15.5.6.2, §15.12).
#[derive(Clone, Copy)]
pub(crate) struct Turn {
    owner: Type,
    order: (usize, MemberId),
}

/// An expression of the model, bound and compiled when it is first run.
struct LateBody {
    file: FileId,
    compiled: OnceLock<Result<LateFunction, Diagnostic>>,
}

/// A function compiled during a run. It counts towards the limits, since generic recursion can
/// make any number of them.
pub(crate) struct LateFunction {
    pub(crate) function: Function,
    _charge: Charge,
}

impl LateFunction {
    /// The steps that binding and compiling a small tree take.
    pub(crate) const STEPS: usize = 2000;
    const STEPS_PER_NODE: usize = 200;
    const BYTES_PER_NODE: usize = 512;

    pub(crate) fn new(run: &Run<'_>, tree: &Tree, origin: Origin) -> Outcome<Self> {
        run.spend(tree.nodes().len() * Self::STEPS_PER_NODE)?;
        let charge = Charge::reserve(tree.nodes().len() * Self::BYTES_PER_NODE)?;
        Ok(Self { function: (run.engine().compile)(run.engine(), tree, origin), _charge: charge })
    }
}

/// Whether a use of `member` must look at the run-time type of its receiver.
///
/// The natives of `object` and of other core classes find a model's overrides themselves.
pub(crate) fn needs_dispatch(types: &Types, member: &MemberRef) -> bool {
    let declared = &types.model()[member.id];
    let owner = &types.model()[declared.owner];
    let finds_overrides =
        member.owner == Type::OBJECT || owner.is_core && declared.dispatch != Dispatch::Virtual;
    declared.dispatch != Dispatch::Static && !owner.is_sealed && !finds_overrides
}

impl Engine {
    /// The method that a use of `member` in a tree calls.
    pub(crate) fn method_for(&self, member: &MemberRef) -> MethodId {
        self.method(
            member,
            if needs_dispatch(&self.types, member) { Usage::Dispatched } else { Usage::Direct },
        )
    }

    pub(crate) fn method(&self, member: &MemberRef, usage: Usage) -> MethodId {
        MethodId(self.methods.intern(&(member.clone(), usage), |position| {
            let site = Site::new(&self.types, MethodId(position), member);
            Method { action: Action::new(self, &site, usage), site }
        }))
    }

    #[inline]
    pub(crate) fn site(&self, id: MethodId) -> &Site {
        &self.methods[id.0].site
    }
}

impl Action {
    fn new(engine: &Engine, site: &Site, usage: Usage) -> Self {
        let types = &*engine.types;
        let declared: &Member = &types.model()[site.member.id];
        let late = |file| LateBody { file, compiled: OnceLock::new() };
        match (&declared.kind, &declared.implementation) {
            _ if usage == Usage::Dispatched => Self::Dispatch(Cache::default()),
            (MemberKind::Constant(value), _) => {
                Self::Constant(Value::from_constant(types, site.result, value))
            }
            (_, Implementation::Stored { initializer: Some(body), .. })
                if usage == Usage::Initializer =>
            {
                Self::Body(late(body.file))
            }
            _ if let (Usage::Initializer, Some(obstacle)) =
                (usage, declared.skipped_initializer) =>
            {
                Self::Refuse(obstacle)
            }
            (_, Implementation::Stored { slot, .. }) => Self::Read(*slot),
            (_, &Implementation::Once { body, statement }) => {
                let turn = Turn { owner: site.member.owner, order: (statement, site.member.id) };
                Self::Static(late(body.file), turn, OnceLock::new())
            }
            (_, Implementation::Expression(body)) => Self::Body(late(body.file)),
            (_, Implementation::Assignments(file, _)) => Self::Body(late(*file)),
            (_, Implementation::Default) => Self::Constant(Value::default_of(types, site.result)),
            (_, Implementation::Skipped(obstacle)) => Self::Refuse(*obstacle),
            _ => engine
                .natives
                .find(types, site.member.id)
                .map_or(Self::Refuse(Obstacle::NoBody), Self::Native),
        }
    }
}

impl Run<'_> {
    /// Calls a method. Its receiver, if it has one, is the first of the `arguments`.
    ///
    /// If it returns a lazy sequence, the errors of reading that point at `place`.
    pub(crate) fn call_method(
        &self,
        id: MethodId,
        arguments: &[&Value],
        place: SourceSpan,
    ) -> Outcome<Value> {
        let Method { site, action } = &self.engine().methods[id.0];
        let receiver = || arguments.first().copied().unwrap_or(&Value::Null);
        match action {
            Action::Native(native) => native.call(&Call { run: self, site, arguments, place }),
            Action::Read(slot) => match receiver() {
                Value::Object(object) => match object.slots().get(*slot) {
                    Some(value) if value.is_unknown() => {
                        match (value.as_link(), self.links.get()) {
                            (Some(link), Some(links)) => links.follow(self.types(), link, object),
                            _ => Err(unknown_state(self.types(), &site.member)),
                        }
                    }
                    value => Ok(value.cloned().unwrap_or_default()),
                },
                other => Err(unexpected(other).into()),
            },
            Action::Constant(value) => Ok(value.clone()),
            Action::Body(body) => body.call(self, site, arguments),
            Action::Static(body, turn, value) => self.read_static(site, body, *turn, value),
            Action::Dispatch(targets) => {
                let ty = receiver().ty().ok_or_else(|| unexpected(receiver()))?;
                let target = targets.get(&ty, || self.target(&site.member, receiver(), ty));
                self.call_method(target, arguments, place)
            }
            Action::Refuse(obstacle) => Err(refusal(self.types(), &site.member, *obstacle)),
        }
    }

    /// Static members are set on first use, where .NET sets them in order of declaration. The two
    /// differ only if an initialiser reads a later member, which is therefore refused.
    fn read_static(
        &self,
        site: &Site,
        body: &LateBody,
        turn: Turn,
        value: &OnceLock<Value>,
    ) -> Outcome<Value> {
        let reader = self.static_turn.get();
        if reader.is_some_and(|reader| reader.owner == turn.owner && reader.order <= turn.order) {
            let reason =
                "a static initialiser or constructor reads it before it is set for the last time";
            return Err(not_runnable(self.types(), &site.member, reason));
        }
        if let Some(value) = value.get() {
            return Ok(value.clone());
        }
        self.static_turn.set(Some(turn));
        let first = body.call(self, site, &[]);
        self.static_turn.set(reader);
        first.map(|first| value.get_or_init(|| first).clone())
    }

    /// Calls a method that no node of the tree names, such as a comparer's `Equals`.
    pub(crate) fn call_implicitly(&self, id: MethodId, arguments: &[&Value]) -> Outcome<Value> {
        self.call_method(id, arguments, SourceSpan::NOWHERE)
    }

    /// The natives of the core library's interfaces serve every receiver that is not an object.
    fn target(&self, member: &MemberRef, receiver: &Value, ty: Type) -> MethodId {
        let types = self.types();
        let is_core = types.definition(member.owner).is_some_and(|owner| owner.is_core);
        if is_core && !matches!(receiver, Value::Object(_)) {
            return self.engine().method(member, Usage::Direct);
        }
        self.engine().method(&types.implementation_for(ty, member), Usage::Direct)
    }
}

impl LateBody {
    fn call(&self, run: &Run<'_>, site: &Site, arguments: &[&Value]) -> Outcome<Value> {
        let compiled = match self.compiled.get() {
            Some(compiled) => compiled,
            None => {
                self.compile(run, &site.member).map(|first| self.compiled.get_or_init(|| first))?
            }
        };
        let compiled = compiled.as_ref().map_err(Diagnostic::clone)?;
        run.nested(|| compiled.function.call(run, arguments, &[]))
    }

    /// A limit ends only this run, so it is the outer error. A body that does not compile is cached.
    #[cold]
    fn compile(
        &self,
        run: &Run<'_>,
        member: &MemberRef,
    ) -> Outcome<Result<LateFunction, Diagnostic>> {
        run.spend(LateFunction::STEPS)?;
        let types = run.types();
        Ok(match relinq_base::with_stack(|| run.engine().binder.body(types, member)) {
            Ok(tree) => Ok(LateFunction::new(run, &tree, Origin::Model(self.file))?),
            Err(cause) => {
                let fault = match cause.kind() {
                    ErrorKind::Limit => Diagnostic::new(cause.code(), cause.message()).into(),
                    _ => not_runnable(
                        types,
                        member,
                        &format!("its body does not compile: {}", cause.message()),
                    ),
                };
                let place = SourceSpan {
                    span: cause.span().unwrap_or_default(),
                    origin: Origin::Model(self.file),
                };
                Err(Fault::at(fault, place, types.model()).into())
            }
        })
    }
}
