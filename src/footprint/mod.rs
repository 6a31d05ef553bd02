//! From a wall's layout and trim to its plan.

mod outline;
