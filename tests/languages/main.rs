//! SplashCode, SHREK, NotSoGood, Simplelang and the standard host.

#![cfg(feature = "compilers")]

mod common;
mod examples;
mod host;
mod nsg;
mod running;
mod shrek;
mod slg;
mod splash;
mod splash_model;
