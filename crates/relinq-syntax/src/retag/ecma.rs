//! Retagging `ecma`: the heads and bodies of functions, and the operators of several tokens.

use super::Retagger;
use crate::token::{Kind, Tokens};

impl Retagger<'_, '_> {
    pub(super) fn ecma(&mut self, at: usize, kind: Kind) -> Kind {
        match kind {
            _ if self.is_key(at) => Kind::Name,
            Kind::Greater => self.greater(at),
            Kind::Star if self.touches(at, Kind::Star) => self.merge(at, 2, Kind::Power),
            Kind::Star
                if self.touches(at, Kind::CompoundAssign) && self.spelling(at + 1) == "*=" =>
            {
                self.merge(at, 2, Kind::CompoundAssign)
            }
            Kind::Question if self.touches(at, Kind::Dot) => self.null_conditional(at),
            Kind::OpenParen if self.tokens.kind(self.tokens.after(at)) == Kind::Arrow => {
                Kind::ParametersOpen
            }
            Kind::OpenBrace if self.previous == Kind::Arrow => Kind::Statements,
            Kind::Function if self.refers_to_itself(at) => Kind::Refused,
            Kind::Function => self.function(at),
            kind => kind,
        }
    }

    /// Whether the body of the `function` at `at` uses the function's own name, which no parameter hides.
    fn refers_to_itself(&self, at: usize) -> bool {
        let (name, parameters) = (at + 1, at + 2);
        let body = self.tokens.after(parameters);
        let has_name = |opener| {
            (opener..self.tokens.closer(opener)).any(|at| {
                let before = self.tokens.kind(at - 1);
                let is_key = matches!(before, Kind::OpenBrace | Kind::Comma)
                    && self.tokens.kind(at + 1) == Kind::Colon;
                self.spelling(at) == self.spelling(name) && before != Kind::Dot && !is_key
            })
        };
        self.tokens.kind(name) == Kind::Name && has_name(body) && !has_name(parameters)
    }
}
