//! Wording that messages share: the name that was probably meant, and lists of choices.

use crate::fold_case;

/// The candidate that `name` is most likely a misspelling of, if any is close.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 100;
    let wanted = fold_case(name);
    let length = wanted.chars().count();
    if length > LONGEST {
        return None;
    }
    let slack = (length / 3).min(3);
    candidates
        .into_iter()
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= slack)
        .map(|candidate| (strsim::osa_distance(&wanted, &fold_case(candidate)), candidate))
        .filter(|&(distance, _)| distance <= slack)
        .min()
        .map(|(_, candidate)| candidate)
}

/// "`a`, `b` or `c`", with `conjunction` before the last. A long list is cut short.
pub fn list<T: AsRef<str>>(items: impl IntoIterator<Item = T>, conjunction: &str) -> String {
    const MOST: usize = 16;
    let mut quoted: Vec<String> = items.into_iter().take(MOST + 1).map(|item| format!("`{}`", item.as_ref())).collect();
    if let Some(extra) = quoted.get_mut(MOST) {
        *extra = "others".to_owned();
    }
    match quoted.split_last() {
        None => "none".to_owned(),
        Some((only, [])) => only.clone(),
        Some((last, rest)) => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}
