//! From the options of the command line to a model, its data, and the options of a query.

use std::path::Path;

use relinq::{Data, DataFile, Limit, Model, ModelOptions, Options, Rules};

use crate::args::{Inputs, NamedValue, QueryText, Settings};
use crate::failure::Outcome;
use crate::files::{Files, Named};
use crate::progress::Meter;

impl Inputs {
    pub(crate) fn files(&self) -> Files {
        Files::new(self.limits.0)
    }

    /// The model alone. The data is parsed only if the model must be inferred from it.
    pub(crate) fn model(&self, files: &mut Files) -> Outcome<Model> {
        if self.is_sample() {
            return Ok(Model::sample().with_limits(self.limits.0));
        }
        Ok(self.model_and_files(files)?.0)
    }

    pub(crate) fn data(&self, files: &mut Files) -> Outcome<Data> {
        if self.is_sample() {
            return Ok(Data::sample().with_limits(self.limits.0));
        }
        let (model, data) = self.model_and_files(files)?;
        let mut meter = Meter::new("Loading");
        Ok(model.read_files(&data, |progress| meter.show(progress))?)
    }

    fn is_sample(&self) -> bool {
        self.models.is_empty() && self.data.is_empty()
    }

    fn model_and_files(&self, files: &mut Files) -> Outcome<(Model, Vec<DataFile>)> {
        let sources = files.models(&self.models)?;
        let data =
            self.data.iter().map(|argument| files.data(argument)).collect::<Outcome<Vec<_>>>()?;
        let model = if sources.is_empty() {
            let mut meter = Meter::new("Inferring the types of");
            Model::infer(&data, &self.limits.0, |progress| meter.show(progress))?
        } else {
            let mut options = ModelOptions::default();
            (options.context, options.limits) = (self.context.clone(), self.limits.0);
            Model::load(sources, &options)?
        };
        Ok((model, data))
    }
}

impl Settings {
    pub(crate) fn options(&self) -> Options {
        let rules = self.without.iter().copied().fold(Rules::ALL, Rules::without);
        let rules = self.funcletize.then_some(rules);
        let mut options =
            Options::new().language(self.language).inline(self.inline).funcletize(rules);
        if let Some(ty) = &self.wanted {
            options = options.wanted_type(ty);
        }
        self.values.iter().fold(options, |options, NamedValue { name, ty, json }| match ty {
            Some(ty) => options.typed_value(name, ty, json),
            None => options.value(name, json),
        })
    }
}

impl QueryText {
    pub(crate) fn read(self, files: &mut Files) -> Outcome<Named<String>> {
        match self.query {
            Some(contents) if contents != "-" => Ok(Named { name: "query".to_owned(), contents }),
            _ => files.text(self.file.as_deref().unwrap_or(Path::new("-")), Limit::QueryBytes),
        }
    }
}
