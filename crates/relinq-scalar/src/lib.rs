//! .NET's numbers, decimals, dates and text: arithmetic, formatting and parsing.
//!
//! Results are those of .NET 8 under the invariant culture, with UTC as local time. Where .NET
//! throws, a function here gives `None`, and its caller words the error.
//!
//! ```
//! use relinq_scalar::decimal;
//! use relinq_scalar::number::Number;
//! use relinq_scalar::time::{Date, DateTime};
//!
//! let [price, count] = ["499.90", "3"].map(|text| decimal::parse(text).unwrap());
//! let total = decimal::multiply(price, count).unwrap();
//! assert_eq!(Number::Decimal(total).format("N2").unwrap(), "1,499.70");
//!
//! let due = DateTime::from_iso("2024-02-29T09:30").unwrap();
//! assert_eq!(Date::Time(due).format("ddd d MMM, h:mm tt").unwrap(), "Thu 29 Feb, 9:30 AM");
//! ```

pub mod decimal;
pub mod guid;
pub mod number;
pub mod real;
pub mod text;
pub mod time;

pub use rust_decimal::Decimal;
pub use uuid::Uuid;
