//! Turns errors and panics into a result code and a message.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How a call went. Unless it is OK, `wythe_last_error` says why. Later versions may add values.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WytheResult {
    /// The call did what it says.
    Ok = 0,
    /// An argument is null, out of range or malformed.
    BadArgument = 1,
    /// A file could not be read or written.
    IoError = 2,
    /// The input is neither IFC that can be read nor a good wall document.
    BadInput = 3,
    /// A fault in Wythe, or the system has no threads to give. The library can still be used,
    /// but a model whose edit failed so may refuse all but being freed.
    InternalError = 4,
    /// An edit cannot take effect. The model and its history are as they were, but its pointers must be read again.
    Refused = 5,
}

pub(crate) struct Error {
    result: WytheResult,
    message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn new(result: WytheResult, message: impl Display) -> Self {
        Self {
            result,
            message: message.to_string(),
        }
    }

    pub fn argument(message: impl Display) -> Self {
        Self::new(WytheResult::BadArgument, message)
    }

    pub fn input(message: impl Display) -> Self {
        Self::new(WytheResult::BadInput, message)
    }

    /// Says where the fault is.
    pub fn within(self, place: impl Display) -> Self {
        Self::new(self.result, format_args!("{place}: {}", self.message))
    }
}

impl From<wythe::EditError> for Error {
    fn from(error: wythe::EditError) -> Self {
        let result = match error {
            wythe::EditError::Wall(_) => WytheResult::Refused,
            _ => WytheResult::BadArgument,
        };
        Self::new(result, error)
    }
}

impl From<wythe::InputError> for Error {
    fn from(error: wythe::InputError) -> Self {
        let result = match error {
            wythe::InputError::Io(_) => WytheResult::IoError,
            _ => WytheResult::BadInput,
        };
        Self::new(result, error)
    }
}

impl From<wythe::export::Error> for Error {
    fn from(error: wythe::export::Error) -> Self {
        let result = match error.io_error() {
            Some(_) => WytheResult::IoError,
            None => WytheResult::BadArgument,
        };
        Self::new(result, error)
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Why this thread's last failed call failed, or "" if none has. It lives until this thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn wythe_last_error() -> *const c_char {
    LAST_ERROR
        .try_with(|message| message.borrow().as_ptr())
        .unwrap_or(c"".as_ptr())
}

/// Runs the body of an exported function.
pub(crate) fn guard(body: impl FnOnce() -> Result<()>) -> WytheResult {
    // A model that a panic leaves half edited knows it, and refuses further calls.
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let message = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(Error::new(
            WytheResult::InternalError,
            message.unwrap_or("no reason given"),
        )
        .within("internal error"))
    });
    let Err(error) = outcome else {
        return WytheResult::Ok;
    };

    // The slot is gone if the call comes from a destructor as the thread ends.
    LAST_ERROR
        .try_with(|message| message.replace(c_string(&error.message)))
        .ok();
    error.result
}

/// A NUL would cut the text short, so it becomes the replacement character.
pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{FFFD}")).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_with_its_message() {
        let layer = 3;
        assert_eq!(
            guard(|| panic!("layer {layer}\0 is lost")),
            WytheResult::InternalError
        );
        LAST_ERROR.with_borrow(|message| {
            assert_eq!(
                message.to_str(),
                Ok("internal error: layer 3\u{FFFD} is lost")
            )
        });
        assert_eq!(guard(|| Ok(())), WytheResult::Ok);
    }
}
