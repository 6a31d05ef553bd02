//! Reads and writes through the caller's pointers.
//!
//! Every function here is unsafe for one reason: a pointer that is not null must point to what its type says.

use std::ffi::{CStr, c_char};
use std::{mem, ptr, slice};

use crate::error::{Error, Result};

/// A struct of the interface that later versions may lengthen.
///
/// # Safety
/// It is `repr(C)`, starts with its size as a `usize`, and is valid when all zero.
/// It has no padding at its end, where a later member could hide from the size.
pub(crate) unsafe trait Growable: Copy {}

pub(crate) fn not_null<T>(name: &str, pointer: *const T) -> Result<()> {
    if pointer.is_null() {
        Err(Error::argument(format_args!("{name} is null")))
    } else {
        Ok(())
    }
}

pub(crate) unsafe fn optional_text<'a>(name: &str, text: *const c_char) -> Result<Option<&'a str>> {
    // SAFETY: it is not null, so it is a C string.
    let text = (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_str());
    text.transpose()
        .map_err(|_| Error::argument(format_args!("{name} is not UTF-8")))
}

pub(crate) unsafe fn text<'a>(name: &str, text: *const c_char) -> Result<&'a str> {
    not_null(name, text)?;
    // SAFETY: as the caller promises.
    Ok(unsafe { optional_text(name, text) }?.unwrap_or_default())
}

pub(crate) unsafe fn value<T: Copy>(name: &str, pointer: *const T) -> Result<T> {
    not_null(name, pointer)?;
    // SAFETY: it is not null, so it points to a value.
    Ok(unsafe { *pointer })
}

/// Null is allowed if `count` is zero.
pub(crate) unsafe fn array<'a, T>(name: &str, first: *const T, count: usize) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    not_null(name, first)?;
    check_count(name, count, size_of::<T>())?;
    // SAFETY: it is not null, so it points to `count` items.
    Ok(unsafe { slice::from_raw_parts(first, count) })
}

/// Converts each of `count` structs, which lie as far apart as the first one's size says.
pub(crate) unsafe fn each<T: Growable, R>(
    name: &str,
    first: *const T,
    count: usize,
    convert: impl Fn(T) -> Result<R>,
) -> Result<Vec<R>> {
    if count == 0 {
        return Ok(Vec::new());
    }
    not_null(name, first)?;
    // SAFETY: it is not null, so it points to a struct.
    let stride =
        unsafe { stated_size(first) }.map_err(|error| error.within(format_args!("{name}[0]")))?;
    check_count(name, count, stride)?;

    let item = |index: usize| {
        // SAFETY: there are `count` structs of `stride` bytes, and no more than that is read of each.
        unsafe {
            let item = first.byte_add(index * stride);
            if stated_size(item)? != stride {
                return Err(Error::argument(
                    "struct_size differs from that of the first item",
                ));
            }
            convert(read(item)?)
        }
    };

    (0..count)
        .map(|index| item(index).map_err(|error| error.within(format_args!("{name}[{index}]"))))
        .collect()
}

/// Members that an older caller lacks are zero. Those that a newer caller has besides must be zero.
pub(crate) unsafe fn read<T: Growable>(source: *const T) -> Result<T> {
    // SAFETY: the struct has as many bytes as it says, and no more are copied than both structs have.
    unsafe {
        let size = stated_size(source)?;
        let known = size.min(size_of::<T>());
        let unknown = slice::from_raw_parts(source.cast::<u8>().add(known), size - known);
        if unknown.iter().any(|&byte| byte != 0) {
            return Err(Error::argument(
                "it sets members that this version of the library does not have",
            ));
        }

        let mut value: T = mem::zeroed();
        ptr::copy_nonoverlapping(source.cast::<u8>(), (&raw mut value).cast(), known);
        Ok(value)
    }
}

/// Fills the members that both structs have, and leaves the caller's `struct_size` as it is.
pub(crate) unsafe fn write<T: Growable>(name: &str, target: *mut T, value: T) -> Result<()> {
    not_null(name, target)?;
    // SAFETY: the struct has as many bytes as it says, and no more are copied than both structs have.
    unsafe {
        let size = stated_size(target).map_err(|error| error.within(name))?;
        ptr::copy_nonoverlapping(
            (&raw const value).cast::<u8>(),
            target.cast(),
            size.min(size_of::<T>()),
        );
        target.cast::<usize>().write(size);
    }
    Ok(())
}

unsafe fn stated_size<T: Growable>(item: *const T) -> Result<usize> {
    // No struct will grow this large, so a larger size was never set.
    const LARGEST: usize = 4096;
    // SAFETY: a growable struct starts with its size.
    let size = unsafe { item.cast::<usize>().read() };
    if size <= size_of::<usize>() || size > LARGEST || !size.is_multiple_of(size_of::<usize>()) {
        return Err(Error::argument(format_args!(
            "struct_size is {size}: set it to the sizeof the struct"
        )));
    }
    Ok(size)
}

fn check_count(name: &str, count: usize, item_size: usize) -> Result<()> {
    let bytes = count
        .checked_mul(item_size)
        .and_then(|bytes| isize::try_from(bytes).ok());
    bytes
        .map(drop)
        .ok_or_else(|| Error::argument(format_args!("{name} cannot have {count} items")))
}
