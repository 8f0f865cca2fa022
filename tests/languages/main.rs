//! SplashCode, SHREK, NotSoGood, Simplelang and the standard host.

#![cfg(feature = "compilers")]

mod host;
