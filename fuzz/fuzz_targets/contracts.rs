#![no_main]
tollscript_fuzz::target!();
