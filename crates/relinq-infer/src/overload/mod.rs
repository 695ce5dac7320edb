//! Overload resolution (§12.6.4), in stages: pair arguments with parameters, infer type arguments,
//! check the conversions, choose. Each loser keeps its reason as data; only `losses` words them.

mod better;
mod bounds;
mod constraints;
mod extension;
mod help;
mod inference;
mod losses;
mod operator;
mod operator_report;
mod pairing;
mod report;
mod winner;

use relinq_base::Span;
use relinq_lookup::{Conversion, hides, unique_best};
use relinq_syntax::ast::Identifier;
use relinq_types::{DefKind, Dispatch, MemberId, MemberRef, Substitution, Type, TypeList};
use smallvec::SmallVec;

pub(crate) use self::bounds::InferenceVariable;
use self::inference::Unfixed;
pub(crate) use self::operator::{Choice, Operation};
use self::pairing::Pairing;
use crate::binder::{Binder, Bound, Construction};
use crate::convert::{Fit, Mode};
use crate::expr::Receiver;
use crate::operand::{Form, Operand};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Argument<'a> {
    pub(crate) name: Option<&'a Identifier>,
    pub(crate) value: Operand,
}

pub(crate) type Arguments<'a> = SmallVec<[Argument<'a>; 3]>;

impl From<Operand> for Argument<'_> {
    fn from(value: Operand) -> Self {
        Self { name: None, value }
    }
}

/// Everything that the choice of an overload depends on.
#[derive(Clone, Copy)]
pub(crate) struct Call<'c, 'a> {
    pub(crate) arguments: &'c [Argument<'a>],
    pub(crate) type_arguments: &'c [Type],
    pub(crate) receiver: Option<Receiver>,
    /// Whether the first argument is the receiver of an extension method.
    pub(crate) is_extension: bool,
    pub(crate) purpose: Purpose,
    pub(crate) mode: Mode,
    /// Where a failure is reported.
    pub(crate) span: Span,
}

impl<'c, 'a> Call<'c, 'a> {
    pub(crate) fn new(arguments: &'c [Argument<'a>], span: Span) -> Self {
        Self {
            arguments,
            type_arguments: &[],
            receiver: None,
            is_extension: false,
            purpose: Purpose::Call,
            mode: Mode::Strict,
            span,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Call,
    /// Making a delegate, where neither `params` nor defaults apply (§10.8).
    Delegate {
        result: Option<Type>,
    },
}

/// One overload, as far as it got.
pub(crate) struct Attempt {
    pub(crate) member: MemberRef,
    /// The override whose parameter names and defaults count (§12.6.2.2).
    declared: MemberId,
    pairing: Pairing,
    /// The type that each argument must convert to.
    pub(crate) targets: TypeList,
    pub(crate) fits: SmallVec<[Fit; 8]>,
    pub(crate) loss: Option<Loss>,
    unfixed: Option<Unfixed>,
}

/// Why an overload does not apply. The later in this list, the nearer it came.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Loss {
    /// It extends another type.
    Receiver,
    TypeArgumentCount,
    ArgumentCount,
    /// The argument at this place names no parameter that is still free.
    ArgumentName(usize),
    /// The lambda at this place has another number of parameters.
    LambdaArity(usize),
    Inference,
    /// The argument at this place does not convert.
    Argument(usize),
    /// Its result does not suit the delegate.
    Result,
    /// The type argument at this place breaks a constraint.
    Constraint(usize),
    Staticness,
    /// A method of a derived type applies.
    Hidden,
}

#[derive(Clone, Copy)]
enum Verdict {
    Winner(usize),
    Tie([usize; 2]),
    NoneApplies,
}

/// The outcome of overload resolution.
pub(crate) struct Resolution<'a> {
    pub(crate) arguments: Arguments<'a>,
    pub(crate) attempts: Vec<Attempt>,
    verdict: Verdict,
    pub(crate) is_extension: bool,
    mode: Mode,
    pub(crate) span: Span,
}

impl Resolution<'_> {
    pub(crate) fn has_applicable(&self) -> bool {
        !matches!(self.verdict, Verdict::NoneApplies)
    }

    pub(crate) fn winner(&self) -> Option<&Attempt> {
        if let Verdict::Winner(winner) = self.verdict { self.attempts.get(winner) } else { None }
    }

    fn nearest_loss(&self) -> Option<Loss> {
        self.attempts.iter().filter_map(|attempt| attempt.loss).max()
    }

    /// Of this failure and the outcome for extension methods, the one that came nearer.
    pub(crate) fn or(self, extended: Self) -> Self {
        // The receiver is an argument of an extension method, and shifts the others.
        let comparable = |loss: Loss| {
            if let Loss::Argument(place) = loss {
                Loss::Argument(place.saturating_sub(1))
            } else {
                loss
            }
        };
        if extended.has_applicable()
            || extended.nearest_loss().map(comparable) > self.nearest_loss()
        {
            extended
        } else {
            self
        }
    }
}

impl<'a> Binder<'a> {
    pub(crate) fn resolve(
        &mut self,
        candidates: impl Iterator<Item = MemberRef>,
        call: Call<'_, 'a>,
    ) -> Bound<Resolution<'a>> {
        let mut attempts = Vec::with_capacity(candidates.size_hint().1.unwrap_or(0));
        for member in candidates {
            attempts.push(self.attempt_either_form(member, call)?);
        }
        self.remove_hidden(&mut attempts, call);
        let mut applicable = SmallVec::<[usize; 8]>::new();
        for (place, attempt) in attempts.iter_mut().enumerate() {
            attempt.loss = attempt.loss.or_else(|| self.late_loss(attempt, call));
            if attempt.loss.is_none() {
                applicable.push(place);
            }
        }
        let verdict = match unique_best(&applicable, |a, b| {
            self.better_member(&attempts[a], &attempts[b], call.arguments)
        }) {
            Some(Ok(winner)) => Verdict::Winner(winner),
            Some(Err(tie)) => Verdict::Tie(tie),
            None => Verdict::NoneApplies,
        };
        let Call { is_extension, mode, span, .. } = call;
        Ok(Resolution {
            arguments: Arguments::from_slice(call.arguments),
            attempts,
            verdict,
            is_extension,
            mode,
            span,
        })
    }

    /// §12.6.4.2: the expanded form of a `params` method counts only if the normal form does not apply.
    fn attempt_either_form(&mut self, member: MemberRef, call: Call<'_, 'a>) -> Bound<Attempt> {
        if !self.model[member.id].has_params() || call.purpose != Purpose::Call {
            return self.attempt(member, false, call);
        }
        let normal = self.attempt(member.clone(), false, call)?;
        if normal.loss.is_none() { Ok(normal) } else { self.attempt(member, true, call) }
    }

    fn attempt(
        &mut self,
        member: MemberRef,
        is_expanded: bool,
        call: Call<'_, 'a>,
    ) -> Bound<Attempt> {
        self.spend(1, call.span)?;
        let declared =
            match (self.model[member.id].dispatch, call.receiver.and_then(Receiver::value)) {
                (Dispatch::Virtual, Some(receiver))
                    if !self.model[member.id].parameters.is_empty() =>
                {
                    self.types.implementation_for(self.ty(receiver), &member).id
                }
                _ => member.id,
            };
        let pairing = Pairing::new(is_expanded);
        let mut attempt = Attempt {
            member,
            declared,
            pairing,
            targets: TypeList::new(),
            fits: SmallVec::new(),
            loss: None,
            unfixed: None,
        };
        attempt.loss = match self.shape_loss(&mut attempt, call) {
            None => self.type_loss(&mut attempt, call)?,
            loss => loss,
        };
        Ok(attempt)
    }

    /// The checks that need neither type arguments nor the body of a lambda.
    fn shape_loss(&self, attempt: &mut Attempt, call: Call<'_, 'a>) -> Option<Loss> {
        let member = &self.model[attempt.member.id];
        if let Some(receiver) = call.arguments.first().filter(|_| call.is_extension)
            && self.type_of(receiver.value).is_some_and(|ty| !self.may_receive(member, ty))
        {
            return Some(Loss::Receiver);
        }
        if !call.type_arguments.is_empty()
            && call.type_arguments.len() != member.type_parameters.len()
        {
            return Some(Loss::TypeArgumentCount);
        }
        if let Err(loss) = attempt.pairing.pair(&self.model[attempt.declared].parameters, call)
            && !(attempt.pairing.parameters.len() == call.arguments.len()
                && self.is_unfinished(call.arguments))
        {
            return Some(loss);
        }
        attempt.targets = attempt.pairing.declared_types(self.types, member);
        let mut pairs = call.arguments.iter().zip(&attempt.targets);
        pairs
            .position(|(argument, &target)| self.has_other_arity(argument.value, target))
            .map(Loss::LambdaArity)
    }

    /// Whether `operand` is a lambda, and `target` a delegate with another number of parameters.
    #[inline]
    fn has_other_arity(&self, operand: Operand, target: Type) -> bool {
        let Form::Lambda(lambda) = operand.form else { return false };
        let delegate = self.types.definition(self.types.as_quoted(target).unwrap_or(target));
        let invoke =
            delegate.filter(|it| it.kind == DefKind::Delegate).and_then(|it| it.members.first());
        let count = self.lambdas[lambda].parameters.len();
        invoke.is_some_and(|&invoke| self.model[invoke].parameters.len() != count)
    }

    fn type_loss(&mut self, attempt: &mut Attempt, call: Call<'_, 'a>) -> Bound<Option<Loss>> {
        let types = self.types;
        let of_type =
            types.as_named(attempt.member.owner).map_or(&[][..], |(_, arguments)| arguments);
        let variables = self.model[attempt.member.id].type_parameters.len();
        if !call.type_arguments.is_empty() {
            attempt.member.type_arguments = TypeList::from_slice(call.type_arguments);
        } else if variables > 0 {
            match self.infer(variables, of_type, &attempt.targets, call)? {
                Ok(inferred) => attempt.member.type_arguments = inferred,
                Err(unfixed) => {
                    attempt.unfixed = Some(unfixed);
                    return Ok(Some(Loss::Inference));
                }
            }
        }
        let substitution = Substitution { of_type, of_method: &attempt.member.type_arguments };
        for target in &mut attempt.targets {
            *target = types.substitute(*target, substitution);
        }
        for (place, (argument, &target)) in call.arguments.iter().zip(&attempt.targets).enumerate()
        {
            let is_receiver = call.is_extension && place == 0;
            let fit = if is_receiver {
                self.receiver_fit(argument.value, target, call.mode)
            } else {
                self.fit(argument.value, target, call.mode)
            };
            match fit? {
                Some(fit) => attempt.fits.push(fit),
                None => {
                    return Ok(Some(if is_receiver {
                        Loss::Receiver
                    } else {
                        Loss::Argument(place)
                    }));
                }
            }
        }
        // Inference leaves an argument out only so that it may adapt, now or at run time.
        let is_excused = call.mode == Mode::Strict
            || variables == 0
            || attempt.fits.contains(&Fit::Adapted)
            || call.arguments.iter().any(|argument| self.is_dynamic(argument.value));
        Ok((!is_excused).then_some(Loss::Inference))
    }

    /// §12.8.10.3: the receiver of an extension method may not change its representation, except by boxing.
    fn receiver_fit(&mut self, receiver: Operand, target: Type, mode: Mode) -> Bound<Option<Fit>> {
        if let Some((ty, (def, _))) = self.type_of(receiver).zip(self.types.as_named(target))
            && self.construction(ty, def) == Construction::One(target)
        {
            return Ok(Some(Fit::Direct));
        }
        Ok(match self.conversion_by_type(receiver, target) {
            Some(Conversion::Identity | Conversion::ImplicitReference | Conversion::Boxing) => {
                Some(Fit::Direct)
            }
            None if matches!(receiver.form, Form::Array(_)) => self.fit(receiver, target, mode)?,
            _ => None,
        })
    }

    /// §12.8.10.2: a method that applies hides all those of its base types.
    fn remove_hidden(&self, attempts: &mut [Attempt], call: Call<'_, 'a>) {
        if call.is_extension || attempts.len() < 2 {
            return;
        }
        let mut owners: TypeList = attempts
            .iter()
            .filter(|attempt| attempt.loss.is_none())
            .map(|attempt| attempt.member.owner)
            .collect();
        owners.dedup();
        for attempt in attempts.iter_mut().filter(|attempt| attempt.loss.is_none()) {
            if owners.iter().any(|&owner| hides(self.types, owner, attempt.member.owner)) {
                attempt.loss = Some(Loss::Hidden);
            }
        }
    }

    /// The checks that come after hiding, so that a method that fails one of them still hides.
    fn late_loss(&self, attempt: &Attempt, call: Call<'_, 'a>) -> Option<Loss> {
        let member = &self.model[attempt.member.id];
        if call.receiver.is_some_and(|receiver| !receiver.reaches(member)) {
            return Some(Loss::Staticness);
        }
        let substitution = self.types.substitution_of(&attempt.member);
        let mut arguments = member.type_parameters.iter().zip(&attempt.member.type_arguments);
        if let Some(place) = arguments.position(|(&parameter, &ty)| {
            self.types.unmet_constraint(parameter, ty, substitution).is_some()
        }) {
            return Some(Loss::Constraint(place));
        }
        match call.purpose {
            Purpose::Delegate { result: Some(wanted) }
                if !self.types.is_assignable(self.types.result_type(&attempt.member), wanted) =>
            {
                Some(Loss::Result)
            }
            _ => None,
        }
    }
}
