//! Guessing what a misspelt name was meant to be.

/// The help "did you mean …?" with the few `known` names nearest to `given`, if any is near.
pub fn near_names<'a>(given: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    const LONGEST_NAME: usize = 64;
    if given.len() > LONGEST_NAME {
        return None;
    }
    let lower = given.to_lowercase();
    let tolerance = (given.len() + 1) / 3;
    let mut near: Vec<_> = known
        .into_iter()
        .filter(|name| *name != given && name.len().abs_diff(given.len()) <= tolerance)
        .map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= tolerance)
        .collect();
    near.sort_unstable();
    near.dedup();
    let nearest = near.first()?.0;
    let best = near.iter().take_while(|&&(distance, _)| distance == nearest).take(3);
    let names: Vec<_> = best.map(|(_, name)| format!("`{name}`")).collect();
    Some(format!("did you mean {}?", names.join(" or ")))
}

#[cfg(test)]
mod tests {
    use super::near_names;

    #[test]
    fn offers_only_the_nearest() {
        let known = ["Name", "Names", "Id"];
        assert_eq!(near_names("nmae", known).unwrap(), "did you mean `Name`?");
        assert_eq!(near_names("id", known).unwrap(), "did you mean `Id`?");
        assert_eq!(near_names("Total", known), None);
    }
}
