//! What to say when overload resolution fails, and why each overload lost.

use relinq_base::Diagnostic;
use relinq_lookup::Better;
use relinq_types::{Member, MemberKind};

use super::{Attempt, Loss, Resolution, Verdict};
use crate::binder::{Binder, Reported};
use crate::codes;
use crate::explain::Way;
use crate::operand::Form;

const MOST_CANDIDATES_LISTED: usize = 5;

impl<'a> Binder<'a> {
    pub(super) fn report_failure(&mut self, resolution: &Resolution<'a>) -> Reported {
        if let Verdict::Tie(tie) = resolution.verdict {
            return self.report_tie(resolution, tie.map(|place| &resolution.attempts[place]));
        }
        let mut faulty_body = None;
        for argument in &resolution.arguments {
            if let Form::Lambda(lambda) = argument.value.form
                && self.lambdas[lambda].never_binds()
            {
                faulty_body = self.report_body(lambda, None);
            }
        }
        faulty_body
            .or_else(|| self.report_plain_cause(resolution))
            .unwrap_or_else(|| self.report_candidates(resolution))
    }

    fn report_tie(&mut self, resolution: &Resolution<'a>, tie: [&Attempt; 2]) -> Reported {
        let message = format!(
            "{} is ambiguous when called {}",
            self.callee(resolution),
            self.word_arguments(resolution)
        );
        let error =
            tie.iter().fold(Diagnostic::new(codes::AMBIGUOUS_CALL, message), |error, attempt| {
                error.with_note(format!(
                    "`{}` applies, and is no worse than the other",
                    self.types.brief_member(&attempt.member)
                ))
            });
        self.report(
            error.at(resolution.span).with_help("cast an argument to the type that you mean"),
        )
    }

    /// Where the nearest overloads all fail alike, the fault is not one of overloading.
    fn report_plain_cause(&mut self, resolution: &Resolution<'a>) -> Option<Reported> {
        let loss = resolution.nearest_loss()?;
        let mut nearest = resolution.attempts.iter().filter(|attempt| attempt.loss == Some(loss));
        let first = nearest.next()?;
        match loss {
            Loss::Staticness => Some(self.static_mismatch(&first.member, resolution.span)),
            Loss::Constraint(_) => {
                let message = format!(
                    "in {}, {}",
                    self.callee(resolution),
                    self.word_loss(resolution, first)
                );
                Some(self.error(codes::UNMET_CONSTRAINT, resolution.span, message))
            }
            Loss::Argument(place) => {
                let wanted = |attempt: &Attempt| {
                    self.types.as_quoted(attempt.targets[place]).unwrap_or(attempt.targets[place])
                };
                let argument = resolution.arguments[place].value;
                let has_rivals = resolution
                    .attempts
                    .iter()
                    .any(|other| matches!(other.loss, Some(Loss::Argument(at)) if at != place));
                let is_plain = nearest.all(|other| wanted(other) == wanted(first))
                    && (argument.is_function() || !has_rivals);
                is_plain.then(|| self.mismatch(argument, first.targets[place]))
            }
            Loss::Receiver | Loss::ArgumentCount if resolution.is_extension => {
                self.value(resolution.arguments.first()?.value).err()
            }
            // A body without a type, such as `null`, tells inference nothing.
            Loss::Inference => resolution.arguments.iter().find_map(|argument| {
                let Form::Lambda(lambda) = argument.value.form else { return None };
                let body = self.lambdas[lambda].bodies().find(|body| body.value.is_none())?;
                self.value(body).err()
            }),
            _ => None,
        }
    }

    fn report_candidates(&mut self, resolution: &Resolution<'a>) -> Reported {
        let (callee, arguments) = (self.callee(resolution), self.word_arguments(resolution));
        let message = match resolution.arguments.first().filter(|_| resolution.is_extension) {
            Some(receiver) => format!(
                "{callee} cannot be called on {} {arguments}",
                self.describe(receiver.value)
            ),
            None => format!("{callee} cannot be called {arguments}"),
        };
        let mut losers: Vec<_> = resolution.attempts.iter().collect();
        losers.sort_by_key(|attempt| std::cmp::Reverse(attempt.loss));
        if resolution.nearest_loss() != Some(Loss::Receiver) {
            losers.retain(|attempt| attempt.loss != Some(Loss::Receiver));
        }
        let mut error = Diagnostic::new(codes::NO_OVERLOAD, message).at(resolution.span);
        for attempt in losers.iter().take(MOST_CANDIDATES_LISTED) {
            error = error.with_note(format!(
                "`{}`: {}",
                self.types.brief_member(&attempt.member),
                self.word_loss(resolution, attempt)
            ));
        }
        if losers.len() > MOST_CANDIDATES_LISTED {
            error = error.with_note(format!(
                "{} more came no nearer",
                losers.len() - MOST_CANDIDATES_LISTED
            ));
        }
        let help = losers.first().and_then(|attempt| {
            let Some(Loss::Argument(place)) = attempt.loss else { return None };
            self.literal_help(resolution.arguments[place].value, attempt.targets[place])
        });
        self.report_with(error, help)
    }

    /// What is called, for a message.
    fn callee(&self, resolution: &Resolution<'a>) -> String {
        let Some(Attempt { member, .. }) = resolution.attempts.first() else {
            return "this".to_owned();
        };
        match &self.model[member.id] {
            Member { kind: MemberKind::Constructor, .. } => {
                format!("`new {}`", self.types.brief(member.owner))
            }
            Member { kind: MemberKind::Indexer, .. } => {
                format!("the indexer of {}", self.show(member.owner))
            }
            Member { name, .. } => format!("`{name}`"),
        }
    }

    fn word_arguments(&self, resolution: &Resolution<'a>) -> String {
        const MOST_ARGUMENTS_LISTED: usize = 8;
        let written = resolution.arguments.iter().skip(usize::from(resolution.is_extension));
        let mut words: Vec<_> = written
            .take(MOST_ARGUMENTS_LISTED + 1)
            .map(|argument| self.describe(argument.value))
            .collect();
        if let Some(last) = words.get_mut(MOST_ARGUMENTS_LISTED) {
            "…".clone_into(last);
        }
        if words.is_empty() {
            "without arguments".to_owned()
        } else {
            format!("with ({})", words.join(", "))
        }
    }

    fn word_place(resolution: &Resolution<'a>, place: usize) -> String {
        match place + usize::from(!resolution.is_extension) {
            0 => "the receiver".to_owned(),
            number => format!("argument {number}"),
        }
    }

    /// Why `attempt` did not win.
    pub(crate) fn word_loss(&mut self, resolution: &Resolution<'a>, attempt: &Attempt) -> String {
        let member = &self.model[attempt.member.id];
        let Some(loss) = attempt.loss else { return self.word_worse(resolution, attempt) };
        match loss {
            Loss::Receiver => "it extends another type".to_owned(),
            Loss::TypeArgumentCount => {
                format!("it takes {}", counted(member.type_parameters.len(), "type argument"))
            }
            Loss::ArgumentCount => {
                let parameters = member
                    .parameters
                    .get(usize::from(resolution.is_extension)..)
                    .unwrap_or_default();
                let required =
                    parameters.iter().filter(|parameter| parameter.default.is_none()).count();
                match () {
                    () if member.has_params() => format!(
                        "it takes at least {}",
                        counted(required.saturating_sub(1), "argument")
                    ),
                    () if required < parameters.len() => {
                        format!("it takes {required} to {} arguments", parameters.len())
                    }
                    () => format!("it takes {}", counted(required, "argument")),
                }
            }
            Loss::ArgumentName(place) => {
                let name = resolution.arguments[place].name.map_or("", |name| &name.text);
                format!("it has no parameter `{name}` that can be named there")
            }
            Loss::LambdaArity(place) => {
                let wanted = self
                    .signature(attempt.targets[place])
                    .map_or(0, |signature| signature.parameters.len());
                format!(
                    "{} must be a lambda with {}",
                    Self::word_place(resolution, place),
                    counted(wanted, "parameter")
                )
            }
            Loss::Inference => self.word_inference(attempt),
            Loss::Argument(place) => self.word_conversion(resolution, attempt, place),
            Loss::Result => "its result does not suit the delegate".to_owned(),
            Loss::Constraint(place) => {
                let substitution = self.types.substitution_of(&attempt.member);
                self.word_constraint(
                    member.type_parameters[place],
                    attempt.member.type_arguments[place],
                    substitution,
                )
                .unwrap_or_default()
            }
            Loss::Staticness => {
                if member.is_static { "it is static" } else { "it is not static" }.to_owned()
            }
            Loss::Hidden => "a method of a derived type applies, and hides it".to_owned(),
        }
    }

    fn word_inference(&self, attempt: &Attempt) -> String {
        let parameters = &self.model[attempt.member.id].type_parameters;
        let culprit = attempt.unfixed.and_then(|unfixed| {
            Some((&self.model[*parameters.get(unfixed.position as usize)?].name, unfixed.clash))
        });
        match culprit {
            Some((name, Some([first, second]))) => {
                format!("`{name}` cannot be both {} and {}", self.show(first), self.show(second))
            }
            Some((name, None)) => format!("nothing tells what `{name}` is"),
            None => "the arguments do not agree on its type arguments".to_owned(),
        }
    }

    fn word_conversion(
        &mut self,
        resolution: &Resolution<'a>,
        attempt: &Attempt,
        place: usize,
    ) -> String {
        let (argument, target, place) = (
            resolution.arguments[place].value,
            attempt.targets[place],
            Self::word_place(resolution, place),
        );
        if let (Form::Lambda(lambda), Some(signature)) = (argument.form, self.signature(target)) {
            let body = self
                .lambda_takes(lambda, &signature.parameters)
                .then(|| self.lambda_body(lambda, &signature.parameters));
            return match body.flatten() {
                Some(body) => format!(
                    "{place} returns {}, not {}",
                    self.describe(body),
                    self.show(signature.result)
                ),
                None => format!("{place} has no meaning as {}", self.show(target)),
            };
        }
        format!("{place} is {}, not {}", self.describe(argument), self.show(target))
    }

    /// The first argument that converts better for the winner than for `attempt`, which applies.
    fn decisive_place(&mut self, resolution: &Resolution<'a>, attempt: &Attempt) -> Option<usize> {
        let winner = resolution.winner()?;
        (0..resolution.arguments.len()).find(|&place| {
            self.better_at(winner, attempt, &resolution.arguments, place) == Better::Left
        })
    }

    /// What the overloads that lost in the same way as `attempt` share, apart from their own types.
    pub(crate) fn way_of_losing(&mut self, resolution: &Resolution<'a>, attempt: &Attempt) -> Way {
        match attempt.loss {
            Some(Loss::Argument(place)) => Way::Misfit(place),
            Some(_) => Way::Other(self.word_loss(resolution, attempt)),
            None => Way::Worse(self.decisive_place(resolution, attempt)),
        }
    }

    fn word_worse(&mut self, resolution: &Resolution<'a>, attempt: &Attempt) -> String {
        let Some(winner) = resolution.winner() else { return "it applies".to_owned() };
        match self.decisive_place(resolution, attempt) {
            Some(place) => {
                let (better, worse) =
                    (self.show(winner.targets[place]), self.show(attempt.targets[place]));
                format!(
                    "{} converts better to {better} than to {worse}",
                    Self::word_place(resolution, place)
                )
            }
            None => "it applies too, but is more generic or needs `params` or defaults".to_owned(),
        }
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
