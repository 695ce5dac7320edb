//! Call sites: operations that are bound by the run-time types of their operands.

use relinq_base::{Diagnostic, ErrorKind, with_stack};
use relinq_tree::{DynamicOperation, RuntimeOperand};
use relinq_types::Type;
use smallvec::SmallVec;

use super::Run;
use super::method::LateFunction;
use crate::cache::{Cache, Interner};
use crate::fault::{Exception, Origin, Outcome};
use crate::value::Value;

/// The static part of a call site. Sites with equal binders share their rules.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct SiteBinder {
    pub(crate) operation: DynamicOperation,
    /// `None` for an operand of type `dynamic`.
    pub(crate) operands: Vec<Option<RuntimeOperand>>,
    pub(crate) result: Type,
}

/// The key of a rule: the run-time type of each `dynamic` operand.
type Restriction = SmallVec<[Option<Type>; 4]>;

/// The call sites of a program.
#[derive(Default)]
pub(crate) struct CallSites {
    binders: Interner<SiteBinder, (SiteBinder, Cache<Restriction, usize>)>,
    /// The compiled rules of all sites. A failure to bind is cached too.
    rules: boxcar::Vec<Result<LateFunction, Diagnostic>>,
}

/// A call site of a program.
#[derive(Clone, Copy)]
pub(crate) struct CallSite(usize);

impl CallSites {
    pub(crate) fn site(&self, binder: &SiteBinder) -> CallSite {
        CallSite(self.binders.intern(binder, |_| (binder.clone(), Cache::default())))
    }
}

impl CallSite {
    pub(crate) fn call(self, run: &Run<'_>, operands: &[&Value]) -> Outcome<Value> {
        let sites = &run.engine().call_sites;
        let (binder, known) = &sites.binders[self.0];
        let restrict =
            |(value, fixed): (&&Value, &Option<_>)| value.ty().filter(|_| fixed.is_none());
        let restriction: Restriction =
            operands.iter().zip(&binder.operands).map(restrict).collect();
        let rule = match known.find(&restriction) {
            Some(rule) => rule,
            None => known.remember(&restriction, sites.rules.push(binder.bind(run, &restriction)?)),
        };
        sites.rules[rule].as_ref().map_err(Diagnostic::clone)?.function.call(run, operands, &[])
    }
}

impl SiteBinder {
    #[cold]
    fn bind(
        &self,
        run: &Run<'_>,
        restriction: &Restriction,
    ) -> Outcome<Result<LateFunction, Diagnostic>> {
        run.spend(LateFunction::STEPS)?;
        let operand = |(fixed, ty): (&Option<RuntimeOperand>, &Option<Type>)| {
            fixed.clone().unwrap_or(ty.map_or(RuntimeOperand::Null, RuntimeOperand::Value))
        };
        let operands: Vec<_> = self.operands.iter().zip(restriction).map(operand).collect();
        let rule = with_stack(|| {
            run.engine().binder.rule(run.types(), &self.operation, &operands, self.result)
        });
        Ok(match rule {
            Ok(tree) => Ok(LateFunction::new(run, &tree, Origin::Nowhere)?),
            Err(cause) if cause.kind() == ErrorKind::Type => {
                Err(Exception::RuntimeBinder.because(cause.message()).into())
            }
            Err(cause) => Err(Diagnostic::new(cause.code(), cause.message())),
        })
    }
}
