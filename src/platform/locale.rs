//! Lets a JVM open files whose paths are not ASCII, which it can only do in a UTF-8 locale.

use std::ffi::CStr;
use std::ptr;

/// The variable to set for that; `None` when the user's own locale is installed and is UTF-8.
pub fn utf8_locale() -> Option<(String, String)> {
    // SAFETY: the name is a C string, and the character set's name is read before its locale is
    // freed. No global locale changes.
    let is_utf8 = unsafe {
        let locale = libc::newlocale(libc::LC_ALL_MASK, c"".as_ptr(), ptr::null_mut());
        !locale.is_null() && {
            let is_utf8 = CStr::from_ptr(libc::nl_langinfo_l(libc::CODESET, locale)) == c"UTF-8";
            libc::freelocale(locale);
            is_utf8
        }
    };
    (!is_utf8).then(|| ("LC_ALL".into(), "C.UTF-8".into()))
}
