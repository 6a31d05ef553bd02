//! The command, run as a user runs it, and the files that it writes.
#![cfg(feature = "cli")]

mod bill;
mod check;
mod command;
mod drawings;
mod ifc_out;
mod interruptions;
mod manual;
mod meshes;
mod names;
mod quantities;
mod readers;
mod saving;
mod support;
mod update;
