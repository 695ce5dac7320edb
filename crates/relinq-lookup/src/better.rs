//! Which of two types is the better one to convert to.

use relinq_base::with_stack;
use relinq_types::{Primitive, Type, TypeKind, Types};

use crate::conversion::{Source, implicit};

/// A delegate may return itself, so results are compared only this deep.
const DEEPEST_DELEGATE: usize = 32;

/// The outcome of comparing two candidates. It is not transitive, so never sort by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Better {
    /// The first.
    Left,
    /// The second.
    Right,
    /// Neither.
    Neither,
}

impl Better {
    /// The side that alone has some merit.
    pub fn having(left: bool, right: bool) -> Self {
        match (left, right) {
            (true, false) => Self::Left,
            (false, true) => Self::Right,
            _ => Self::Neither,
        }
    }

    /// The side with the smaller cost.
    pub fn least<T: PartialOrd>(left: T, right: T) -> Self {
        Self::having(left < right, right < left)
    }

    /// The side that is better somewhere and worse nowhere.
    pub fn overall(comparisons: impl IntoIterator<Item = Self>) -> Self {
        let (mut left, mut right) = (false, false);
        for comparison in comparisons {
            left |= comparison == Self::Left;
            right |= comparison == Self::Right;
        }
        Self::having(left, right)
    }

    /// This outcome, or on a tie the next rule's.
    #[must_use]
    pub fn or_else(self, tie_break: impl FnOnce() -> Self) -> Self {
        if self == Self::Neither { tie_break() } else { self }
    }
}

/// The candidate that is better than all others, or else two that tie. `None` if there are none.
///
/// One sweep finds the only possible winner, and a second confirms it.
pub fn unique_best<T: Copy>(
    candidates: &[T],
    mut compare: impl FnMut(T, T) -> Better,
) -> Option<Result<T, [T; 2]>> {
    let mut champion = 0;
    let mut best = *candidates.first()?;
    for (position, &challenger) in candidates.iter().enumerate().skip(1) {
        if compare(best, challenger) != Better::Left {
            (champion, best) = (position, challenger);
        }
    }
    let rival = candidates[..champion]
        .iter()
        .rev()
        .find(|&&earlier| compare(best, earlier) != Better::Left);
    Some(rival.map_or(Ok(best), |&rival| Err([rival, best])))
}

/// The better conversion target (§12.6.4.7).
pub fn better_target(types: &Types, mut left: Type, mut right: Type) -> Better {
    let converts = |from: Type, to: Type| implicit(types, Source::Type(from), to).is_some();
    let result =
        |ty: Type| Some(types.result_type(&types.as_delegate(types.as_quoted(ty).unwrap_or(ty))?));
    for _ in 0..DEEPEST_DELEGATE {
        let (forth, back) = (converts(left, right), converts(right, left));
        if forth || back {
            return Better::having(forth, back);
        }
        let Some(results) = result(left).zip(result(right)) else { break };
        (left, right) = results;
        if left == Type::VOID || right == Type::VOID {
            return Better::having(left != Type::VOID, right != Type::VOID);
        }
    }
    let is_signed = |ty: Type| {
        let integer = types.unlifted(ty).primitive().filter(|&ty| ty != Primitive::Char);
        integer.and_then(Primitive::range).map(|range| *range.start() < 0)
    };
    is_signed(left)
        .zip(is_signed(right))
        .map_or(Better::Neither, |(left, right)| Better::having(left, right))
}

/// Which of two declared parameter types is more specific (§12.6.4.3).
pub fn more_specific(types: &Types, left: Type, right: Type) -> Better {
    let parts = |left: Type, right: Type| with_stack(|| more_specific(types, left, right));
    match (types.kind(left), types.kind(right)) {
        (TypeKind::Parameter(_), TypeKind::Parameter(_)) => Better::Neither,
        (TypeKind::Parameter(_), _) => Better::Right,
        (_, TypeKind::Parameter(_)) => Better::Left,
        (&TypeKind::Array(left, _), &TypeKind::Array(right, _)) => parts(left, right),
        (TypeKind::Named(_, left), TypeKind::Named(_, right)) => {
            Better::overall(left.iter().zip(right).map(|(&left, &right)| parts(left, right)))
        }
        _ => Better::Neither,
    }
}

/// The one of these distinct types that all the others convert to (§12.6.3.15).
pub fn best_common_type(types: &Types, candidates: &[Type]) -> Option<Type> {
    let converts = |from: Type, to: Type| implicit(types, Source::Type(from), to).is_some();
    let wider = |left: Type, right: Type| {
        if types.are_identical(left, right) {
            // They differ only in `dynamic`, which wins.
            return if right == Type::DYNAMIC { Better::Right } else { Better::Left };
        }
        Better::having(converts(right, left), converts(left, right))
    };
    unique_best(candidates, wider)?.ok()
}
