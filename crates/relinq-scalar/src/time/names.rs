//! The names of months and days, and what the readers of dates and time spans share.

pub(super) const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

pub(super) const WEEKDAYS: [&str; 7] =
    ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

/// `Jan` or `Sun`.
pub(super) fn abbreviated(name: &str) -> &str {
    name.get(..3).unwrap_or(name)
}

/// The year that two digits stand for. A longer number stands for itself.
pub(super) fn full_year(year: i32) -> i32 {
    match year {
        ..50 => year + 2000,
        50..100 => year + 1900,
        _ => year,
    }
}

/// The ASCII digits at the start of `text`, which moves past them.
pub(super) fn take_digits<'a>(text: &mut &'a str) -> &'a str {
    let digits;
    (digits, *text) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    digits
}
