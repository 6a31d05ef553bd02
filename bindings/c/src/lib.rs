//! The C interface of Wythe.
