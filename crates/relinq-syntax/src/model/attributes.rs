//! Reading a list of attributes (§22.3).

use std::ops::Range;

use relinq_base::{Diagnostic, Name};

use super::{Builder, Head};
use crate::ast::Identifier;
use crate::declarations::{Attribute, AttributeArgument};
use crate::token::{Kind, Token, Tokens};

impl Builder<'_> {
    pub(crate) fn with_attributes(
        &mut self,
        mut head: Head,
        brackets: Token,
    ) -> Result<Head, Diagnostic> {
        let all = self.parts(brackets);
        let has_target = self.tokens.kind(all.start + 2) == Kind::Colon;
        let list = all.start + if has_target { 3 } else { 1 }..all.end - 1;
        for range in self.split(list, Kind::Comma) {
            head.attributes.extend(self.attribute(range)?);
        }
        Ok(head)
    }

    fn attribute(&mut self, mut range: Range<usize>) -> Result<Option<Attribute>, Diagnostic> {
        let is_in_path = |&at: &usize| matches!(self.tokens.kind(at), Kind::Name | Kind::Dot);
        let Some(last) = range.clone().take_while(is_in_path).last() else { return Ok(None) };
        let Identifier { text, span } = self.source.identifier(self.tokens[last]);
        let short = text.strip_suffix("Attribute").filter(|short| !short.is_empty());
        let text = short.map_or_else(|| text.clone(), Name::new);

        let open = range.find(|&at| self.tokens.kind(at) == Kind::OpenParen);
        let list = open.map_or(0..0, |open| open + 1..self.tokens.closer(open));
        let mut arguments = Vec::new();
        for range in self.split(list, Kind::Comma) {
            arguments.extend(self.attribute_argument(range)?);
        }
        Ok(Some(Attribute { name: Identifier { text, span }, arguments }))
    }

    fn attribute_argument(
        &mut self,
        range: Range<usize>,
    ) -> Result<Option<AttributeArgument>, Diagnostic> {
        use Kind::{Assign, Colon};
        let (name, value) = match &self.tokens[range] {
            [name, Token { kind: Assign | Colon, .. }, value @ ..] if name.kind == Kind::Name => {
                (Some(self.source.identifier(*name)), value.to_vec())
            }
            value => (None, value.to_vec()),
        };
        let (Some(&first), Some(&last)) = (value.first(), value.last()) else { return Ok(None) };
        let span = first.span.to(last.span);
        Ok(Some(AttributeArgument { name, value: self.expression(value)?, span }))
    }
}
