//! The orders in which the parts of a date or time may come.

/// What follows a part.
#[derive(Clone, Copy)]
pub(super) enum Gap {
    End,
    Space,
    /// `/` or `-`.
    Slash,
    Colon,
    /// `AM` or `PM`.
    Half,
}

#[derive(Clone, Copy)]
pub(super) enum Token {
    Number(Gap),
    Year(Gap),
    Month(Gap),
    /// A number with a suffix such as `月`.
    DateUnit,
    /// A number with a suffix such as `分`.
    TimeUnit,
    Weekday,
    Era,
    Zone,
    End,
}

/// The parts that have been read and are not yet a date or a time, each with an example.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pending {
    Nothing,
    /// `5`
    Number,
    /// `5/`
    NumberSlash,
    /// `5 6`
    TwoNumbers,
    /// `5/6`
    MonthSlashDay,
    /// `5/6/`
    TwoNumbersSlash,
    /// `May`
    Month,
    /// `May 6`
    MonthNumber,
    /// `6 May`
    NumberMonth,
    /// `May 6/`
    MonthNumberSlash,
    /// `2020`
    Year,
    /// `2020 5`
    YearNumber,
    /// `2020/5/`
    YearNumberSlash,
    /// `2020 May`
    YearMonth,
    /// `2020/May/`
    YearMonthSlash,
    /// `5月`
    DateUnits,
    /// `6 5月`
    NumberAndUnits,
    /// `10時`
    TimeUnits,
    /// `10:`
    Hour,
    /// `10:30:`
    Minute,
}

/// What the waiting numbers turn out to be. A year, or a month by its name, is not among them.
#[derive(Clone, Copy)]
pub(super) enum Reading {
    MonthDay,
    MonthDayYear,
    DayOfMonth,
    YearOfMonth,
    DayAndYearOfMonth,
    YearMonthDay,
    MonthOfYear,
    DayOfYearAndMonth,
    YearAndMonth,
    DayAfterUnits,
    YearBeforeUnits,
    AroundUnits,
    /// Every number had a suffix, so none is waiting.
    Units,
    Hour,
    HourMinute,
    HourMinuteSecond,
}

pub(super) enum Step {
    Wait(Pending),
    Read(Reading),
}

use Gap::{Colon, End, Half, Slash, Space};
use Pending::*;
use Step::{Read, Wait};

impl Pending {
    /// What `token` makes of these parts, if it may come next.
    pub(super) fn step(self, token: Token) -> Option<Step> {
        Some(match (token, self) {
            (Token::Number(gap), _) => self.number(gap)?,
            (Token::Year(gap), _) => self.year(gap)?,
            (Token::Month(gap), _) => self.month(gap)?,
            (Token::End, _) => self.end()?,
            (Token::DateUnit, Nothing | DateUnits | TimeUnits) => Wait(DateUnits),
            (Token::DateUnit, Number | NumberAndUnits) => Wait(NumberAndUnits),
            (Token::DateUnit, Year) => Wait(YearMonth),
            (Token::DateUnit, MonthSlashDay | TwoNumbersSlash | MonthNumber | NumberMonth) => {
                Read(Reading::Units)
            }
            (Token::TimeUnit, Nothing | TimeUnits | Hour | Minute) => Wait(TimeUnits),
            (Token::TimeUnit, _) if self.may_precede_time() => Wait(TimeUnits),
            (Token::Weekday, Hour) => return None,
            (Token::Weekday | Token::Era, YearNumberSlash) => Wait(YearNumber),
            (Token::Weekday | Token::Era, YearMonthSlash) => Wait(YearMonth),
            (Token::Weekday | Token::Era, _)
            | (Token::Zone, Nothing | Number | TwoNumbers | TimeUnits | Hour | Minute) => {
                Wait(self)
            }
            _ => return None,
        })
    }

    fn may_precede_time(self) -> bool {
        matches!(
            self,
            Nothing
                | TwoNumbers
                | MonthSlashDay
                | MonthNumber
                | NumberMonth
                | DateUnits
                | NumberAndUnits
        )
    }

    fn number(self, gap: Gap) -> Option<Step> {
        Some(match (self, gap) {
            (_, Colon) if self.may_precede_time() => Wait(Hour),
            (Nothing | TwoNumbers | MonthSlashDay | DateUnits, Half) => Read(Reading::Hour),
            (Nothing, Space) => Wait(Number),
            (Nothing | TimeUnits, Slash) => Wait(NumberSlash),
            (Number | NumberSlash, End) => Read(Reading::MonthDay),
            (Number | NumberSlash, Slash) => Wait(TwoNumbersSlash),
            (Number, Space) => Wait(TwoNumbers),
            (NumberSlash, Space) => Wait(MonthSlashDay),
            (TwoNumbers | MonthSlashDay | TwoNumbersSlash, End | Space | Half) => {
                Read(Reading::MonthDayYear)
            }
            (Month, End) => Read(Reading::DayOfMonth),
            (Month, Space) => Wait(MonthNumber),
            (Month, Slash) => Wait(MonthNumberSlash),
            (MonthNumber | NumberMonth, End | Space | Half) | (MonthNumberSlash, End | Space) => {
                Read(Reading::DayAndYearOfMonth)
            }
            (Year, End) => Read(Reading::MonthOfYear),
            (Year, Space) => Wait(YearNumber),
            (Year, Slash) => Wait(YearNumberSlash),
            (YearNumber | YearNumberSlash, End | Space | Half) => Read(Reading::YearMonthDay),
            (YearMonth | YearMonthSlash, End | Space | Half) => Read(Reading::DayOfYearAndMonth),
            (DateUnits, End) => Read(Reading::DayAfterUnits),
            (NumberAndUnits, End | Space | Half) => Read(Reading::AroundUnits),
            (DateUnits | TimeUnits, Space) => Wait(Hour),
            (TimeUnits, End | Half) => Read(Reading::Units),
            (Hour, Colon) => Wait(Minute),
            (Hour, End | Space | Half) => Read(Reading::HourMinute),
            (Minute, End | Space | Half) => Read(Reading::HourMinuteSecond),
            _ => return None,
        })
    }

    fn year(self, gap: Gap) -> Option<Step> {
        Some(match (self, gap) {
            (Nothing, Space | Slash) => Wait(Year),
            (Number | NumberSlash, End) => Read(Reading::MonthOfYear),
            (Number | NumberSlash, Space) => Wait(YearNumber),
            (Number | NumberSlash, Slash) => Wait(YearNumberSlash),
            (TwoNumbers | MonthSlashDay | TwoNumbersSlash, End | Space) => {
                Read(Reading::YearMonthDay)
            }
            (Month, _) => Self::year_and_month(gap)?,
            (MonthNumber | NumberMonth | MonthNumberSlash, End | Space) => {
                Read(Reading::DayOfYearAndMonth)
            }
            _ => return None,
        })
    }

    fn month(self, gap: Gap) -> Option<Step> {
        Some(match (self, gap) {
            (Nothing, Space | Slash) => Wait(Month),
            (Number | NumberSlash | Hour, End) => Read(Reading::YearOfMonth),
            (Number | NumberSlash, Slash) => Wait(MonthNumberSlash),
            (Number | Hour, Space) => Wait(NumberMonth),
            (NumberSlash, Space) => Wait(MonthNumber),
            (TwoNumbers | MonthSlashDay | TwoNumbersSlash, End | Space) => {
                Read(Reading::DayAndYearOfMonth)
            }
            (Year, _) => Self::year_and_month(gap)?,
            (YearNumber | YearNumberSlash, End | Space) => Read(Reading::DayOfYearAndMonth),
            _ => return None,
        })
    }

    fn year_and_month(gap: Gap) -> Option<Step> {
        match gap {
            End => Some(Read(Reading::YearAndMonth)),
            Space => Some(Wait(YearMonth)),
            Slash => Some(Wait(YearMonthSlash)),
            Colon | Half => None,
        }
    }

    fn end(self) -> Option<Step> {
        Some(Read(match self {
            Nothing | DateUnits | TimeUnits => Reading::Units,
            TwoNumbers | MonthSlashDay => Reading::MonthDay,
            MonthNumber => Reading::DayOfMonth,
            NumberMonth => Reading::YearOfMonth,
            YearNumber => Reading::MonthOfYear,
            YearMonth => Reading::YearAndMonth,
            NumberAndUnits => Reading::YearBeforeUnits,
            _ => return None,
        }))
    }
}
