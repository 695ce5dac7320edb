//! Queries from their text to their results, through the phase crates alone.
#![cfg(test)]

mod entities;
mod results;
mod text;

use std::sync::Arc;

use relinq_base::{Diagnostic, Limits};
use relinq_build::ModelBinder;
use relinq_eval::data::{DataFile, DataReader};
use relinq_eval::{JsonLayout, Program, RunOptions, WriteError};
use relinq_infer::{Environment, bind_query};
use relinq_syntax::{Language, parse_query};
use relinq_types::{Model, Types};

/// A model and the JSON of its context.
struct Sample(&'static str, &'static str);

const NOTHING: Sample = Sample("public class EmptyContext { }", "{}");

impl Sample {
    fn run(&self, source: &str, options: &RunOptions) -> Result<String, Diagnostic> {
        let limits = Limits::default();
        let model = Model::load([("model.cs".into(), self.0.into())], None, &limits).unwrap();
        let types = Arc::new(Types::new(model.into()));
        let binder = Arc::new(ModelBinder::new(&limits));
        let file = DataFile::new("data.json", self.1, &limits).unwrap();
        let context = DataReader::new(types.clone(), binder.clone(), &limits)
            .context(&[file], |_| {})
            .unwrap();

        let query = parse_query(source, Language::CSharp, &limits).unwrap();
        let bindings =
            bind_query(&types, &query, Environment::new(&limits)).map_err(|all| all[0].clone())?;
        let program =
            Program::new(&relinq_build::build(&types, &bindings, &limits).unwrap(), types, binder);
        let (run, mut json) = (program.start(options), Vec::new());
        match run.write_json(&run.evaluate(&[context])?, JsonLayout::Compact, &mut json) {
            Err(WriteError::Query(fault)) => Err(fault),
            _ => Ok(String::from_utf8(json).unwrap()),
        }
    }

    /// Each query must give its result, or fail with its message.
    #[track_caller]
    fn check(&self, options: &RunOptions, cases: &[(&str, &str)]) {
        let wrong = cases.iter().filter_map(|&(source, wanted)| {
            let given = self.run(source, options).unwrap_or_else(|fault| fault.message().into());
            (given != wanted).then(|| format!("\n{source}\n  wanted {wanted}\n  given  {given}"))
        });
        let wrong: String = wrong.collect();
        assert!(wrong.is_empty(), "{wrong}");
    }
}
