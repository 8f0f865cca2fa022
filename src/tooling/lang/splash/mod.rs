//! SplashCode.

pub(super) mod literal;
