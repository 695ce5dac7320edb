//! Finding a name that is given twice.

use std::collections::HashSet;

/// The first of `items` that has the name of an earlier one.
#[inline]
pub fn first_repeat<'a, T>(
    mut items: impl Iterator<Item = &'a T> + Clone,
    name: impl Fn(&'a T) -> &'a str,
) -> Option<&'a T> {
    /// Comparing this many names in pairs is quicker than hashing them.
    const FEW: usize = 8;
    if items.size_hint().1.is_some_and(|count| count <= FEW) {
        let is_among = |count, item| items.clone().take(count).any(|it| name(it) == name(item));
        return items
            .clone()
            .enumerate()
            .find(|&(place, item)| is_among(place, item))
            .map(|it| it.1);
    }
    let mut seen = HashSet::new();
    items.find(|&item| !seen.insert(name(item)))
}

#[cfg(test)]
mod tests {
    use super::first_repeat;

    #[test]
    fn gives_the_second_of_the_first_pair_in_short_and_long_lists() {
        for others in [0, 20] {
            let names =
                (0..others).map(|it| it.to_string()).chain(["a", "b", "b", "a"].map(Into::into));
            let items: Vec<_> = names.enumerate().collect();
            assert_eq!(first_repeat(items.iter(), |it| &it.1).unwrap().0, others + 2);
            assert_eq!(first_repeat(items[..others + 2].iter(), |it| &it.1), None);
        }
    }
}
