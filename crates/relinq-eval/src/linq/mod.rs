//! `Enumerable` and `Queryable`: one function for each operator, whatever its overload.

mod aggregate;
mod cursor;
mod element;
mod group;
mod operands;
mod rank;
mod set;
mod sort;
mod stream;

pub(crate) use cursor::{Cursor, Item, not_enumerable};
pub(crate) use element::{all, contains};
pub(crate) use group::DictionaryBuilder;
pub(crate) use operands::Operands;

use crate::fault::{Exception, Outcome};
use crate::native::{Call, Natives};
use crate::value::{Lazy, List, Value};

type Open = for<'a> fn(Operands<'a>) -> Outcome<Cursor<'a>>;

/// An operator that gives its result at once.
pub(crate) type Immediate = fn(&Operands<'_>) -> Outcome<Value>;

/// What a lazy sequence does when it is read. A run of sorts, or of concatenations, is read as one.
#[derive(Clone, Copy)]
pub(crate) enum Operator {
    Plain(Open),
    Sort { is_descending: bool, refines: bool },
    Concat,
    Append,
    Prepend,
}

impl Operator {
    pub(crate) fn is_sort(self) -> bool {
        matches!(self, Self::Sort { .. })
    }

    fn open(self, operands: Operands<'_>) -> Outcome<Cursor<'_>> {
        match self {
            Self::Plain(open) => open(operands),
            Self::Sort { .. } => sort::sorted(operands, self, usize::MAX),
            Self::Concat | Self::Append | Self::Prepend => stream::concatenated(&operands, self),
        }
    }
}

const DEFERRED: &[(&str, Operator)] = {
    use Operator::{Plain, Sort};
    &[
        ("Append", Operator::Append),
        ("Concat", Operator::Concat),
        ("DefaultIfEmpty", Plain(stream::default_if_empty)),
        ("Distinct", Plain(set::distinct)),
        ("DistinctBy", Plain(set::distinct)),
        ("Except", Plain(set::except)),
        ("ExceptBy", Plain(set::except)),
        ("GroupBy", Plain(group::group_by)),
        ("GroupJoin", Plain(group::group_join)),
        ("Intersect", Plain(set::intersect)),
        ("IntersectBy", Plain(set::intersect)),
        ("Join", Plain(group::join)),
        ("OfType", Plain(stream::of_type)),
        ("Order", Sort { is_descending: false, refines: false }),
        ("OrderBy", Sort { is_descending: false, refines: false }),
        ("OrderByDescending", Sort { is_descending: true, refines: false }),
        ("OrderDescending", Sort { is_descending: true, refines: false }),
        ("Prepend", Operator::Prepend),
        ("Reverse", Plain(stream::reverse)),
        ("Select", Plain(stream::select)),
        ("SelectMany", Plain(stream::select_many)),
        ("Skip", Plain(stream::skip)),
        ("SkipLast", Plain(stream::skip_last)),
        ("SkipWhile", Plain(stream::skip_while)),
        ("Take", Plain(stream::take)),
        ("TakeLast", Plain(stream::take_last)),
        ("TakeWhile", Plain(stream::take_while)),
        ("ThenBy", Sort { is_descending: false, refines: true }),
        ("ThenByDescending", Sort { is_descending: true, refines: true }),
        ("Union", Plain(set::union)),
        ("UnionBy", Plain(set::union)),
        ("Where", Plain(stream::filter)),
        ("Zip", Plain(stream::zip)),
    ]
};

const IMMEDIATE: &[(&str, Immediate)] = &[
    ("Aggregate", aggregate::aggregate),
    ("All", element::all),
    ("Any", element::any),
    ("Average", aggregate::average),
    ("Contains", |operands| element::contains(operands).map(Value::Bool)),
    ("Count", |operands| {
        Ok(i32::try_from(aggregate::count(operands)?).map_err(|_| Exception::Overflow)?.into())
    }),
    ("ElementAt", |operands| {
        element::element_at(operands)?.ok_or_else(|| {
            Exception::ArgumentOutOfRange.because("the index is outside the sequence")
        })
    }),
    ("ElementAtOrDefault", |operands| or_default(operands, element::element_at)),
    ("First", |operands| element::required(operands, element::first)),
    ("FirstOrDefault", |operands| or_default(operands, element::first)),
    ("Last", |operands| element::required(operands, element::last)),
    ("LastOrDefault", |operands| or_default(operands, element::last)),
    ("LongCount", |operands| Ok((aggregate::count(operands)? as i64).into())),
    ("Max", |operands| aggregate::extreme(operands, std::cmp::Ordering::Greater)),
    ("MaxBy", |operands| aggregate::extreme_by(operands, std::cmp::Ordering::Greater)),
    ("Min", |operands| aggregate::extreme(operands, std::cmp::Ordering::Less)),
    ("MinBy", |operands| aggregate::extreme_by(operands, std::cmp::Ordering::Less)),
    ("SequenceEqual", element::sequence_equal),
    ("Single", |operands| element::required(operands, element::single)),
    ("SingleOrDefault", |operands| or_default(operands, element::single)),
    ("Sum", aggregate::sum),
];

const ONLY_ENUMERABLE: &[(&str, Immediate)] = &[
    ("Empty", |operands| Ok(List::new(operands.site.result, Vec::new()).into())),
    ("ToArray", to_list),
    ("ToDictionary", group::to_dictionary),
    ("ToHashSet", set::to_hash_set),
    ("ToList", to_list),
    ("ToLookup", group::to_lookup),
];

pub(crate) fn register(natives: &mut Natives) {
    for owner in ["Enumerable", "Queryable"] {
        for &(name, operator) in DEFERRED {
            natives.add_constant_time(format!("{owner}.{name}"), move |call: &Call| {
                defer(call, operator)
            });
        }
        IMMEDIATE
            .iter()
            .for_each(|&(name, run)| natives.add_operator(format!("{owner}.{name}"), run));
        natives.add_constant_time(format!("{owner}.Cast"), |call: &Call, source: &Value| {
            reuse_or_defer(call, source, stream::cast)
        });
        natives.add_constant_time(format!("{owner}.Chunk"), |call: &Call, _: &Value, size: i32| {
            defer_if(size > 0, "the size of a chunk must be positive", call, stream::chunk)
        });
    }
    ONLY_ENUMERABLE
        .iter()
        .for_each(|&(name, run)| natives.add_operator(format!("Enumerable.{name}"), run));
    natives.add_constant_time("Enumerable.AsEnumerable", |source: &Value| source.clone());
    natives.add_constant_time("Queryable.AsQueryable", as_queryable);
    natives.add_constant_time("Enumerable.Range", |call: &Call, start: i32, count: i32| {
        let fits = count == 0 || count > 0 && start.checked_add(count - 1).is_some();
        defer_if(
            fits,
            "the count is negative, or the range goes beyond `int.MaxValue`",
            call,
            stream::range,
        )
    });
    natives.add_constant_time("Enumerable.Repeat", |call: &Call, _: &Value, count: i32| {
        defer_if(count >= 0, "the count is negative", call, stream::repeat)
    });
}

impl Natives {
    /// Registers a member that takes sequences or functions, and spends its own steps.
    pub(crate) fn add_operator(&mut self, signature: String, run: Immediate) {
        self.add_constant_time(signature, move |call: &Call| run(&Operands::of_call(call)?));
    }
}

fn defer(call: &Call<'_>, operator: Operator) -> Outcome<Value> {
    Operands::of_call(call)?;
    call.run.spend(4)?;
    Ok(Value::Lazy(Lazy::new(call.site.result, operator, call)))
}

fn defer_if(is_in_range: bool, complaint: &str, call: &Call<'_>, open: Open) -> Outcome<Value> {
    let deferred = defer(call, Operator::Plain(open))?;
    if is_in_range { Ok(deferred) } else { Err(Exception::ArgumentOutOfRange.because(complaint)) }
}

/// A source that is already of the type wanted is given back.
fn reuse_or_defer(call: &Call<'_>, source: &Value, open: Open) -> Outcome<Value> {
    call.run.spend(10)?;
    let is_ready = source.ty().is_some_and(|ty| call.run.types().is_subtype(ty, call.site.result));
    if is_ready { Ok(source.clone()) } else { defer(call, Operator::Plain(open)) }
}

fn as_queryable(call: &Call<'_>, source: &Value) -> Outcome<Value> {
    let (types, pass_on): (_, Open) = (call.run.types(), |operands| operands.source());
    let queryable = reuse_or_defer(call, source, pass_on)?;
    // The overload without a type argument finds the elements' type at run time.
    match source.ty().and_then(|ty| types.element_type(ty)) {
        Some(element)
            if call.site.member.type_arguments.is_empty()
                && queryable.address() != source.address() =>
        {
            Ok(Value::Lazy(Lazy::new(
                types.named(relinq_types::DefId::IQUERYABLE, &[element]),
                Operator::Plain(pass_on),
                call,
            )))
        }
        _ => Ok(queryable),
    }
}

fn or_default(operands: &Operands<'_>, find: element::Find) -> Outcome<Value> {
    find(operands)?.map_or_else(|| operands.fallback(operands.site.result), Ok)
}

/// The elements of the first argument, as a list of the result's type.
pub(crate) fn to_list(operands: &Operands<'_>) -> Outcome<Value> {
    Ok(List::of(operands.site.result, operands.source()?.gather(Item::into_owned)?).into())
}
