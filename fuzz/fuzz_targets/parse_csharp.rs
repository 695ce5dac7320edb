//! The parser of C# expressions.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| relinq_fuzz::parse(text, relinq::Language::CSharp));
