//! Loading a model.

mod filter;

use std::sync::{Arc, LazyLock};

use relinq_base::{Diagnostic, Limits};
use relinq_eval::data::{DataFile, Progress, infer_model};
use relinq_tree::LateBinder;
use relinq_types::{LoadOptions, Types};

pub(crate) use self::filter::CompiledFilter;
pub use self::filter::Filter;
use crate::Error;

/// The C# declarations that queries are compiled against, and the limits on those queries.
///
/// It never changes. Clones are cheap, and can be used by any number of threads.
#[derive(Clone)]
pub struct Model {
    pub(crate) declarations: Arc<relinq_types::Model>,
    pub(crate) limits: Limits,
    pub(crate) filters: Vec<Arc<CompiledFilter>>,
}

/// How a [`Model`] is loaded.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ModelOptions {
    /// The class of `ctx`. By default it is the `DbContext`, or else the class whose name ends in
    /// `Context`, if there is one.
    pub context: Option<String>,
    /// The bounds on the model, and on the queries and data that are used with it.
    pub limits: Limits,
}

impl Model {
    /// The model that one text of C# declares.
    ///
    /// ```
    /// let model = relinq::Model::from_csharp("public class AppContext { public int[] Sizes; }")?;
    /// assert_eq!(model.compile("ctx.Sizes.Average()")?.type_name(), "double");
    /// # Ok::<(), relinq::Error>(())
    /// ```
    pub fn from_csharp(text: &str) -> Result<Self, Error> {
        Self::load([("model.cs".to_owned(), text.to_owned())], &ModelOptions::default())
    }

    /// The model that some C# files declare, each given as its name and its text. A `.csproj`
    /// among them makes the files in its folder a project, which sees only the projects that it refers to.
    pub fn load(
        files: impl IntoIterator<Item = (String, String)>,
        options: &ModelOptions,
    ) -> Result<Self, Error> {
        let mut loading = LoadOptions::default();
        (loading.context, loading.limits) = (options.context.clone(), options.limits);
        Self::load_with(files, &loading)
    }

    fn load_with(
        files: impl IntoIterator<Item = (String, String)>,
        options: &LoadOptions,
    ) -> Result<Self, Error> {
        let declarations =
            relinq_types::Model::load_with(files, options).map_err(Error::from_all)?;
        Ok(Self {
            declarations: Arc::new(declarations),
            limits: options.limits,
            filters: Vec::new(),
        })
    }

    /// A model that holds every value of `files`. [`source`](Self::source) shows it.
    pub fn infer(
        files: &[DataFile],
        limits: &Limits,
        progress: impl FnMut(Progress<'_>),
    ) -> Result<Self, Error> {
        Self::inferred(infer_model(files, limits, progress)?, limits)
    }

    pub(crate) fn inferred(text: String, limits: &Limits) -> Result<Self, Error> {
        let mut options = LoadOptions::default();
        (options.limits, options.is_inferred) = (*limits, true);
        Self::load_with([("inferred model".to_owned(), text)], &options)
    }

    /// A small model of companies and their employees. [`Data::sample`](crate::Data::sample) fills it.
    pub fn sample() -> Self {
        #[expect(clippy::expect_used, reason = "the text is fixed, and the tests load it")]
        static SAMPLE: LazyLock<Model> = LazyLock::new(|| {
            let files = [("sample".to_owned(), include_str!("../../sample/model.cs").to_owned())];
            Model::load(files, &ModelOptions::default()).expect("the sample model is valid")
        });
        SAMPLE.clone()
    }

    /// The same model under other limits. Data that was read for one serves the other too.
    ///
    /// ```
    /// let mut limits = relinq::Limits::default();
    /// limits.query_bytes = 4;
    /// let error = relinq::Model::sample().with_limits(limits).compile("1 + 2").unwrap_err();
    /// assert_eq!(error.kind(), relinq::ErrorKind::Limit);
    /// ```
    #[must_use]
    pub fn with_limits(&self, limits: Limits) -> Self {
        Self { limits, ..self.clone() }
    }

    /// The limits in force.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// The name and the C# text of each file that it was loaded from.
    pub fn source(&self) -> impl Iterator<Item = (&str, &str)> {
        self.declarations.application_files().map(|file| (file.name.as_str(), file.text.as_str()))
    }

    /// What its author should know, although it loads. [`Report`](crate::Report) shows them.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.declarations.warnings()
    }

    /// The declarations as queries see them.
    pub(crate) fn visible(&self) -> &Arc<relinq_types::Model> {
        if self.limits.hide_ignored_members {
            self.declarations.without_ignored_members()
        } else {
            &self.declarations
        }
    }

    /// A table for the types that one query constructs.
    pub(crate) fn types(&self) -> Types {
        Types::new(Arc::clone(self.visible()))
    }

    /// The binder of members' bodies and of `dynamic` call sites, for use with the phase crates.
    pub fn late_binder(&self) -> Arc<dyn LateBinder> {
        Arc::new(relinq_build::ModelBinder::new(&self.limits))
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let files: Vec<_> = self.source().map(|(name, _)| name).collect();
        f.debug_struct("Model").field("files", &files).field("limits", &self.limits).finish()
    }
}
