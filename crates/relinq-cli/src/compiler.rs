//! Compiling queries as the command line asks, in the language that it names or that they are in.

use relinq::{Data, Error, ErrorKind, Language, Model, Options, Query, Rules};

use crate::args::{NamedValue, Settings};
use crate::failure::{Outcome, warn};

#[derive(Clone)]
pub(crate) struct Compiler {
    pub(crate) options: Options,
    /// The language that was named. With none, a query may be `js` or `ecma`.
    language: Option<Language>,
}

impl Compiler {
    pub(crate) fn new(settings: &Settings) -> Self {
        let rules = settings.without.iter().copied().fold(Rules::ALL, Rules::without);
        let mut options = Options::new()
            .language(settings.lang.unwrap_or_default())
            .keep_utc(settings.keep_utc)
            .inline(settings.inline)
            .funcletize(settings.funcletize.then_some(rules));
        if let Some(ty) = &settings.wanted {
            options = options.wanted_type(ty);
        }
        for NamedValue { name, ty, json } in &settings.values {
            options = match ty {
                Some(ty) => options.typed_value(name, ty, json),
                None => options.value(name, json),
            };
        }
        Self { options, language: settings.lang }
    }

    /// The same, for a query that messages call `name`.
    pub(crate) fn for_file(self, name: String) -> Self {
        Self { options: self.options.file_name(name), ..self }
    }

    pub(crate) fn set_language(&mut self, language: Language) {
        *self = Self { options: self.options.clone().language(language), language: Some(language) };
    }

    /// Compiles a query, and shows its warnings.
    pub(crate) fn compile(&self, model: &Model, text: &str) -> Outcome<Query> {
        let query = self.apply(text, |options| model.compile_with(text, options))?;
        warn(query.warnings());
        Ok(query)
    }

    /// The same, with the data to run it on, since an inferred model may differ with the language.
    pub(crate) fn compile_for(&self, data: &Data, text: &str) -> Outcome<(Query, Data)> {
        let (query, data) = self.detect(text, |language| {
            let data = data.for_language(language)?;
            Ok((data.model().compile_with(text, &self.options_in(language))?, data))
        })?;
        warn(query.warnings());
        Ok((query, data))
    }

    /// The options of each language that a query may be in, in the order that they are tried.
    pub(crate) fn candidates(&self) -> impl Iterator<Item = Options> {
        let languages = self.language.map_or(vec![Language::Js, Language::Ecma], |it| vec![it]);
        languages.into_iter().map(|language| self.options_in(language))
    }

    /// Gives `phase` the options of the first language in which it accepts `text`.
    pub(crate) fn apply<T>(
        &self,
        text: &str,
        phase: impl Fn(&Options) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.detect(text, |language| phase(&self.options_in(language)))
    }

    fn options_in(&self, language: Language) -> Options {
        self.options.clone().language(language)
    }

    fn detect<T>(
        &self,
        text: &str,
        phase: impl Fn(Language) -> Result<T, Error>,
    ) -> Result<T, Error> {
        match self.language {
            Some(language) => phase(language),
            None => detect_language(text, phase),
        }
    }
}

/// Tries `phase` on `text` as `js`, and then as `ecma`.
pub(crate) fn detect_language<T>(
    text: &str,
    phase: impl Fn(Language) -> Result<T, Error>,
) -> Result<T, Error> {
    match phase(Language::Js) {
        // A query that goes beyond a limit may well be valid `js`, and must not change its meaning.
        Err(as_js) if as_js.kind() != ErrorKind::Limit => {
            phase(Language::Ecma).map_err(|as_ecma| {
                if looks_like_ecma(text, &as_js, &as_ecma) { as_ecma } else { as_js }
            })
        }
        outcome => outcome,
    }
}

/// Whether a query that neither language accepts was probably meant as `ecma`.
fn looks_like_ecma(text: &str, as_js: &Error, as_ecma: &Error) -> bool {
    // JavaScript's methods start with a small letter, and .NET's with a capital.
    let vote = |name: &str| if name.starts_with(char::is_lowercase) { 1 } else { -1 };
    // Failing that, the right language is the one that parses it, and then gets further.
    let progress = |error: &Error| {
        (error.kind() != ErrorKind::Syntax, error.first().span().map(|span| span.start()))
    };
    match called_methods(text).map(vote).sum::<isize>() {
        0 => progress(as_ecma) > progress(as_js),
        balance => balance > 0,
    }
}

/// Each `name` in `….name(`, apart from the `$.name(` forms of `js`.
fn called_methods(text: &str) -> impl Iterator<Item = &str> {
    text.match_indices('.').filter_map(|(dot, _)| {
        let rest = &text[dot + 1..];
        let (name, after) = rest.split_at(rest.find(|c: char| !c.is_alphanumeric())?);
        let is_call = name.starts_with(char::is_alphabetic) && after.starts_with('(');
        (is_call && !text[..dot].ends_with('$')).then_some(name)
    })
}
