//! Memory that is handed to the caller.

use std::ffi::c_char;
use std::ptr;

use crate::error::Result;
use crate::pointers::not_null;

/// Bytes that the caller frees with `wythe_bytes_free`. This struct will never grow, and has no `struct_size`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct WytheBytes {
    /// A NUL follows the last byte, so that text can be used as it is. It is null after a call that failed.
    pub data: *mut c_char,
    /// The number of bytes, without that NUL.
    pub size: usize,
}

impl WytheBytes {
    const NONE: Self = Self {
        data: ptr::null_mut(),
        size: 0,
    };

    /// `target` is null or can be written.
    pub(crate) unsafe fn deliver(
        name: &str,
        target: *mut Self,
        make: impl FnOnce() -> Result<Vec<u8>>,
    ) -> Result<()> {
        not_null(name, target)?;
        // SAFETY: it is not null, so it can be written.
        let put = |bytes: Self| unsafe { target.write(bytes) };
        put(Self::NONE);
        let mut bytes = make()?;
        let size = bytes.len();
        bytes.push(0);
        put(Self {
            data: Box::into_raw(bytes.into_boxed_slice()).cast(),
            size,
        });
        Ok(())
    }
}

/// Frees the data, and zeroes the struct. Null is allowed, and so is a struct that is zero.
///
/// # Safety
/// `bytes` is null, or is zero or as a call of this library filled it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wythe_bytes_free(bytes: *mut WytheBytes) {
    // SAFETY: as the caller promises. Data is always handed out as a box, with its NUL.
    unsafe {
        if let Some(bytes) = bytes.as_mut().filter(|bytes| !bytes.data.is_null()) {
            drop(Box::from_raw(ptr::slice_from_raw_parts_mut(
                bytes.data.cast::<u8>(),
                bytes.size + 1,
            )));
            *bytes = WytheBytes::NONE;
        }
    }
}
