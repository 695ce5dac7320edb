//! Looking at a query without running it: its early phases, its overloads, what could come next.

use relinq_infer::{Completions, Decision};

use crate::compile::Compilation;
use crate::{Error, Model, Options, footprint};

/// A phase before the tree. What it prints is for people, and may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// The tokens.
    Tokens,
    /// The syntax tree.
    Ast,
    /// The types, members and conversions that the binder chose.
    Bindings,
}

impl Model {
    /// What `phase` makes of a query, without a line end after the last line.
    pub fn show_phase(&self, text: &str, options: &Options, phase: Phase) -> Result<String, Error> {
        let compilation = Compilation::new(self, options)?;
        let shown = match phase {
            Phase::Tokens => {
                footprint::check_source(text, &self.limits)?;
                let tokens = relinq_syntax::tokenize(text, options.language, &self.limits);
                let tokens = tokens.map_err(|fault| fault.in_file(&options.file_name, text))?;
                tokens
                    .iter()
                    .map(|token| format!("{:?} {} {}\n", token.span, token.kind, token.text))
                    .collect()
            }
            Phase::Ast => compilation.with_syntax(text, |parsed| Ok(format!("{parsed:#}")))?,
            Phase::Bindings => compilation.bind(text)?.listing(&compilation.types).to_string(),
        };
        Ok(shown.trim_end_matches('\n').to_owned())
    }

    /// For each call and operator: the overload chosen, the conversions applied, and why the others lost.
    ///
    /// ```
    /// let decisions = relinq::Model::sample().explain("Math.Max(1, 2.5)", &relinq::Options::new())?;
    /// assert_eq!(decisions[0].chosen, "Math.Max(double, double)");
    /// assert_eq!(decisions[0].arguments[0].conversion, "numeric");
    /// # Ok::<(), relinq::Error>(())
    /// ```
    pub fn explain(&self, text: &str, options: &Options) -> Result<Vec<Decision>, Error> {
        let compilation = Compilation::new(self, options)?;
        compilation.with_syntax(text, |parsed| {
            relinq_infer::explain_query(&compilation.types, parsed, compilation.environment())
        })
    }

    /// The names that could finish `text`, which is a query up to the cursor.
    ///
    /// ```
    /// let found = relinq::Model::sample().complete("ctx.Companies.Where(c => c.Ci", &relinq::Options::new())?;
    /// assert_eq!(found.items[0].name, "City");
    /// # Ok::<(), relinq::Error>(())
    /// ```
    pub fn complete(&self, text: &str, options: &Options) -> Result<Completions, Error> {
        let compilation = Compilation::new(self, options)?;
        footprint::check_source(text, &self.limits)?;
        Ok(relinq_infer::complete(
            &compilation.types,
            text,
            options.language,
            compilation.environment(),
        ))
    }
}
