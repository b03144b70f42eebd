//! Work that gives way to uploads.
