//! Bearer tokens (RFC 6750): one shared secret, or a JWT (RFC 7519).

use axum::http::{HeaderMap, header};
use jsonwebtoken::errors::ErrorKind;
use jsonwebtoken::{Algorithm, DecodingKey, Validation};
use relinq::{Diagnostic, Error};
use serde_json::{Map, Value};
use subtle::ConstantTimeEq;

use crate::codes;
use crate::refusal::Refusal;

/// How far the clock of a token's issuer may be off.
const LEEWAY_SECONDS: u64 = 5;

/// How a request proves who sends it.
pub struct Authentication(Method);

enum Method {
    None,
    Token(String),
    Jwt(Box<(DecodingKey, Validation)>),
}

/// Which JWTs are valid.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct JwtSettings {
    /// The one algorithm that is accepted, whatever a token says. The default is `HS256`.
    pub algorithm: Option<String>,
    /// What `aud` must include. Without it, a token that has an `aud` is refused.
    pub audience: Option<String>,
    /// What `iss` must be.
    pub issuer: Option<String>,
}

/// The claims of a verified JWT. With any other authentication there are none.
#[derive(Clone, Debug, Default)]
pub struct Claims(Map<String, Value>);

impl Claims {
    /// Each name with its JSON. A claim that is `null` is left out, so that it cannot match the rows that have no owner.
    pub fn iter(&self) -> impl Iterator<Item = (&str, String)> {
        self.0
            .iter()
            .filter(|(_, value)| !value.is_null())
            .map(|(name, value)| (name.as_str(), value.to_string()))
    }
}

fn invalid(message: impl Into<String>) -> Error {
    Diagnostic::new(codes::INVALID_SETTING, message).into()
}

impl Authentication {
    /// Anyone who can connect may ask.
    pub fn none() -> Self {
        Self(Method::None)
    }

    /// A request must bear this token.
    pub fn token(token: &str) -> Result<Self, Error> {
        if token.is_empty() || !token.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(invalid("a token is one or more ASCII characters, with no space"));
        }
        Ok(Self(Method::Token(token.to_owned())))
    }

    /// A request must bear a JWT that has not expired. `key` is the secret of an HMAC, or else a public key in PEM.
    pub fn jwt(key: &[u8], settings: &JwtSettings) -> Result<Self, Error> {
        let name = settings.algorithm.as_deref().unwrap_or("HS256");
        let algorithm: Algorithm =
            name.parse().map_err(|_| invalid(format!("`{name}` is not an algorithm of JWT")))?;
        let key = match name.split_at_checked(2) {
            Some(("HS", _)) if key.starts_with(b"-----BEGIN") => {
                return Err(invalid("the key is PEM, so name its algorithm, such as `RS256`"));
            }
            // RFC 7518 §3.2.
            Some(("HS", bits)) if bits.parse().is_ok_and(|bits: usize| key.len() * 8 < bits) => {
                return Err(invalid(format!(
                    "a secret for `{name}` must have at least {bits} bits"
                )));
            }
            Some(("HS", _)) => DecodingKey::from_secret(key),
            Some(("ES", _)) => DecodingKey::from_ec_pem(key),
            Some(("Ed", _)) => DecodingKey::from_ed_pem(key),
            _ => DecodingKey::from_rsa_pem(key),
        };
        let key =
            key.map_err(|_| invalid(format!("the key is not a public key for `{name}` in PEM")))?;
        let mut validation = Validation::new(algorithm);
        (validation.leeway, validation.validate_nbf) = (LEEWAY_SECONDS, true);
        if let Some(audience) = &settings.audience {
            validation.set_audience(&[audience]);
            validation.required_spec_claims.insert("aud".to_owned());
        }
        if let Some(issuer) = &settings.issuer {
            validation.set_issuer(&[issuer]);
            validation.required_spec_claims.insert("iss".to_owned());
        }
        Ok(Self(Method::Jwt(Box::new((key, validation)))))
    }

    pub(crate) fn check(&self, headers: &HeaderMap) -> Result<Claims, Refusal> {
        let credentials = headers
            .get(header::AUTHORIZATION)
            .and_then(|value| value.to_str().ok()?.split_once(' '));
        let bearer = credentials
            .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("Bearer"))
            .map(|(_, token)| token.trim());
        let fault = match (&self.0, bearer) {
            (Method::None, _) => return Ok(Claims::default()),
            (_, None) => "the request needs the header `Authorization: Bearer …`",
            (Method::Token(token), Some(given))
                if token.as_bytes().ct_eq(given.as_bytes()).into() =>
            {
                return Ok(Claims::default());
            }
            (Method::Token(_), Some(_)) => "the token is not valid",
            (Method::Jwt(verifier), Some(given)) => {
                match jsonwebtoken::decode(given, &verifier.0, &verifier.1) {
                    Ok(token) => return Ok(Claims(token.claims)),
                    Err(error) if *error.kind() == ErrorKind::ExpiredSignature => {
                        "the token has expired"
                    }
                    Err(_) => "the token is not valid",
                }
            }
        };
        Err(Refusal::new(codes::UNAUTHENTICATED, fault))
    }
}
