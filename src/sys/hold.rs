//! A second name for a file, or a clone of it, that costs no copy.
