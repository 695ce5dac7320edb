//! The bounds on what one input may cost.

use std::time::{Duration, Instant};

use crate::{Code, Diagnostic, ErrorKind};

macro_rules! limits {
    ($(#[doc = $doc:literal] $variant:ident, $field:ident, $name:literal = $default:expr, $fault:literal;)*) => {
        /// The bounds on what one input may cost. The default suits a command line, and
        /// [`server`](Self::server) a public endpoint. Start from one and change what you need.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Limits {
            $(#[doc = $doc] pub $field: u64,)*
            /// How long compiling a query may take, and how long running it may. After
            /// [`started`](Self::started), all the work shares this time.
            pub timeout: Option<Duration>,
            /// Whether members that the model keeps out of JSON, as with `[JsonIgnore]`, are also
            /// hidden from queries and suggestions.
            pub hide_ignored_members: bool,
            start: Option<Instant>,
        }

        impl Default for Limits {
            fn default() -> Self {
                Self { $($field: $default,)* timeout: None, hide_ignored_members: false, start: None }
            }
        }

        impl Limits {
            /// The value of one limit.
            #[inline]
            pub fn get(&self, limit: Limit) -> u64 {
                match limit {
                    $(Limit::$variant => self.$field,)*
                }
            }

            /// Changes one limit.
            pub fn set(&mut self, limit: Limit, value: u64) {
                match limit {
                    $(Limit::$variant => self.$field = value,)*
                }
            }

            /// The error for input that goes beyond `limit`. It says how to raise it.
            #[cold]
            pub fn exceeded(&self, limit: Limit) -> Diagnostic {
                let (fault, field) = match limit {
                    $(Limit::$variant => (format!($fault, self.$field), stringify!($field)),)*
                };
                let flag = limit.name();
                let message = format!("{fault}; raise the limit with `--max-{flag}` or `Limits::{field}`");
                Diagnostic::new(limit.code(), message)
            }
        }

        /// The name of one of the [`Limits`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Limit {
            $(#[doc = $doc] $variant,)*
        }

        impl Limit {
            /// Every limit.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The kebab-case name, such as `query-bytes`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// What the limit bounds, as a sentence.
            pub fn description(self) -> &'static str {
                match self {
                    $(Self::$variant => $doc.trim_start(),)*
                }
            }

            /// The code of the error for going beyond it.
            pub fn code(self) -> Code {
                match self {
                    $(Self::$variant => Code::new(ErrorKind::Limit, concat!("max-", $name)),)*
                }
            }
        }
    };
}

limits! {
    /// The length of a query, in bytes.
    QueryBytes, query_bytes, "query-bytes" = 1 << 20, "the query is longer than {} bytes";
    /// The length of all of a model's files together, in bytes.
    ModelBytes, model_bytes, "model-bytes" = 64 << 20, "the model is longer than {} bytes";
    /// The length of one data file, in bytes.
    DataBytes, data_bytes, "data-bytes" = 2 << 30, "the data is longer than {} bytes";
    /// The length of a tree's JSON, in bytes.
    TreeBytes, tree_bytes, "tree-bytes" = 64 << 20, "the tree's JSON is longer than {} bytes";
    /// How deep brackets, lambdas, types and JSON values may nest. Flat chains are not nesting.
    Nesting, nesting, "nesting" = 256, "the input nests more than {} levels deep";
    /// The expressions bound and overloads tried for one query.
    BindingWork, binding_work, "binding-work" = 2_000_000, "binding the query takes more than {} units of work";
    /// The names in one type, when it is written out in full.
    TypeSize, type_size, "type-size" = 4096, "a type has more than {} parts";
    /// The nodes of one tree.
    TreeNodes, tree_nodes, "tree-nodes" = 2_000_000, "the tree has more than {} nodes";
    /// The steps of one run.
    Steps, steps, "steps" = 2_000_000_000, "the run takes more than {} steps";
    /// The memory that compiling or running a query holds, in bytes. The data is not counted.
    Memory, memory, "memory" = 1792 << 20, "the run needs more than {} bytes of memory";
    /// The length of a result's JSON, in bytes.
    ResultBytes, result_bytes, "result-bytes" = 1 << 30, "the result is longer than {} bytes";
    /// How deep calls of model members and delegates may nest in a run.
    CallDepth, call_depth, "call-depth" = 1000, "calls nest more than {} deep";
}

impl Limits {
    /// The code of the error for going beyond [`timeout`](Self::timeout).
    pub const TIMEOUT: Code = Code::new(ErrorKind::Limit, "timeout");

    /// Limits for queries from strangers: no request takes more than about 64 MB or two seconds,
    /// and none sees a member that the model keeps out of JSON.
    pub fn server() -> Self {
        Self {
            query_bytes: 16 << 10,
            tree_bytes: 1 << 20,
            nesting: 64,
            binding_work: 200_000,
            type_size: 1024,
            tree_nodes: 50_000,
            steps: 200_000_000,
            memory: 32 << 20,
            result_bytes: 8 << 20,
            call_depth: 200,
            timeout: Some(Duration::from_secs(2)),
            hide_ignored_members: true,
            ..Self::default()
        }
    }

    /// The same limits with the clock of [`timeout`](Self::timeout) running, from now unless it
    /// already is. Use them for one request.
    #[inline]
    #[must_use]
    pub fn started(self) -> Self {
        Self { start: self.start.or_else(|| self.timeout.map(|_| Instant::now())), ..self }
    }

    /// What is left of [`timeout`](Self::timeout): all of it until the clock is [`started`](Self::started).
    pub fn time_left(&self) -> Option<Duration> {
        let spent = self.start.map_or(Duration::ZERO, |start| start.elapsed());
        Some(self.timeout?.saturating_sub(spent))
    }

    /// Fails once no time is left. It reads the clock, so call it every few thousand steps.
    #[inline]
    pub fn check_time(&self) -> Result<(), Diagnostic> {
        let is_late = self.start.is_some() && self.time_left() == Some(Duration::ZERO);
        if is_late { Err(self.timed_out()) } else { Ok(()) }
    }

    /// The error for work that goes beyond [`timeout`](Self::timeout).
    #[cold]
    pub fn timed_out(&self) -> Diagnostic {
        let seconds = self.timeout.unwrap_or_default().as_secs_f64();
        let message = format!(
            "the request takes more than {seconds} s; raise the limit with `--timeout` or `Limits::timeout`"
        );
        Diagnostic::new(Self::TIMEOUT, message)
    }

    /// Refuses an `amount` that is beyond `limit`.
    #[inline]
    pub fn check(&self, limit: Limit, amount: usize) -> Result<(), Diagnostic> {
        if amount as u64 > self.get(limit) { Err(self.exceeded(limit)) } else { Ok(()) }
    }
}
